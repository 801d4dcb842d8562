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
    double r = 0, l = 0, c = 0;  ///< as they were when it was discretised

    [[nodiscard]] Complex voltage(const Complex* v) const {
        const Phasor<double> turned = to_phasor(ratio) * to_phasor(v[from]);
        return to_complex(turned) - v[to];
    }
    [[nodiscard]] Complex current(const Complex* v, const Complex* histories) const {
        return conductance * voltage(v) + weight * histories[history];
    }
};

// The step's work, as lists of operations on the arrays.

struct ShuntOp {
    std::uint32_t slot;
    double keep, feed;
};

template <class Ratio>
struct SeriesOp {
    std::uint32_t from, to;
    double keep, feed;
    Ratio ratio;
};

/// x[later] −= factor·x[earlier] on the way forward, and the adjoint on the way back.
template <class Factor>
struct EliminationOp {
    std::uint32_t later, earlier;
    Factor factor;
};

/// One of the two lists is empty: a network without phase shifts stays real.
struct Eliminations {
    std::vector<EliminationOp<double>> real;
    std::vector<EliminationOp<Complex>> complex;
};

/// The work of one thread.
struct Half {
    int begin = 0, end = 0;  ///< its slots
    std::vector<ShuntOp> shunts;
    std::vector<SeriesOp<double>> series;
    std::vector<SeriesOp<Complex>> shifters;
    int first_history = 0;   ///< those three lists' histories follow one another from here
    Eliminations couplings;  ///< from driven slots into their neighbours' right-hand sides
    Eliminations eliminations;
};

/// One sequence network under one rule, factorised and laid out for stepping.
///
/// A voltage array holds the topology's slots, ground, a slot for waste, and a shadow of the trunk
/// on which the second half works. A history array starts with two layers of one entry a slot:
/// all of the slot's capacitance, and one other path to ground.
struct SequenceNetwork {
    /// Throws SolveError if the matrix is singular.
    SequenceNetwork(const Circuit& circuit, const Topology& topology, Sequence sequence,
                    const Rule& rule);

    int size = 0;
    int trunk_begin = 0;
    int shadow_begin = 0;
    int voltage_count = 0;
    int history_count = 0;
    std::vector<PathTap> taps;  ///< by branch
    /// Both layers' coefficients, each twice, so that they line up with α and β.
    std::vector<Complex> layer_keep, layer_feed, inverse_diagonal;
    std::array<Half, 2> halves;
    Eliminations trunk;
    std::vector<int> unknown_trunk_slots, driven_slots;
    /// Driven slots with capacitance, and that capacitance.
    std::vector<std::pair<int, double>> stiff_capacitors;
    /// The nodal matrix, with a 1 on the diagonal and nothing else for driven slots.
    std::vector<Entry<Complex>> matrix;

    [[nodiscard]] int waste_slot() const { return size + 1; }
};

}  // namespace gridwave
