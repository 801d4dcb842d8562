#include "networks/run/assembly.hpp"

#include <algorithm>
#include <utility>

#include "engine/network/ports.hpp"
#include "networks/case/events.hpp"

namespace gridwave {

Assembly::Assembly(const Case& source, double step) : components_(source.components) {
    circuit_.step = step;
    circuit_.frequency = source.base.frequency;
    for (const Component& component : components_) {
        circuit_.owners.push_back({component.name, component.where});
    }
    for (const Bus& bus : source.buses) {
        circuit_.node_owners.push_back(static_cast<int>(circuit_.owners.size()));
        circuit_.owners.push_back({bus.name, bus.where});
    }
    for (int index = 0; index < std::ssize(components_); ++index) {
        Wiring wiring(circuit_, components_, index);
        components_[index].type->wire(components_[index].values, wiring);
        footprints_.push_back(wiring.footprint());
        if (wiring.footprint().follows >= 0) followers_.push_back(index);
    }
}

bool Assembly::has_dispatch() const {
    return !circuit_.demands.empty() ||
           std::ranges::any_of(circuit_.units, &Dispatch::stated, &Unit::dispatch);
}

void Assembly::rewire(int component, Effect& effect) {
    Wiring wiring(circuit_, components_, component, footprints_[component]);
    components_[component].type->wire(components_[component].values, wiring);
    footprints_[component] = wiring.footprint();
    effect.network = effect.network || wiring.network_changed();
    if (wiring.footprint().unit >= 0) effect.units.push_back(wiring.footprint().unit);
    for (const int follower : followers_) {
        if (footprints_[follower].follows == component) rewire(follower, effect);
    }
}

void Assembly::take_solved_values() {
    for (const Unit& unit : circuit_.units) {
        Component& component = components_[unit.owner];
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            const bool is_dispatch = component.type->parameters[k].key.starts_with("dispatch.");
            component.values[k] = is_dispatch ? absent : unit.constants[k];
        }
    }
    Effect ignored;
    for (std::size_t unit = 0; unit < circuit_.units.size(); ++unit) {
        rewire(circuit_.units[unit].owner, ignored);
    }
}

Equilibrium Assembly::settle(double step) {
    // Loads take their impedances from the continuous solution, whatever the step.
    const bool in_two_stages = step > 0 && !circuit_.demands.empty();
    Equilibrium point = find_equilibrium(circuit_, in_two_stages ? 0 : step);
    Effect ignored;
    for (const Demand& demand : std::exchange(circuit_.demands, {})) {
        Component& load = components_[demand.owner];
        load.type->adopt(load.values, abs(point.voltages[demand.node]),
                         1 + point.slips[demand.node] / circuit_.omega());
        rewire(demand.owner, ignored);
    }
    if (in_two_stages) refine_equilibrium(circuit_, point, step);
    take_solved_values();
    return point;
}

int Assembly::add_fault(const Fault& fault, const Location& where) {
    const int owner = static_cast<int>(circuit_.owners.size());
    const std::string& bus = circuit_.owners[circuit_.node_owners[fault.bus]].name;
    circuit_.owners.push_back({"the fault at " + bus, where});
    circuit_.switches.push_back({fault.bus, ground, 0, owner, fault.r,
                                 fault.ground ? std::optional(fault.r_ground) : std::nullopt});
    return static_cast<int>(circuit_.switches.size()) - 1;
}

void check_wiring(const Case& source) {
    Assembly assembly(source);
    Circuit& circuit = assembly.circuit();
    const auto is_ideal = [](const Unit& unit) { return unit.driven == unit.terminal; };
    if (std::ranges::none_of(circuit.units, is_ideal)) return;
    const auto check = [&] { const Ports ports(circuit, Topology(circuit)); };
    check();
    // Each check orders the whole network. The run itself reports what lies beyond this much work.
    std::int64_t work = 0;
    constexpr std::int64_t most_work = 200'000;
    for (const Event& event : source.events) {
        if (const auto* change = std::get_if<Change>(&event.action)) {
            Assembly::Effect ignored;
            assembly.set(change->component, change->parameter, change->value);
            assembly.rewire(change->component, ignored);
            continue;
        }
        if ((work += circuit.node_count()) > most_work) return;
        if (const auto* fault = std::get_if<Fault>(&event.action)) {
            circuit.switches[assembly.add_fault(*fault, event.where)].closed = fault->phases;
            check();
            circuit.switches.pop_back();
            continue;
        }
        const auto& switching = std::get<Switching>(event.action);
        const Footprint& footprint = assembly.footprint(switching.component);
        for (int k = 0; k < footprint.switch_count; ++k) {
            PhaseSet& closed = circuit.switches[footprint.first_switch + k].closed;
            closed = switched(closed, switching);
        }
        if (switching.close) check();
    }
}

}  // namespace gridwave
