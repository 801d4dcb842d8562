#include "engine/steady/full_equations.hpp"

#include <fmt/format.h>

#include <utility>

#include "engine/steady/control_equations.hpp"

// A slot's unknown is its voltage. A unit's are its current, its states and its free references.

namespace gridwave {
namespace {

/// Kirchhoff's law is turned by this, which puts the large susceptances on the diagonal.
constexpr Complex quarter_turn{0, 1};

/// The places of a unit's inputs. Its states follow them, its free references, and its wired
/// constants.
enum UnitInput : int {
    in_driven = 0,
    in_sensed = 2,
    in_far = 4,
    in_bus = 6,
    in_current = 8,
    in_slip = 10,
    in_sensed_slip,
    in_states
};

/// The active and the reactive flow of each shared dispatch.
std::vector<Sensor> shared_flows(const Circuit& circuit) {
    std::vector<Sensor> sensors;
    for (const SharedDispatch& shared : circuit.shared_dispatches) {
        const MeterSite site = shared.flow.value_or(MeterSite{shared.node});
        sensors.insert(sensors.end(), {{site, Reading::p}, {site, Reading::q}});
    }
    return sensors;
}

class FullEquations {
public:
    FullEquations(Circuit& circuit, const Topology& topology, const Islands& islands, double step,
                  Equilibrium& point)
        : circuit_(circuit),
          topology_(topology),
          islands_(islands),
          step_(step),
          point_(point),
          unknowns_{topology, islands},
          controls_(circuit, unknowns_, step),
          flows_(circuit, topology, step, shared_flows(circuit)) {
        number_unknowns();
    }

    void solve() {
        const NewtonProblem problem{[this](auto x, auto& system) { linearise(x, system); },
                                    unknowns_.reach, 1e-8};
        const std::vector<double> guess = x_;
        std::vector<int> restless;
        if (!solve_with_integrators_held(problem, restless)) {
            const std::vector<double> nearest = std::exchange(x_, guess);
            const auto failure = solve_by_newton(problem, x_);
            if (failure && !drift_to_rest(problem)) {
                if (restless.empty()) throw explain(*failure);
                throw explain({never_resting(problem, restless, nearest)});
            }
        }
        for (int node = 0; node < circuit_.node_count(); ++node) {
            point_.voltages[node] = voltage(topology_.slot(node), x_);
            point_.slips[node] = slips_.value(unknowns_.island_of(node), x_);
        }
        for (int index = 0; index < std::ssize(places_); ++index) {
            Unit& unit = circuit_.units[index];
            auto value = x_.begin() + places_[index];
            point_.units[index].current = {value[0], value[1]};
            value += 2;
            for (double& state : point_.units[index].states) state = *value++;
            for (const auto& [device, constant] : islands_.duties[index].references) {
                if (device == index) unit.constants[constant] = *value;
                if (device >= 0) ++value;
            }
            for (const Match& match : unit.matches) unit.constants[match.constant] = *value++;
            unit.type->derive(unit.constants.data());
        }
        controls_.store(point_);
    }

private:
    /// A dispatch fixes a unit's output at once, which leaves it nothing to drift to.
    [[nodiscard]] bool drifts(int index) const {
        const Unit& unit = circuit_.units[index];
        const auto& [active, reactive] = islands_.duties[index].references;
        const bool may_be_limited = unit.current_limit >= 0 || unit.voltage_limit >= 0 ||
                                    !islands_.wiring.inputs_of(index).empty();
        return may_be_limited && active.device < 0 && reactive.device < 0;
    }

    [[nodiscard]] Linearised linearised() const {
        Linearised system{std::vector<double>(x_.size())};
        linearise(x_, system);
        return system;
    }

    /// Solves for all but the states in `held`, which is sorted.
    bool solve_holding(NewtonProblem problem, const std::vector<int>& held) {
        problem.linearise = [&](auto x, Linearised& system) {
            linearise(x, system);
            std::erase_if(system.jacobian,
                          [&](auto& entry) { return std::ranges::binary_search(held, entry.row); });
            for (const int row : held) {
                system.residuals[row] = 0;
                system.jacobian.push_back({row, row, 1});
            }
        };
        return !solve_by_newton(problem, x_);
    }

    /// An integrator whose input is zero whatever it does, as a secondary control's is on a stiff
    /// grid, should stay where it starts. So the blocks' integrators are held at first, and only
    /// those are let go that are not at rest. `restless` receives the last of those, worst first.
    bool solve_with_integrators_held(const NewtonProblem& problem, std::vector<int>& restless) {
        constexpr double at_rest = 1e-9;
        if (circuit_.blocks.empty()) return false;
        held_ = controls_.integrators(linearised());
        if (held_.empty()) return false;
        while (solve_holding(problem, held_)) {
            const std::vector<double> rates = linearised().residuals;
            const auto moves = [&](int row) { return !(std::abs(rates[row]) < at_rest); };
            restless.clear();
            std::ranges::copy_if(held_, std::back_inserter(restless), moves);
            if (restless.empty()) return true;
            std::ranges::stable_sort(restless, std::greater{}, [&](int row) {
                return std::isnan(rates[row]) ? 0 : std::abs(rates[row]);
            });
            std::erase_if(held_, moves);
        }
        return false;
    }

    /// The integrator that moves fastest may only have far to go. So they are let go one by one,
    /// from the solution with all of them held, until one finds no rest.
    int never_resting(const NewtonProblem& problem, const std::vector<int>& restless,
                      const std::vector<double>& solved) {
        constexpr std::size_t most_tried = 16;
        x_ = solved;
        unknowns_.per_drift_step = 0;
        held_.insert(held_.end(), restless.begin(), restless.end());
        std::ranges::sort(held_);
        for (std::size_t k = 0; k < std::min(restless.size(), most_tried); ++k) {
            std::erase(held_, restless[k]);
            if (!solve_holding(problem, held_)) return restless[k];
        }
        return restless[restless.size() > most_tried ? most_tried : 0];
    }

    /// Newton's method can circle around the corner of a limit. So the units that have limits
    /// follow their own dynamics, by ever longer steps of backward Euler.
    bool drift_to_rest(NewtonProblem problem) {
        constexpr double first_step = 1e-3, shortest_step = 1e-5, longest_step = 1e3;
        constexpr std::int64_t most_steps = 200, most_work = 400'000;
        bool any_drifts = !circuit_.blocks.empty();
        for (int unit = 0; unit < std::ssize(places_); ++unit) any_drifts |= drifts(unit);
        const std::int64_t steps =
            any_drifts ? std::min(most_steps, most_work / std::ssize(x_)) : 0;
        problem.most_iterations = 12;
        double step = first_step;
        for (int taken = 0; taken < steps && step >= shortest_step; ++taken) {
            unknowns_.drifted_from = x_;
            unknowns_.per_drift_step = step < longest_step ? 1 / step : 0;
            const bool solved = !solve_by_newton(problem, x_);
            if (solved && unknowns_.per_drift_step == 0) return true;
            step *= solved ? 2 : 0.2;
        }
        return false;
    }

    [[nodiscard]] Complex voltage(int slot, std::span<const double> x) const {
        const int k = slot_index_[slot];
        return k < 0 ? 0 : Complex{x[k], x[k + 1]};
    }

    void number_unknowns() {
        slips_ = SlipUnknowns(islands_, x_, true);
        unknowns_.reach.assign(x_.size(), 0.1 * circuit_.omega());
        for (const Island& island : islands_.list) {
            if (island.slip && !island.steered) continue;
            const Unit& leader = circuit_.units[island.leader];
            x_[unknowns_.owners.size()] = point_.slips[leader.terminal];
            unknowns_.owners.push_back(leader.owner);
        }
        slot_index_.assign(topology_.size() + 1, -1);
        for (int slot = 0; slot < topology_.size(); ++slot) {
            if (islands_.of_slot[slot] < 0) continue;
            const int node = topology_.node(slot), owner = circuit_.node_owners[node];
            slot_index_[slot] = unknowns_.add(point_.voltages[node].real(), owner);
            unknowns_.add(point_.voltages[node].imag(), owner);
        }
        for (std::size_t index = 0; index < circuit_.units.size(); ++index) {
            const Unit& unit = circuit_.units[index];
            const Equilibrium::OfUnit& rest = point_.units[index];
            const int first = places_.emplace_back(unknowns_.add(rest.current.real(), unit.owner));
            unknowns_.add(rest.current.imag(), unit.owner);
            for (const double state : rest.states) unknowns_.add(state, unit.owner);
            for (const int angle : unit.type->angles) unknowns_.reach[first + 2 + angle] = 0.5;
            for (const SteadyWiring::Place& reference : islands_.duties[index].references) {
                if (reference.device < 0) continue;
                const double value =
                    Device(circuit_, reference.device).constants()[reference.constant];
                controls_.free(reference, unknowns_.add(value, unit.owner));
            }
            for (const Match& match : unit.matches) {
                unknowns_.add(unit.constants[match.constant], unit.owner);
            }
        }
        controls_.number_unknowns(point_);
    }

    void add_network(std::span<const double> x, Linearised& system) const {
        for (const Branch& branch : circuit_.branches) {
            const Path& path = branch.paths[alpha_beta];
            const int island = islands_.of_slot[topology_.slot(path.from)];
            if (island < 0) continue;
            const auto visit = [&](int here, int there, Complex y, Complex slope) {
                const int row = slot_index_[here];
                system.add(row, quarter_turn * y * voltage(there, x));
                system.add(row, slips_.column(island), quarter_turn * slope * voltage(there, x));
                add_block(system.jacobian, row, slot_index_[there], quarter_turn * y);
            };
            stamp_admittance(path, topology_, circuit_.omega() + slips_.value(island, x), step_,
                             visit);
        }
        for (const Demand& demand : circuit_.demands) {
            const int row = slot_index_[topology_.slot(demand.node)];
            if (row < 0) continue;
            const Complex u = voltage(topology_.slot(demand.node), x);
            const Complex drawn = quarter_turn * conj(demand.power / u);
            system.add(row, drawn);
            system.add(row, row, -drawn / conj(u));
            system.add(row, row + 1, drawn / conj(u) * Complex{0, 1});
        }
    }

    static Complex input(std::span<const double> in, int first) {
        return {in[first], in[first + 1]};
    }

    /// The current into a unit's bus, on its rating.
    [[nodiscard]] Complex delivered(const Unit& unit, std::span<const double> in) const {
        const Complex s = laplace_variable(circuit_.omega() + in[in_slip], step_);
        return input(in, in_current) - s * circuit_.capacitance(unit) * input(in, in_far);
    }

    [[nodiscard]] Complex power(const Unit& unit, std::span<const double> in) const {
        return input(in, in_bus) * conj(delivered(unit, in));
    }

    /// The inputs that every unit has.
    [[nodiscard]] LocalEquations surroundings(int index, std::span<const double> x) const {
        const Unit& unit = circuit_.units[index];
        LocalEquations local;
        for (const int node : {unit.driven, unit.sensed, circuit_.far_node(unit), unit.terminal}) {
            unknowns_.take_voltage(node, x, local);
        }
        for (const int part : {0, 1}) local.take(places_[index] + part, x[places_[index] + part]);
        const int own = unknowns_.island_of(unit.driven), sensed = unknowns_.island_of(unit.sensed);
        for (const int island : {own, sensed < 0 ? own : sensed}) {
            unknowns_.take_slip(island, x, local);
        }
        return local;
    }

    /// Outputs are in the order of the unit's unknowns: voltage, rates, and what it is to hold.
    /// What its wires carry follows them.
    void unit_residuals(int index, std::span<const double> in, std::span<double> out) const {
        const Unit& unit = circuit_.units[index];
        const std::size_t count = unit.type->states.size();
        const Duty& duty = islands_.duties[index];
        const auto& [active, reactive] = duty.references;
        const double* reference = in.data() + in_states + count;
        const bool wired = !islands_.wiring.inputs_of(index).empty();
        if (wired) constants_ = unit.constants;
        for (const auto& [device, k] : duty.references) {
            if (device == index && std::exchange(constants_[k], *reference) != *reference)
                unit.type->derive(constants_.data());
            if (device >= 0) ++reference;
        }
        for (const Match& match : unit.matches) constants_[match.constant] = *reference++;
        controls_.put_inputs(index, in, constants_.data());
        if (wired) unit.type->renew(constants_.data());
        const Emf emf =
            unit.type->evaluate(constants_.data(), &in[in_states],
                                {input(in, in_sensed), input(in, in_current), delivered(unit, in)},
                                &out[2], signals_.data());
        controls_.put_outputs(index, constants_.data(), &in[in_states], signals_.data(), out);
        unit.type->subtract_turning(in[in_slip], &in[in_states], &out[2]);
        // A consumer on a dead bus carries no current.
        const Complex error = unknowns_.island_of(unit.driven) < 0
                                  ? input(in, in_current)
                                  : input(in, in_driven) - emf.outer;
        out[0] = error.real();
        out[1] = error.imag();
        // An angle that follows a dead bus is free to coast.
        const bool senses_nothing = islands_.of_slot[topology_.slot(unit.sensed)] < 0;
        for (const int angle : unit.type->angles) {
            out[2 + angle] -= in[angle == 0 ? in_slip : in_sensed_slip];
            if (angle > 0 && senses_nothing) out[2 + angle] = 0;
        }
        for (const int k : unit.type->kept) out[2 + k] = -in[in_states + k];

        const Dispatch& d = duty.dispatch;
        const Complex u = input(in, in_bus), s = power(unit, in);
        double* held = out.data() + 2 + count;
        if (active.device >= 0) {
            *held++ = is_remote(duty, 0) ? 0
                      : d.angle && duty.shares_p_with < 0
                          ? std::remainder(arg(u) - *d.angle, two_pi)
                          : s.real() - d.p.value_or(0);
        }
        if (reactive.device >= 0) {
            *held++ = is_remote(duty, 1)              ? 0
                      : d.v && duty.shares_q_with < 0 ? abs(u) - *d.v
                                                      : s.imag() - d.q.value_or(0);
        }
        for (const Match& match : unit.matches) {
            *held++ = signals_[match.signal] - constants_[match.constant];
        }
    }

    /// Whether a unit's active (0) or reactive (1) side is held away from its bus.
    [[nodiscard]] bool is_remote(const Duty& duty, int side) const {
        if (!duty.holds_shared || (side == 0 ? duty.shares_p_with : duty.shares_q_with) >= 0)
            return false;
        const SharedDispatch& shared = circuit_.shared_dispatches[duty.shared];
        return (side == 0 ? duty.dispatch.angle : duty.dispatch.v) ||
               (shared.flow && (side == 0 ? shared.held.p : shared.held.q));
    }

    void hold_remote(const Duty& duty, int side, int row, std::span<const double> x,
                     Linearised& system) const {
        const SharedDispatch& shared = circuit_.shared_dispatches[duty.shared];
        const Dispatch& d = duty.dispatch;
        const int sensor = 2 * duty.shared + side;
        LocalEquations local{.rows = {row}};
        unknowns_.take_voltage(shared.node, x, local);
        for (const int node : flows_.nodes(sensor)) unknowns_.take_voltage(node, x, local);
        unknowns_.take_slip(unknowns_.island_of(shared.node), x, local);
        local.add_to(system, [&](std::span<const double> in, std::span<double> out) {
            if (side == 0 && d.angle) {
                out[0] = std::remainder(arg(input(in, 0)) - *d.angle, two_pi);
            } else if (side == 1 && d.v) {
                out[0] = abs(input(in, 0)) - *d.v;
            } else {
                out[0] = flows_.read(sensor, in.subspan(2), in.back()) -
                         *(side == 0 ? shared.held.p : shared.held.q);
            }
        });
    }

    void add_unit(int index, std::span<const double> x, Linearised& system) const {
        const Unit& unit = circuit_.units[index];
        const int first = places_[index];
        const int driven = slot_index_[topology_.slot(unit.driven)];
        if (driven >= 0) {
            system.add(driven, -quarter_turn * unit.rating * input(x, first));
            add_block(system.jacobian, driven, first, -quarter_turn * unit.rating);
        }

        LocalEquations local = surroundings(index, x);
        local.rows = {first, first + 1};
        int next = first + 2;
        for (std::size_t k = 0; k < unit.type->states.size(); ++k) {
            unknowns_.take_state(next++, drifts(index), x, local, system);
        }
        const Duty& duty = islands_.duties[index];
        for (const int side : {0, 1}) {
            if (duty.references[side].device < 0) continue;
            const int other = side == 0 ? duty.shares_p_with : duty.shares_q_with;
            if (other >= 0) subtract_power(other, side, next, x, system);
            if (is_remote(duty, side)) hold_remote(duty, side, next, x, system);
            local.take(next, x[next]);
            local.rows.push_back(next++);
        }
        for (std::size_t k = 0; k < unit.matches.size(); ++k) {
            local.take(next, x[next]);
            local.rows.push_back(next++);
        }
        controls_.attach(index, x, local);
        constants_ = unit.constants;
        signals_.resize(unit.type->signals.size());
        local.add_to(system, [&](auto in, auto out) { unit_residuals(index, in, out); });
    }

    void subtract_power(int index, int side, int row, std::span<const double> x,
                        Linearised& system) const {
        LocalEquations local = surroundings(index, x);
        local.rows = {row};
        local.add_to(system, [&](auto in, auto out) {
            const Complex s = power(circuit_.units[index], in);
            out[0] = -(side == 0 ? s.real() : s.imag());
        });
    }

    void linearise(std::span<const double> x, Linearised& system) const {
        add_network(x, system);
        for (int unit = 0; unit < std::ssize(places_); ++unit) add_unit(unit, x, system);
        controls_.linearise(x, system);
        // An island whose frequency is free keeps the angle that its leader's bus has in the guess.
        for (int island = 0; island < std::ssize(islands_.list); ++island) {
            const int row = slips_.column(island);
            if (row < 0) continue;
            const int leader = islands_.list[island].leader;
            if (islands_.list[island].steered) {
                // A source keeps its own angle instead.
                const int angle = places_[leader] + 2;
                system.residuals[row] = x[angle] - point_.units[leader].states[0];
                system.jacobian.push_back({row, angle, 1});
                continue;
            }
            const int node = circuit_.units[leader].terminal;
            const int column = slot_index_[topology_.slot(node)];
            const Complex guess = point_.voltages[node];
            system.residuals[row] = (input(x, column) * conj(guess)).imag();
            system.jacobian.push_back({row, column, -guess.imag()});
            system.jacobian.push_back({row, column + 1, guess.real()});
        }
    }

    [[nodiscard]] SolveError explain(const NewtonFailure& failure) const {
        if (auto error = controls_.explain(failure.index)) return *error;
        const Owner& owner = circuit_.owners[unknowns_.owners[failure.index]];
        const auto node = std::ranges::find(circuit_.node_owners, unknowns_.owners[failure.index]);
        const int island =
            islands_.of_slot[topology_.slot(static_cast<int>(node - circuit_.node_owners.begin()))];
        if (island >= 0) {
            if (auto error = lack_of_balance(circuit_, islands_.list[island])) return *error;
        }
        for (std::size_t index = 0; index < places_.size(); ++index) {
            const auto& states = circuit_.units[index].type->states;
            const int state = failure.index - places_[index] - 2;
            if (circuit_.units[index].owner == unknowns_.owners[failure.index] &&
                circuit_.units[index].dispatch.stated() &&
                (failure.singular || state >= std::ssize(states))) {
                return no_steady_state(owner,
                                       "its dispatch is beyond its limits; check its rating");
            }
            if (state < 0 || state >= std::ssize(states)) continue;
            return no_steady_state(
                owner, fmt::format("its state '{}' does not settle; check its references, and "
                                   "limits such as 'i_max' or 'dc_voltage'",
                                   states[state]));
        }
        return no_steady_state(owner, failure.singular
                                          ? "nothing determines its voltage or frequency"
                                          : "its references and limits cannot all be met");
    }

    Circuit& circuit_;
    const Topology& topology_;
    const Islands& islands_;
    double step_;
    Equilibrium& point_;
    Unknowns unknowns_;
    std::vector<double>& x_ = unknowns_.x;
    SlipUnknowns& slips_ = unknowns_.slips;
    std::vector<int>& slot_index_ = unknowns_.of_slot;
    ControlEquations controls_;
    SteadySensors flows_;
    std::vector<int> held_;    ///< the integrators that have not been let go
    std::vector<int> places_;  ///< of each unit's first unknown
    mutable std::vector<double> constants_, signals_;  ///< of the unit at hand
};

}  // namespace

void solve_full_equations(Circuit& circuit, const Topology& topology, const Islands& islands,
                          double step, Equilibrium& point) {
    FullEquations(circuit, topology, islands, step, point).solve();
}

}  // namespace gridwave
