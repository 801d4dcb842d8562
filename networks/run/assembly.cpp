#include "networks/run/assembly.hpp"

#include <algorithm>
#include <utility>

#include "engine/control/steady_wiring.hpp"
#include "engine/network/ports.hpp"
#include "engine/stepping/tickers.hpp"
#include "networks/case/events.hpp"
#include "networks/run/breaker_dispatch.hpp"
#include "networks/run/plant_dispatch.hpp"
#include "networks/run/wires.hpp"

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
        if (wiring.footprint().follows.component >= 0) followers_.push_back(index);
    }
    lay_wires(*this, source);
    share_plant_dispatches(*this);
    share_breaker_dispatches(*this);
}

int Assembly::device(int component) const {
    const Footprint& footprint = footprints_[component];
    return footprint.block >= 0 ? device_of_block(circuit_, footprint.block) : footprint.unit;
}

bool Assembly::has_dispatch() const {
    const auto has_matches = [](const Block& block) { return !block.matches.empty(); };
    return !circuit_.demands.empty() || !circuit_.shared_dispatches.empty() ||
           std::ranges::any_of(circuit_.blocks, has_matches) ||
           std::ranges::any_of(circuit_.units, &Dispatch::stated, &Unit::dispatch);
}

void Assembly::rewire(int component, Effect& effect) {
    Wiring wiring(circuit_, components_, component, footprints_[component]);
    components_[component].type->wire(components_[component].values, wiring);
    footprints_[component] = wiring.footprint();
    effect.network = effect.network || wiring.network_changed();
    if (device(component) >= 0) effect.devices.push_back(device(component));
    for (const int follower : followers_) {
        if (footprints_[follower].follows.component == component) rewire(follower, effect);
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
    for (const SharedDispatch& shared : std::exchange(circuit_.shared_dispatches, {})) {
        Component& component = components_[shared.owner];
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            if (component.type->parameters[k].key.starts_with("dispatch."))
                component.values[k] = absent;
        }
    }
    for (Block& block : circuit_.blocks) {
        for (const auto& [k, signal] : std::exchange(block.matches, {})) {
            components_[block.owner].values[k] = block.constants[k];
        }
        for (const int k : {block.type->active_reference, block.type->reactive_reference}) {
            if (k >= 0) components_[block.owner].values[k] = block.constants[k];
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
    bool refines = in_two_stages;
    for (const Demand& demand : std::exchange(circuit_.demands, {})) {
        Component& load = components_[demand.owner];
        load.type->adopt(load.values, abs(point.voltages[demand.node]),
                         1 + point.slips[demand.node] / circuit_.omega());
        rewire(demand.owner, ignored);
        refines = refines || footprints_[demand.owner].unit >= 0;
    }
    if (refines) refine_equilibrium(circuit_, point, step);
    take_solved_values();
    anchor_blocks(&point);
    return point;
}

void Assembly::anchor_blocks(const Equilibrium* point) {
    std::optional<SteadyWiring> wiring;
    Effect ignored;
    for (int index = 0; index < std::ssize(circuit_.blocks); ++index) {
        const Block& block = circuit_.blocks[index];
        const BlockType& type = *block.type;
        if (!type.anchor) continue;
        if (!wiring) wiring.emplace(circuit_);
        const int device = device_of_block(circuit_, index);
        std::vector<double> constants = block.constants, x(type.states.size());
        if (point != nullptr && wiring->settles(device)) {
            constants = constants_at(circuit_, *point, device);
            x = point->of(device).states;
        } else if (type.start) {
            type.start(constants.data(), x.data(), false);
        }
        const std::vector<double> before = constants;
        type.anchor(constants.data(), x.data());
        std::vector<double>& values = components_[block.owner].values;
        for (std::size_t k = 0; k < values.size(); ++k) {
            if (given(constants[k]) && constants[k] != before[k]) values[k] = constants[k];
        }
        rewire(block.owner, ignored);
    }
}

int Assembly::add_fault(const Fault& fault, const Location& where) {
    const int owner = static_cast<int>(circuit_.owners.size());
    const std::string& bus = circuit_.owners[circuit_.node_owners[fault.bus]].name;
    circuit_.owners.push_back({"the fault at " + bus, where});
    // A path ends at its second node if it has a reactance, and then holds `r` too.
    const int node = fault.path < 0
                         ? fault.bus
                         : footprints_[fault.path].first_node + (fault.reactive() ? 1 : 0);
    circuit_.switches.push_back({node, ground, 0, owner, fault.reactive() ? 0 : fault.r,
                                 fault.ground ? std::optional(fault.r_ground) : std::nullopt});
    return static_cast<int>(circuit_.switches.size()) - 1;
}

namespace {

void check_lines(const Case& source, const Assembly& assembly) {
    for (const Event& event : source.events) {
        const auto* change = std::get_if<Change>(&event.action);
        if (change == nullptr || !assembly.footprint(change->component).travel_time) continue;
        throw InputError(event.where,
                         source.components[change->component].name +
                             ": its values cannot change while waves travel on it; open it and "
                             "close another line, or use 'model: pi'");
    }
}

void check_controls(const Case& source, Assembly assembly) {
    const Circuit& circuit = assembly.circuit();
    for (const Block& block : circuit.blocks)
        steps_between_ticks(circuit, block, source.settings.step);
    Schedule schedule(circuit);
    Assembly::Effect effect;
    for (auto event = source.events.begin(); event != source.events.end(); ++event) {
        if (const auto* change = std::get_if<Change>(&event->action)) {
            assembly.set(change->component, change->parameter, change->value);
            assembly.rewire(change->component, effect);
        }
        if (event + 1 != source.events.end() && event[1].at == event->at) continue;
        const auto holds = [&](int device) { return schedule.holds_for(circuit, device); };
        if (std::ranges::all_of(std::exchange(effect.devices, {}), holds)) continue;
        try {
            schedule = Schedule(circuit);
        } catch (const InputError& loop) {
            throw InputError(event->where, std::string("this event closes a loop: ") + loop.what());
        }
    }
}

}  // namespace

void check_wiring(const Case& source) {
    Assembly assembly(source);
    check_lines(source, assembly);
    if (assembly.circuit().has_controls()) check_controls(source, assembly);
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
