#pragma once

#include <cstdint>
#include <span>

#include "engine/network/companion.hpp"
#include "engine/network/topology.hpp"
#include "engine/sparse_lu.hpp"

namespace gridwave {

/// How to read a path from the flat arrays: i = conductance·u + weight·history.
struct PathTap {
    std::uint32_t from = 0, to = 0, history = 0;
    double conductance = 0;
    double weight = 0;
    Complex ratio = 1;
    double r = 0, l = 0, c = 0, bypass = 0;  ///< as they were when it was discretised

    [[nodiscard]] Complex voltage(const Complex* v) const {
        const Phasor<double> turned = to_phasor(ratio) * to_phasor(v[from]);
        return to_complex(turned) - v[to];
    }
    [[nodiscard]] Complex current(const Complex* v, const Complex* histories) const {
        return conductance * voltage(v) + weight * histories[history];
    }
};

// The step's work, as lists of operations on the arrays.

/// Two slots, each doubled, which lets an address scale it for free.
struct Link {
    std::uint32_t twice_first, twice_second;

    static Link between(std::uint32_t a, std::uint32_t b) { return {2 * a, 2 * b}; }
    [[nodiscard]] int first() const { return static_cast<int>(twice_first / 2); }
    [[nodiscard]] int second() const { return static_cast<int>(twice_second / 2); }
    bool operator==(const Link&) const = default;
};

struct Unity {
    bool operator==(const Unity&) const = default;
};

struct ShuntOp {
    std::uint32_t slot;
    double keep, feed;
    bool operator==(const ShuntOp&) const = default;
};

template <class Ratio>
struct SeriesOp {
    Link link;  ///< from, to
    double keep, feed;
    [[no_unique_address]] Ratio ratio;
    bool operator==(const SeriesOp&) const = default;
};

/// x[later] −= factor·x[earlier] on the way forward, and the adjoint on the way back.
template <class Factor>
struct EliminationOp {
    Link link;  ///< later, earlier
    Factor factor;
    bool operator==(const EliminationOp&) const = default;
};

/// A wave's constants. Its ring holds both ends' values for each of `mask` + 1 samples.
struct WaveOp {
    Link link;
    std::uint32_t first_sample = 0, mask = 0, whole_steps = 0;
    std::uint32_t index = 0;  ///< among this sequence's waves
    /// An end sends transmission·history + feed·v, of which a part passes and a part comes back.
    double transmission = 0, feed = 0, passed = 0, reflected = 0;
    double later_weight = 0, earlier_weight = 0;  ///< of the samples around its travel time
    int branch = 0;
    bool operator==(const WaveOp&) const = default;
};

/// One of the two lists is empty: a network without phase shifts stays real.
struct Eliminations {
    std::vector<EliminationOp<double>> real;
    std::vector<EliminationOp<Complex>> complex;
    bool operator==(const Eliminations&) const = default;
};

/// The work of one thread.
struct Half {
    int begin = 0, end = 0;  ///< its slots
    std::vector<ShuntOp> shunts;
    std::vector<SeriesOp<Unity>> series;
    std::vector<SeriesOp<double>> tapped;
    std::vector<SeriesOp<Complex>> shifters;
    int first_history = 0;   ///< those four lists' histories follow one another from here
    Eliminations couplings;  ///< from driven slots into their neighbours' right-hand sides
    Eliminations eliminations;
    std::vector<WaveOp> waves;
    int first_wave_history = 0;  ///< each has two
    bool operator==(const Half&) const = default;
};

/// One sequence network under one rule, factorised and laid out for stepping.
///
/// A voltage array holds the topology's slots, ground, and a shadow of the trunk
/// on which the second half works. A history array starts with two layers of one entry a slot:
/// all of the slot's capacitance, and one other path to ground. It ends with the waves' histories,
/// and the currents that elements draw beyond their knees.
struct SequenceNetwork {
    /// Throws SolveError if the matrix is singular.
    SequenceNetwork(const Circuit& circuit, const Topology& topology, Sequence sequence,
                    const Rule& rule);

    int size = 0;
    int trunk_begin = 0;
    int shadow_begin = 0;
    int voltage_count = 0;
    int second_layer = 0;  ///< where it begins, which is on a cache line
    int first_wave_history = 0, first_excess_history = 0;
    int history_count = 0;
    std::vector<PathTap> taps;       ///< by branch
    double capacitor_keep = 0;       ///< of the first layer, where it is the same for all
    std::vector<double> layer_keep;  ///< of the second layer
    std::vector<double> layer_feed;  ///< of both
    std::vector<double> inverse_diagonal;
    std::array<Half, 2> halves;
    Eliminations trunk;
    std::vector<int> unknown_trunk_slots, driven_slots;
    /// Driven slots with capacitance, and that capacitance.
    std::vector<std::pair<int, double>> stiff_capacitors;
    /// The nodal matrix, with a 1 on the diagonal and nothing else for driven slots.
    std::vector<Entry<Complex>> matrix;
    std::uint32_t wave_samples = 0;  ///< in all rings
    double share_of_step = 1;        ///< the rule's step, in those of the waves
    bool trapezoidal = true;

    [[nodiscard]] bool split() const { return halves[0].end < size; }
    /// Whether the kernels do the same with both.
    [[nodiscard]] bool steps_like(const SequenceNetwork& other) const {
        return halves == other.halves && trunk == other.trunk && layer_keep == other.layer_keep &&
               layer_feed == other.layer_feed && inverse_diagonal == other.inverse_diagonal &&
               driven_slots == other.driven_slots && history_count == other.history_count;
    }
};

}  // namespace gridwave
