#pragma once

#include <span>

#include "engine/network/network.hpp"
#include "engine/unit_batch.hpp"

namespace gridwave {

/// All units in the course of a run, grouped by type into blocks of four lanes.
///
/// A step advances the states by the second-order Adams–Bashforth rule and extrapolates the voltage
/// in the unit's own frame, solves the network, and then evaluates the equations once. Nothing lags
/// by a step, and an equilibrium of the equations is one of the steps.
class UnitBank {
public:
    UnitBank() = default;
    /// The states, rates and voltages carry over from `earlier`, if there is one.
    UnitBank(const Circuit& circuit, const Topology& topology, const UnitBank* earlier);

    [[nodiscard]] bool empty() const { return places_.empty(); }
    /// Points the measurements at a discretisation's arrays.
    void connect(const Circuit& circuit, const SequenceNetwork& network, const Topology& topology);
    void set_constants(int unit, std::span<const double> constants);
    void set_states(int unit, std::span<const double> states);

    /// How far one call of `advance` goes.
    struct Stride {
        double length = 0;
        double share = 1;  ///< of the step between the last two evaluations
        double phase = 0;  ///< of the base frequency, at its end
    };
    /// Advances a half's units and drives their slots. Returns false if a voltage has run away.
    bool advance(int half, const Stride& stride, Complex* voltages);
    /// Backward Euler from the states at `mark`, with the latest rates and voltages.
    void advance_implicitly(const Stride& stride, Complex* voltages);
    /// Turns the own frames to the states, for this phase of the base frequency.
    void orient(double phase);
    /// How far the latest evaluation is from the states and voltages that it was made with.
    [[nodiscard]] double implicit_residual(const Stride& stride) const;
    void mark() { marked_ = states_; }
    /// Takes the latest evaluation as the one before, too.
    void remember();
    void evaluate(int half, const Network& network, bool observe);

    /// A unit's values are doubles in these arrays, `lane_count` apart from the index given.
    [[nodiscard]] const double* states() const { return numbers(states_); }
    [[nodiscard]] const double* signals() const { return numbers(signals_); }
    [[nodiscard]] int state_index(int unit, int state) const;
    [[nodiscard]] int signal_index(int unit, int signal) const;
    /// The voltage that a unit last asked for, in its own frame.
    [[nodiscard]] Complex emf(int unit) const;

private:
    struct Group {
        const UnitType* type = nullptr;
        int state_count = 0;
        int first_block = 0, blocks = 0;
        int first_constant = 0, first_state = 0, first_signal = 0;
    };
    struct Place {
        int half = 0, group = 0, block = 0, lane = 0;  ///< the block counts within the group
    };

    static const double* numbers(const std::vector<Lanes>& lanes) {
        return reinterpret_cast<const double*>(lanes.data());
    }
    [[nodiscard]] const Group& group_of(const Place& place) const {
        return groups_[place.half][place.group];
    }
    void place_units(const Circuit& circuit, const Topology& topology);
    void copy_unit(int unit, const UnitBank& earlier);
    /// Calls visit(place) for a unit's lane, and for the spare lanes that repeat it.
    template <class Visit>
    void each_lane(int unit, const Visit& visit) const;
    static void advance_half(UnitBank& bank, int half, const Stride& stride, Complex* voltages,
                             bool& bounded);

    std::array<std::vector<Group>, 2> groups_;
    std::vector<Place> places_;
    std::vector<bool> fills_block_;  ///< by unit: the last of its group
    std::vector<BlockTaps> taps_;
    std::vector<Lanes> constants_, states_, rates_, last_rates_, signals_, marked_;
    std::vector<Lanes> angle_errors_;  ///< what rounding has dropped from each own angle
    std::vector<Phasor<Lanes>> frames_, emfs_, last_emfs_, applied_emfs_;
    void (*advance_half_)(UnitBank&, int, const Stride&, Complex*, bool&) = nullptr;
};

/// A value beyond this many per unit means that the run has diverged.
inline constexpr double divergence_bound = 1e6;

}  // namespace gridwave
