#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "engine/control/steady_wiring.hpp"
#include "engine/network/probe.hpp"
#include "engine/sparse_lu.hpp"
#include "engine/steady/equilibrium.hpp"

namespace gridwave {

struct Variable {
    /// Of states that a constraint ties together, the one latest in this list is kept.
    enum Kind : std::uint8_t { algebraic, of_network, of_filter, of_unit };

    Kind kind = algebraic;
    std::string name;  ///< such as `line1.i_d`
    double value = 0;  ///< at the equilibrium
    int island = 0;
    double turn = 0;  ///< how it moves as its whole island turns, per radian
};

/// Gives the value of a variable by its index.
using Values = std::function<double(int)>;

/// The voltages, currents and states of a circuit's live islands, each island in the frame that
/// turns with its equilibrium. A vector takes two places, d and then q; -1 is the place of a zero.
class Variables {
public:
    /// Throws InputError if a block has no linear model. The circuit must outlive it.
    Variables(const Circuit& circuit, const Equilibrium& point);

    [[nodiscard]] const std::vector<Variable>& list() const { return list_; }
    [[nodiscard]] int size() const { return static_cast<int>(list_.size()); }
    [[nodiscard]] const Topology& topology() const { return topology_; }
    /// For each island, the place of the angle of the unit that leads it.
    [[nodiscard]] const std::vector<int>& leading_angles() const { return leading_angles_; }
    /// The speed of a node's frame, in rad/s.
    [[nodiscard]] double speed(int node) const { return speeds_[node]; }

    [[nodiscard]] int voltage(int node) const { return of_slot_[topology_.slot(node)]; }
    [[nodiscard]] int current(int branch) const { return branch < 0 ? -1 : of_branch_[branch]; }
    [[nodiscard]] int capacitor_voltage(int branch) const { return of_branch_[branch] + 2; }
    [[nodiscard]] int unit_current(int unit) const { return of_states_[unit] - 2; }
    [[nodiscard]] int state(int device, int index) const { return of_states_[device] + index; }
    [[nodiscard]] const SteadyWiring& wiring() const { return wiring_; }
    /// Of one of that wiring's inputs.
    [[nodiscard]] int input(int index) const { return first_input_ + index; }
    /// The state that stands in for a sensor's look back in time, or -1.
    [[nodiscard]] int lag(int sensor) const { return of_lag_[sensor]; }
    [[nodiscard]] const CurrentProbe& probe(int sensor) const { return probes_[sensor]; }
    [[nodiscard]] Complex current(const Circuit& circuit, const CurrentProbe& probe,
                                  const Values& values) const;

    /// Whether a circuit with other values has the same variables.
    [[nodiscard]] bool fits(const Circuit& circuit) const;
    [[nodiscard]] Values at_rest() const {
        return [this](int index) { return list_[index].value; };
    }
    /// The derivatives at the equilibrium of each of a function's results, by the variables that
    /// it reads. It must always read the same ones.
    [[nodiscard]] std::vector<Entry<double>> slopes(
        const std::function<std::vector<double>(const Values&)>& function) const;

private:
    int add_vector(Variable::Kind kind, const std::string& name, Complex value, int island);
    void add_branches(const Circuit& circuit, const Equilibrium& point);
    void add_controls(const Circuit& circuit, const Equilibrium& point);
    void add_sensors(const Circuit& circuit);
    [[nodiscard]] int island_of(int node) const {
        return voltage(node) < 0 ? -1 : list_[voltage(node)].island;
    }

    Topology topology_;
    SteadyWiring wiring_;
    int first_input_ = 0;
    std::vector<CurrentProbe> probes_;
    std::vector<Variable> list_;
    std::vector<int> of_slot_, of_branch_, of_states_, of_lag_, leading_angles_, elements_;
    std::vector<double> speeds_;
};

inline Complex vector_at(const Values& values, int place) {
    return place < 0 ? 0 : Complex{values(place), values(place + 1)};
}

}  // namespace gridwave
