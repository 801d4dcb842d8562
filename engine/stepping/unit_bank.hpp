#pragma once

#include <span>

#include "engine/instruction_sets.hpp"
#include "engine/network/sequence_network.hpp"
#include "engine/stepping/unit_kernels.hpp"

namespace gridwave {

/// All units in the course of a run, grouped by type into blocks of lanes.
///
/// A step advances the states by the second-order Adams–Bashforth rule and extrapolates the voltage
/// in the unit's own frame, solves the network, and then evaluates the equations once. Nothing lags
/// by a step, and an equilibrium of the equations is one of the steps.
class UnitBank {
public:
    UnitBank() = default;
    /// In a gang each unit has a block to itself, whose lanes are scenarios.
    UnitBank(const Circuit& circuit, const Topology& topology, bool ganged = false);

    /// Each of these includes those before it.
    enum Rows { signal_rows, changing_rows, all_rows };
    /// Copies every unit from another bank of the same circuit. `lane` is the scenario in
    /// whichever of the two is a gang.
    void copy_from(const UnitBank& other, Rows rows, int lane = 0);

    /// Whether the same types of units stand at the same slots.
    [[nodiscard]] bool wired_like(const UnitBank& other) const {
        return slots_ == other.slots_ && cells_ == other.cells_;
    }
    [[nodiscard]] bool empty() const { return cells_.empty(); }
    /// Points the measurements at a discretisation's arrays.
    void connect(const Circuit& circuit, const SequenceNetwork& network, const Topology& topology);
    void set_constants(int unit, std::span<const double> constants);
    void set_states(int unit, std::span<const double> states);

    /// Advances a half's units and drives their slots. Returns a bit for each lane in which a
    /// voltage has run away.
    unsigned advance(int half, const Stride& stride, double* voltages, const double* histories) {
        const unsigned runaways = kernels_->advance(arrays(half), stride, voltages);
        foresee(half, voltages, histories);
        return runaways;
    }
    /// Between `advance` and `evaluate`, the latest rates become those before.
    void age_rates() { rates_.swap(last_rates_); }
    void evaluate(int half, const double* voltages, const double* histories, bool observe) {
        for (const Group& group : groups_[half]) {
            group.type->step(batch(group, voltages, histories, observe));
        }
    }

    /// Backward Euler from the states at `mark`, with the latest rates and voltages.
    void advance_implicitly(const Stride& stride, double* voltages, const double* histories);
    /// How far the latest evaluation is from the states and voltages that it was made with.
    [[nodiscard]] double implicit_residual(const Stride& stride) const;
    void mark() { marked_ = states_; }
    /// Turns the own frames to the states, for this phase of the base frequency.
    void orient(double phase, double* voltages);
    /// Takes the latest evaluation as the one before, too.
    void remember();

    [[nodiscard]] const double* states() const { return states_.data(); }
    [[nodiscard]] const double* signals() const { return signals_.data(); }
    [[nodiscard]] int state_index(int unit, int k) const { return cells_[unit].state + k * width_; }
    [[nodiscard]] int signal_index(int unit, int k) const {
        return cells_[unit].signal + k * width_;
    }
    /// The voltage that a unit last asked for, in its own frame.
    [[nodiscard]] Complex emf(int unit) const;

private:
    /// Where a unit's first value is in each array. The others follow, `width_` apart.
    struct Cell {
        const UnitType* type = nullptr;
        int slot = 0, port = 0, constant = 0, state = 0, signal = 0;
        int lanes = 1;  ///< the last unit of a group fills its block with copies of itself

        [[nodiscard]] Cell moved(int blocks, int lane, int width) const;
        bool operator==(const Cell&) const = default;
    };
    struct Group {
        const UnitType* type = nullptr;
        int blocks = 0;
        Cell first;
    };

    UnitBatch batch(const Group& group, const double* voltages, const double* histories,
                    bool observe) {
        const Cell& first = group.first;
        return {group.blocks,
                ganged_,
                voltages,
                histories,
                &slots_[first.slot],
                &constants_[first.constant],
                &states_[first.state],
                &ports_[first.port],
                &rates_[first.state],
                observe ? &signals_[first.signal] : nullptr};
    }
    void foresee(int half, double* voltages, const double* histories) {
        for (const Group& group : groups_[half]) {
            if (group.type->foresee == nullptr) continue;
            group.type->foresee(batch(group, voltages, histories, false), voltages);
        }
    }
    UnitArrays arrays(int half) {
        const Cell& first = firsts_[half];
        return {state_counts_[half],         slots_.data() + first.slot,
                ports_.data() + first.port,  states_.data() + first.state,
                rates_.data() + first.state, last_rates_.data() + first.state};
    }
    template <class T>
    void fill_rows(T* first, std::span<const T> values, int lanes) const;
    /// Calls visit(index) for each number of each unit's latest voltage in `ports_`.
    template <class Visit>
    void each_emf(const Visit& visit) const;

    int width_ = lane_count();
    bool ganged_ = false;
    const UnitKernels* kernels_ = &unit_kernels();
    std::array<std::vector<Group>, 2> groups_;
    std::array<std::vector<int>, 2> state_counts_;
    std::array<Cell, 2> firsts_;
    std::vector<Cell> cells_;
    LaneVector<std::uint32_t> slots_;
    LaneVector<double> ports_, constants_, states_, rates_, last_rates_, signals_;
    LaneVector<double> marked_, applied_emfs_;
};

}  // namespace gridwave
