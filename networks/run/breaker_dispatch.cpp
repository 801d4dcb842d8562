#include "networks/run/breaker_dispatch.hpp"

#include "engine/graph.hpp"
#include "networks/run/plant_dispatch.hpp"
#include "networks/run/signal_source.hpp"
#include "networks/run/watch/scene.hpp"

namespace gridwave {
namespace {

/// The nodes that stay joined when this switch is open.
DisjointSets joined_without(Circuit& circuit, Switch& breaker) {
    DisjointSets joined(circuit.node_count());
    const PhaseSet closed = std::exchange(breaker.closed, 0);
    each_connection(circuit, [&](int from, int to, Complex) { joined.join(from, to); });
    breaker.closed = closed;
    return joined;
}

}  // namespace

void share_breaker_dispatches(Assembly& assembly) {
    Circuit& circuit = assembly.circuit();
    for (int index = 0; index < std::ssize(assembly.components()); ++index) {
        const Component& plant = assembly.components()[index];
        if (plant.type->name != "plant_breaker") continue;
        Switch& breaker = circuit.switches[assembly.footprint(index).first_switch];
        SharedDispatch shared{.held = stated_dispatch(plant), .node = breaker.from, .owner = index};
        if (!shared.held.stated()) continue;
        DisjointSets joined = joined_without(circuit, breaker);
        const auto is_behind = [&](int node) {
            return joined.find(node) == joined.find(breaker.from);
        };
        if (is_behind(breaker.to)) {
            throw InputError(plant.where,
                             plant.name +
                                 ": its dispatch needs it to be the only way out of its "
                                 "plant; remove the other, or dispatch the units themselves");
        }
        for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
            const Unit& own = circuit.units[unit];
            if (own.dispatch.stated() && !own.type->consumer() && is_behind(own.terminal))
                shared.units.push_back(unit);
        }
        if (shared.units.empty()) {
            if (breaker.closed == 0) continue;  // it is dead, and waits to be energised
            throw InputError(plant.where, plant.name +
                                              ": its plant has no connected unit with a "
                                              "'dispatch' for its own to replace");
        }
        if (breaker.closed == 0) {
            // It waits at no load.
            shared.held = {.v = shared.held.v.value_or(1), .angle = shared.held.angle.value_or(0)};
        }
        shared.flow = locate_signal(assembly, {false, index, "p"}).site;
        shared.flow->scale = 1;
        circuit.shared_dispatches.push_back(std::move(shared));
    }
}

}  // namespace gridwave
