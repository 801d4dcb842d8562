#include "engine/steady/power_flow.hpp"

#include <fmt/format.h>

#include "engine/graph.hpp"
#include "engine/steady/admittance.hpp"
#include "engine/steady/newton.hpp"

// A slot's unknowns are its angle and magnitude, and a unit's are P and Q. A slot's equation is its
// power mismatch over |V|, which has no false solution at zero voltage.

namespace gridwave {
namespace {

class FlowEquations {
public:
    FlowEquations(const Circuit& circuit, const Topology& topology, const Islands& islands,
                  double flat_voltage)
        : circuit_(circuit), topology_(topology), islands_(islands) {
        std::vector<bool> is_unit(circuit.owners.size());
        for (const Unit& unit : circuit.units) is_unit[unit.owner] = true;
        for (const Branch& branch : circuit.branches) {
            const Path& path = branch.paths[alpha_beta];
            if (path.present() && !is_unit[branch.owner]) paths_.push_back(&path);
        }
        guess_flat();
        share_out_shifts();
        number_unknowns(flat_voltage);
    }

    PowerFlow solve() {
        const NewtonProblem problem{[this](auto x, auto& system) { linearise(x, system); }, reach_,
                                    1e-5};
        PowerFlow flow{flat_, std::vector<Complex>(circuit_.units.size())};
        if (const auto failure = solve_by_newton(problem, x_)) flow.failure = explain(*failure);
        for (int slot = 0; slot < topology_.size(); ++slot) {
            if (const int k = slot_index_[slot]; k >= 0)
                flow.voltages[slot] = voltage(x_[k], x_[k + 1]);
        }
        for (std::size_t unit = 0; unit < flow.powers.size(); ++unit) {
            if (const int k = unit_index_[unit]; k >= 0) flow.powers[unit] = {x_[k], x_[k + 1]};
        }
        for (int island = 0; island < std::ssize(islands_.list); ++island) {
            flow.slips.push_back(slips_.value(island, x_));
        }
        return flow;
    }

private:
    static Complex voltage(double angle, double magnitude) {
        return magnitude * to_complex(cis(angle));
    }
    [[nodiscard]] int terminal(int unit) const {
        return topology_.slot(circuit_.units[unit].terminal);
    }

    /// One per unit everywhere, at the angles that the transformers give along a spanning tree.
    void guess_flat() {
        std::vector<std::pair<int, std::pair<int, Complex>>> pairs;
        for (const Path* path : paths_) {
            if (path->to == ground) continue;
            const int from = topology_.slot(path->from), to = topology_.slot(path->to);
            const Complex turn = path->ratio / abs(path->ratio);
            pairs.insert(pairs.end(), {{from, {to, turn}}, {to, {from, conj(turn)}}});
        }
        const Buckets<std::pair<int, Complex>> links(topology_.size(), pairs);
        flat_.assign(topology_.size() + 1, 0);
        const auto spread_from = [&](int unit) {
            const Duty& duty = islands_.duties[unit];
            if (duty.open || circuit_.units[unit].type->consumer()) return;
            if (flat_[terminal(unit)] != 0.0) return;
            std::vector<int> reached{terminal(unit)};
            flat_[reached[0]] = voltage(duty.dispatch.angle.value_or(duty.behaviour.angle), 1);
            for (std::size_t k = 0; k < reached.size(); ++k) {
                for (const auto& [slot, turn] : links[reached[k]]) {
                    if (flat_[slot] != 0.0) continue;
                    flat_[slot] = turn * flat_[reached[k]];
                    reached.push_back(slot);
                }
            }
        };
        for (const Island& island : islands_.list) spread_from(island.leader);
        for (int unit = 0; unit < std::ssize(circuit_.units); ++unit) spread_from(unit);
    }

    /// A phase shifter in a loop leaves its whole angle across one branch outside the tree, which
    /// may be a very short one. This shares it out as a current around the loop would.
    void share_out_shifts() {
        constexpr double anchor = 1e-6;  // keeps the matrix regular
        std::vector<Entry<double>> matrix;
        std::vector<double> turns(topology_.size());
        bool shifted = false;
        for (const Path* path : paths_) {
            if (path->to == ground) continue;
            const int from = topology_.slot(path->from), to = topology_.slot(path->to);
            if (flat_[from] == 0.0) continue;
            const double y = abs(path->admittance_at(Complex{0, circuit_.omega()}));
            const double across = arg(path->ratio * flat_[from] * conj(flat_[to]));
            shifted = shifted || std::abs(across) > 1e-9;
            matrix.insert(matrix.end(),
                          {{from, from, y}, {to, to, y}, {from, to, -y}, {to, from, -y}});
            turns[from] -= y * across;
            turns[to] += y * across;
        }
        if (!shifted) return;
        for (int slot = 0; slot < topology_.size(); ++slot) matrix.push_back({slot, slot, anchor});
        for (const Island& island : islands_.list) {
            matrix.push_back({terminal(island.leader), terminal(island.leader), 1 / anchor});
        }
        SparseLu<double>(topology_.size(), matrix).solve(turns);
        for (int slot = 0; slot < topology_.size(); ++slot) flat_[slot] *= voltage(turns[slot], 1);
    }

    int add_pair(double first, double second, double reach_first, double reach_second, int owner) {
        x_.insert(x_.end(), {first, second});
        reach_.insert(reach_.end(), {reach_first, reach_second});
        owners_.insert(owners_.end(), 2, owner);
        return static_cast<int>(x_.size()) - 2;
    }

    void number_unknowns(double flat_voltage) {
        constexpr double any_distance = std::numeric_limits<double>::infinity();
        slips_ = SlipUnknowns(islands_, x_);
        reach_.assign(x_.size(), 0.1 * circuit_.omega());
        for (const Island& island : islands_.list) {
            if (!island.slip) owners_.push_back(circuit_.units[island.leader].owner);
        }
        slot_index_.assign(topology_.size() + 1, -1);
        for (int slot = 0; slot < topology_.size(); ++slot) {
            if (flat_[slot] == 0.0 || islands_.list[islands_.of_slot[slot]].linear) continue;
            slot_index_[slot] = add_pair(arg(flat_[slot]), flat_voltage, 1.5, 0.3,
                                         circuit_.node_owners[topology_.node(slot)]);
        }
        for (int unit = 0; unit < std::ssize(circuit_.units); ++unit) {
            const Duty& duty = islands_.duties[unit];
            const Dispatch& dispatch = duty.dispatch;
            const int bus = slot_index_[terminal(unit)];
            unit_index_.push_back(bus < 0 ? -1
                                          : add_pair(dispatch.p.value_or(duty.behaviour.p),
                                                     dispatch.q.value_or(0), any_distance,
                                                     any_distance, circuit_.units[unit].owner));
            if (bus >= 0 && dispatch.v) x_[bus + 1] = *dispatch.v;
        }
    }

    void add_network(std::span<const double> x, Linearised& system) const {
        constexpr Complex j{0, 1};
        std::vector<Complex> directions(topology_.size());
        for (int slot = 0; slot < topology_.size(); ++slot) {
            if (slot_index_[slot] >= 0) directions[slot] = voltage(x[slot_index_[slot]], 1);
        }
        for (const Path* path : paths_) {
            if (slot_index_[topology_.slot(path->from)] < 0) continue;
            const int island = islands_.of_slot[topology_.slot(path->from)];
            const auto visit = [&](int here, int there, Complex y, Complex slope) {
                const int row = slot_index_[here], column = slot_index_[there];
                const Complex turn = directions[here] * conj(directions[there]);
                const Complex term = turn * conj(y) * x[column + 1];
                system.add(row, term);
                system.add(row, column + 1, turn * conj(y));
                system.add(row, slips_.column(island), turn * conj(slope) * x[column + 1]);
                if (here == there) return;
                system.add(row, row, j * term);
                system.add(row, column, -j * term);
            };
            stamp_admittance(*path, topology_, circuit_.omega() + slips_.value(island, x), 0,
                             visit);
        }
    }

    static void draw(int row, Complex power, std::span<const double> x, Linearised& system) {
        system.add(row, power / x[row + 1]);
        system.add(row, row + 1, -power / square(x[row + 1]));
    }

    static void unit_residuals(const Duty& duty, std::span<const double> in,
                               std::span<double> out) {
        const Behaviour& b = duty.behaviour;
        const Dispatch& dispatch = duty.dispatch;
        const Complex u = voltage(in[0], in[1]), power{in[2], in[3]};
        const Complex i = conj(power / u), e = u + b.behind * i, inner = e * conj(i);
        const double* held = duty.holds_shared ? &in[7] : in.data();
        if (duty.shares_p_with >= 0) {
            out[0] = power.real() - in[5];
        } else if (dispatch.p) {
            out[0] = power.real() - *dispatch.p;
        } else if (dispatch.angle) {
            out[0] = std::remainder(held[0] - *dispatch.angle, two_pi);
        } else {
            out[0] = b.stiff ? arg(e * voltage(-b.angle, 1)) : inner.real() + b.droop * in[4] - b.p;
        }
        if (duty.shares_q_with >= 0) {
            out[1] = power.imag() - in[6];
        } else if (dispatch.q) {
            out[1] = power.imag() - *dispatch.q;
        } else if (dispatch.v) {
            out[1] = held[1] - *dispatch.v;
        } else {
            out[1] = b.q_weight * (inner.imag() - b.q) + b.v_weight * (abs(e) - b.v);
        }
    }

    void add_unit(int unit, std::span<const double> x, Linearised& system) const {
        const int own = unit_index_[unit], bus = slot_index_[terminal(unit)];
        const int island = islands_.of_slot[terminal(unit)];
        const double rating = circuit_.units[unit].rating;
        draw(bus, -rating * Complex{x[own], x[own + 1]}, x, system);
        system.jacobian.push_back({bus, own, -rating / x[bus + 1]});
        system.jacobian.push_back({bus + 1, own + 1, -rating / x[bus + 1]});

        const Duty& duty = islands_.duties[unit];
        LocalEquations local{.rows = {own, own + 1}};
        for (const int column : {bus, bus + 1, own, own + 1}) local.take(column, x[column]);
        local.take(slips_.column(island), slips_.value(island, x));
        for (const auto& [other, offset] :
             {std::pair{duty.shares_p_with, 0}, {duty.shares_q_with, 1}}) {
            const int column = other < 0 ? -1 : unit_index_[other] + offset;
            local.take(column, other < 0 ? 0 : x[column]);
        }
        if (duty.holds_shared) {
            const int held = slot_index_[topology_.slot(held_node(circuit_, duty, unit))];
            for (const int column : {held, held + 1}) local.take(column, x[column]);
        }
        local.add_to(system, [&](auto in, auto out) {
            const Unit& device = circuit_.units[unit];
            if (!device.type->consumer()) return unit_residuals(duty, in, out);
            const Complex drawn = device.type->draws(device.constants.data(), in[1], in[4]);
            out[0] = in[2] + drawn.real();
            out[1] = in[3] + drawn.imag();
        });
    }

    void linearise(std::span<const double> x, Linearised& system) const {
        add_network(x, system);
        for (const Demand& demand : circuit_.demands) {
            const int row = slot_index_[topology_.slot(demand.node)];
            if (row >= 0) draw(row, demand.power, x, system);
        }
        for (int unit = 0; unit < std::ssize(circuit_.units); ++unit) {
            if (unit_index_[unit] >= 0) add_unit(unit, x, system);
        }
        // An island whose frequency is free has a free angle too, which its leader's bus takes as
        // 0.
        for (int island = 0; island < std::ssize(islands_.list); ++island) {
            const int row = slips_.column(island);
            if (row < 0) continue;
            const int bus = slot_index_[terminal(islands_.list[island].leader)];
            system.residuals[row] = x[bus < 0 ? row : bus];
            system.jacobian.push_back({row, bus < 0 ? row : bus, 1});
        }
    }

    [[nodiscard]] SolveError explain(const NewtonFailure& failure) const {
        const Owner& owner = circuit_.owners[owners_[failure.index]];
        if (islands_.list.size() == 1) {
            if (auto error = lack_of_balance(circuit_, islands_.list[0])) return *error;
        }
        if (failure.singular) {
            return no_steady_state(owner,
                                   "nothing sets the voltage or balances the power in its island; "
                                   "give a unit there 'dispatch: {v, angle}' or a droop");
        }
        return no_steady_state(owner,
                               "the power flow does not converge, and its largest mismatch is "
                               "here; check that the network can carry the scheduled power");
    }

    const Circuit& circuit_;
    const Topology& topology_;
    const Islands& islands_;
    std::vector<const Path*> paths_;
    std::vector<Complex> flat_;
    std::vector<int> slot_index_, unit_index_, owners_;
    SlipUnknowns slips_;
    std::vector<double> x_, reach_;
};

}  // namespace

PowerFlow solve_power_flow(const Circuit& circuit, const Topology& topology, const Islands& islands,
                           double flat_voltage) {
    return FlowEquations(circuit, topology, islands, flat_voltage).solve();
}

}  // namespace gridwave
