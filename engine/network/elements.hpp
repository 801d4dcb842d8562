#pragma once

#include <memory>

#include "engine/network/unbalance.hpp"

namespace gridwave {

struct Discretisation;

/// What every branch stores, by Sequence. It carries a run from one discretisation to the next.
using StoredEnergy = std::vector<std::array<Stored, 2>>;

/// How to read an element from the flat arrays. In each sequence, its voltage or flux is
/// gain·(v[from] − v[to]) + flux_gain·histories[flux].
struct ElementTap {
    struct Places {
        std::uint32_t from = 0, to = 0, flux = 0;
        std::uint32_t excess = 0;  ///< the history that shows its current beyond the knee
    };
    std::array<Places, 2> places;  ///< by Sequence
    bool has_zero_sequence = false;
    double gain = 1, flux_gain = 0;
    std::array<Complex, 3> axes;
    KneeCurve curve;
};

std::vector<ElementTap> element_taps(const Circuit& circuit, const SequenceNetwork& vector,
                                     const SequenceNetwork& zero);

/// A solution of the network. Arrays come in pairs, by Sequence.
struct Solution {
    const Discretisation& d;
    SequencePointers voltages, histories;
    std::span<double> port_currents;
};

/// The cores and arresters in the course of a run. Their linear parts are in the matrix. A part
/// beyond its knee is a current that corrects the linear solution, as a fault's pole does.
class Elements {
public:
    Elements() = default;
    /// Cores start dead, with their residual flux.
    explicit Elements(const Circuit& circuit);
    [[nodiscard]] bool empty() const { return states_.empty(); }
    /// Forgets what belongs to the last discretisation.
    void rediscretise();
    /// After switching: a winding that has gone dead keeps its flux without a current, and one that
    /// is live again needs its current back. This moves that between the core and its inductors.
    void remagnetise(const Circuit& circuit, StoredEnergy& stored);

    /// Whether the αβ arrays alone show that nothing conducts.
    [[nodiscard]] bool asleep(const Complex* voltages, const Complex* histories) const;
    /// The same for a lane of a gang's arrays.
    [[nodiscard]] bool asleep(const double* voltages, const double* histories,
                              std::size_t width) const;

    // A step in which they are not asleep is: begin, conduct (once or more), finish.
    void begin_step(const Rule& rule);
    /// Adds their currents to a solution of the linear network.
    void conduct(const Solution& solution);
    /// Whether a current has just bent so sharply that the trapezoidal rule would chatter.
    [[nodiscard]] bool kinked() const;
    /// They do not fall asleep while the network is `restless`.
    void finish_step(const Discretisation& d, bool restless);
    /// Whether any has conducted in the last few steps.
    [[nodiscard]] bool stirred() const { return !recent_.empty(); }

    /// The element at which `conduct` found no solution, or -1.
    [[nodiscard]] int failed() const { return failed_; }
    /// A core's flux, or an arrester's voltage.
    [[nodiscard]] double value(const Solution& solution, int element, int phase) const;
    /// What an arrester has absorbed, in seconds of the base power.
    [[nodiscard]] double energy(int element, int phase) const {
        return states_[element].parts[phase].energy;
    }

private:
    /// What a unit of a part's current takes from the voltages, and from the ports' currents.
    struct Response {
        std::array<std::vector<Complex>, 2> voltages;
        std::vector<double> port_currents;
    };
    /// One phase of an element.
    struct Part {
        std::array<double, 4> currents{};  ///< from the present one back
        double impedance = 0;              ///< that it sees in one step
        double power = 0, energy = 0;
        double power_before = 0, energy_before = 0;
        bool recent = false, conducting = false;
        bool rings = false;  ///< that impedance is mostly an inductor's, which keeps any chatter
        std::shared_ptr<const Response> response;
    };
    struct State {
        std::array<Part, 3> parts;
        ThreePhase kept;  ///< the flux that needs no current
        PhaseSet dead = all_phases;
        double calm_zero = 0;  ///< its zero sequence when that last moved
    };
    struct PartIndex {
        int element = 0, phase = 0;
    };
    /// An unknown of the iteration.
    struct Conductor {
        PartIndex index;
        KneeCurve::Point point;
        double open = 0;     ///< its flux or voltage if none of them conducted
        double applied = 0;  ///< the current that the solution already has
    };
    /// In the quick test, scaled so that the knee is 1.
    struct Watch {
        std::uint32_t from = 0, other = 0;  ///< `other` is `to` or `flux`, by the list
        double gain = 0, other_gain = 0;
    };

    Part& part(PartIndex index) { return states_[index.element].parts[index.phase]; }
    [[nodiscard]] ThreePhase reading(const Solution& solution, int element) const;
    template <class Read>
    bool below_knees(const Read& voltage, const Read& history) const;
    bool find_conductors(const Solution& solution);
    void couple_conductors(const Solution& solution);
    void iterate(const std::vector<ElementTap>& taps);
    void apply(const Solution& solution);
    void show_currents(const Solution& solution);
    void fall_asleep(const Discretisation& d);

    std::vector<State> states_;
    std::vector<PartIndex> recent_;  ///< those that have conducted in the last few steps
    double cycle_ = 0;
    double calm_for_ = 0;  ///< the seconds since any zero sequence of theirs moved
    bool dormant_ = false;
    std::vector<Watch> cores_, series_arresters_;
    std::vector<Watch> terminals_;  ///< one for each slot with cores or arresters to ground
    /// The most that a step adds to a scaled flux, while the terminals pass their test.
    double flux_rise_ = 0;
    mutable double flux_room_ = 0;  ///< the least that any scaled flux has left to its knee
    int failed_ = -1;

    std::vector<Conductor> conductors_;
    std::vector<double> coupling_;  ///< square: what each one's current takes from each one's y
    std::vector<double> jacobian_;  ///< with the right-hand side as a last column
};

}  // namespace gridwave
