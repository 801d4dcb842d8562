#include "engine/steady/equilibrium.hpp"

#include <fmt/format.h>

#include "engine/steady/block_guess.hpp"
#include "engine/steady/full_equations.hpp"
#include "engine/steady/power_flow.hpp"

namespace gridwave {
namespace {

/// How far (pu of its rating) a unit may miss its dispatch to balance an island by itself.
constexpr double dispatch_slack = 1e-4;

Terminal terminal_of(const Unit& unit, const Duty& duty, Complex power, const Topology& topology,
                     const PowerFlow& flow) {
    Terminal terminal{.u = flow.voltages[topology.slot(unit.terminal)],
                      .sensed = flow.voltages[topology.slot(unit.sensed)],
                      .dispatched = duty.dispatch.p || duty.dispatch.angle};
    if (unit.type->consumer() && terminal.u == 0.0) return terminal;
    if (!duty.open) {
        terminal.i = conj(power / terminal.u);
        return terminal;
    }
    const double angle = duty.dispatch.angle.value_or(arg(terminal.sensed));
    terminal.u = std::polar(duty.dispatch.v.value_or(duty.behaviour.v), angle);
    if (duty.behaviour.synchronises) terminal.u = terminal.sensed;
    if (unit.sensed == unit.terminal) terminal.sensed = terminal.u;
    return terminal;
}

/// What a unit's wired constants have to be for this terminal. One that is only added to stays.
std::vector<std::pair<int, double>> wanted_inputs(const Unit& unit, int index, Terminal terminal,
                                                  const SteadyWiring& wiring) {
    std::vector<std::pair<int, double>> inputs;
    if (wiring.inputs_of(index).empty()) return inputs;
    std::vector<double> wanted = unit.constants, states(unit.type->states.size());
    terminal.dispatched = true;
    unit.type->settle(wanted.data(), terminal, states.data());
    for (const int k : wiring.inputs_of(index)) {
        const SteadyWiring::Input& input = wiring.inputs()[k];
        inputs.emplace_back(input.constant,
                            (input.setter != nullptr ? wanted : unit.constants)[input.constant]);
    }
    return inputs;
}

/// Fills in the units' interiors around a power flow.
Equilibrium first_guess(Circuit& circuit, const Topology& topology, const Islands& islands,
                        const PowerFlow& flow) {
    Equilibrium guess;
    for (int node = 0; node < circuit.node_count(); ++node) {
        const int slot = topology.slot(node), island = islands.of_slot[slot];
        guess.voltages.push_back(flow.voltages[slot]);
        guess.slips.push_back(island < 0 ? 0 : flow.slips[island]);
    }
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
        Unit& unit = circuit.units[index];
        Terminal terminal =
            terminal_of(unit, islands.duties[index], flow.powers[index], topology, flow);
        terminal.slip = guess.slips[unit.terminal];
        Equilibrium::OfUnit& rest = guess.units.emplace_back();
        rest.states.resize(unit.type->states.size());
        const Interior interior =
            unit.type->settle(unit.constants.data(), terminal, rest.states.data());
        unit.type->derive(unit.constants.data());
        rest.current = interior.i;
        rest.inputs = wanted_inputs(unit, static_cast<int>(index), terminal, islands.wiring);
        guess.voltages[unit.terminal] = terminal.u;
        guess.voltages[unit.driven] = interior.emf;
        if (unit.branch >= 0) guess.voltages[circuit.far_node(unit)] = interior.u;
    }
    guess_blocks(circuit, topology, islands, guess);
    return guess;
}

void require_promises_kept(const Circuit& circuit, const Islands& islands, const PowerFlow& flow) {
    for (std::size_t index = 0; index < circuit.units.size() && !flow.failure; ++index) {
        const std::optional<double>& promised = islands.duties[index].promised_p;
        const double needed = flow.powers[index].real();
        if (!promised || std::abs(needed - *promised) <= dispatch_slack) continue;
        throw no_steady_state(
            circuit.owners[circuit.units[index].owner],
            fmt::format("its island needs {:.6g} pu from it, and it is dispatched at {:.6g}; give "
                        "one unit 'dispatch: {{v, angle}}', to make it the slack",
                        needed, *promised));
    }
}

/// A dispatch that a unit's limits rule out is the likely cause of a failure.
void require_within_limits(const Circuit& circuit, const Topology& topology, const Islands& islands,
                           const PowerFlow& flow) {
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
        const Unit& unit = circuit.units[index];
        const Terminal terminal =
            terminal_of(unit, islands.duties[index], flow.powers[index], topology, flow);
        if (!terminal.dispatched || islands.duties[index].open || !unit.type->out_of_reach)
            continue;
        const std::string reason = unit.type->out_of_reach(unit.constants.data(), terminal);
        if (!reason.empty()) throw no_steady_state(circuit.owners[unit.owner], reason);
    }
}

void require_matches_accepted(const Circuit& circuit) {
    for (const Block& block : circuit.blocks) {
        if (block.matches.empty() || !block.type->objection) continue;
        const std::string reason = block.type->objection(block.constants.data());
        if (!reason.empty()) throw no_steady_state(circuit.owners[block.owner], reason);
    }
}

/// Where every unit is told its power, only the loads' reactances could fix the frequency.
void require_dispatch_at_base_frequency(const Circuit& circuit, const Topology& topology,
                                        const Islands& islands, const Equilibrium& point) {
    std::vector<bool> has_free_unit(islands.list.size());
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
        if (islands.duties[index].dispatch.p || circuit.units[index].type->consumer()) continue;
        has_free_unit[islands.of_slot[topology.slot(circuit.units[index].terminal)]] = true;
    }
    for (std::size_t island = 0; island < islands.list.size(); ++island) {
        const Unit& leader = circuit.units[islands.list[island].leader];
        const double slip = point.slips[leader.terminal];
        if (has_free_unit[island] || std::abs(slip) < 1e-3 * circuit.omega()) continue;
        throw no_steady_state(circuit.owners[leader.owner],
                              fmt::format("the dispatch of its island balances only at {:.4g} Hz; "
                                          "give one unit 'dispatch: {{v, angle}}'",
                                          circuit.frequency + slip / two_pi));
    }
}

void require_no_objection(const Circuit& circuit, const Equilibrium& point) {
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        const double voltage = abs(point.voltages[unit.terminal]);
        if (unit.type->objection == nullptr || voltage == 0) continue;
        const std::string reason = unit.type->objection(constants_at(circuit, point, index).data(),
                                                        point.units[index].states.data(), voltage,
                                                        point.slips[unit.terminal]);
        if (!reason.empty()) throw no_steady_state(circuit.owners[unit.owner], reason);
    }
}

/// A motor that its network cannot carry leaves a solution only at a low voltage, where it objects.
void require_no_stall(Circuit circuit, const Topology& topology, const Islands& islands) {
    constexpr double collapsed = 0.3;
    const auto may_object = [](const Unit& unit) { return unit.type->objection != nullptr; };
    if (std::ranges::none_of(circuit.units, may_object)) return;
    const PowerFlow flow = solve_power_flow(circuit, topology, islands, collapsed);
    if (!flow.failure) require_no_objection(circuit, first_guess(circuit, topology, islands, flow));
}

}  // namespace

Equilibrium find_equilibrium(Circuit& circuit, double step) {
    const Topology topology(circuit);
    const Islands islands(circuit, topology);
    const PowerFlow flow = solve_power_flow(circuit, topology, islands);
    require_promises_kept(circuit, islands, flow);
    Equilibrium point = first_guess(circuit, topology, islands, flow);
    try {
        solve_full_equations(circuit, topology, islands, step, point);
    } catch (const SolveError&) {
        require_no_objection(circuit, point);
        // The units' rough behaviour may fail where their equations do not, so both get a try.
        if (!flow.failure) {
            require_within_limits(circuit, topology, islands, flow);
            throw;
        }
        require_no_stall(circuit, topology, islands);
        throw SolveError(*flow.failure);
    }
    require_no_objection(circuit, point);
    require_matches_accepted(circuit);
    require_dispatch_at_base_frequency(circuit, topology, islands, point);
    return point;
}

void refine_equilibrium(Circuit& circuit, Equilibrium& guess, double step) {
    const Topology topology(circuit);
    solve_full_equations(circuit, topology, Islands(circuit, topology), step, guess);
    require_no_objection(circuit, guess);
}

std::vector<double> constants_at(const Circuit& circuit, const Equilibrium& point, int device) {
    return Device(circuit, device).constants_with(point.of(device).inputs);
}

Equilibrium carried_to(const Circuit& circuit, Equilibrium point, double time) {
    const auto turn_at = [&](int node) { return node == ground ? 0 : point.slips[node] * time; };
    for (int node = 0; node < circuit.node_count(); ++node) {
        point.voltages[node] *= std::polar(1.0, turn_at(node));
    }
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
        const Unit& unit = circuit.units[index];
        point.units[index].current *= std::polar(1.0, turn_at(unit.driven));
        for (const int k : unit.type->angles) {
            point.units[index].states[k] += turn_at(k == 0 ? unit.driven : unit.sensed);
        }
        for (const int d : unit.type->vectors) {
            *view_as<Complex>(&point.units[index].states[d]) *=
                std::polar(1.0, turn_at(unit.driven));
        }
    }
    const SteadyWiring wiring(circuit);
    for (int index = 0; index < std::ssize(circuit.blocks); ++index) {
        const double turn = turn_at(wiring.turns_with(device_of_block(circuit, index)));
        std::vector<double>& x = point.blocks[index].states;
        for (std::size_t k = 0; k < x.size(); ++k) {
            const StateRole role = circuit.blocks[index].type->states[k].role;
            if (role == StateRole::angle) x[k] += turn;
            if (role != StateRole::vector_d) continue;
            const Complex turned = Complex{x[k], x[k + 1]} * std::polar(1.0, turn);
            x[k] = turned.real();
            x[k + 1] = turned.imag();
        }
    }
    return point;
}

UnitAtRest observe_unit(const Circuit& circuit, const Equilibrium& point, int index) {
    const Unit& unit = circuit.units[index];
    const std::vector<double>& states = point.units[index].states;
    const Complex current = point.units[index].current;
    const Complex s = laplace_variable(circuit.omega() + point.slips[unit.driven], 0);
    const int far = circuit.far_node(unit);
    const Complex delivered =
        far == ground ? current : current - s * circuit.capacitance(unit) * point.voltages[far];
    UnitAtRest rest{{point.voltages[unit.sensed], current, delivered},
                    point.voltages[unit.terminal] * conj(delivered),
                    std::vector<double>(unit.type->signals.size())};
    std::vector<double> rates(states.size());
    unit.type->evaluate(constants_at(circuit, point, index).data(), states.data(), rest.measured,
                        rates.data(), rest.signals.data());
    return rest;
}

int binding_limit(const Circuit& circuit, const Equilibrium& point, int index) {
    const Unit& unit = circuit.units[index];
    if (unit.voltage_limit < 0 && unit.current_limit < 0) return -1;
    const std::vector<double>& states = point.units[index].states;
    UnitAtRest rest = observe_unit(circuit, point, index);
    const auto response_without = [&](int limit) {
        std::vector<double> constants = unit.constants, response(states.size());
        if (limit >= 0) constants[limit] *= 1000;
        unit.type->derive(constants.data());
        for (const auto& [constant, value] : point.units[index].inputs) constants[constant] = value;
        if (!point.units[index].inputs.empty()) unit.type->renew(constants.data());
        const Complex emf = unit.type
                                ->evaluate(constants.data(), states.data(), rest.measured,
                                           response.data(), rest.signals.data())
                                .own;
        response.insert(response.end(), {emf.real(), emf.imag()});
        return response;
    };
    const auto alike = [](double a, double b) { return std::abs(a - b) < 1e-4; };
    for (const int limit : {unit.voltage_limit, unit.current_limit}) {
        if (!std::ranges::equal(response_without(-1), response_without(limit), alike)) return limit;
    }
    return -1;
}

}  // namespace gridwave
