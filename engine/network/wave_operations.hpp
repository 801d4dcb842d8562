#pragma once

#include "engine/network/factors.hpp"

// A wave's arithmetic on any space vector Z. A run and a gang share it, and so round alike.

namespace gridwave {

/// Where a wave's first end keeps a sample. The other end's follows it.
inline std::size_t place_of(const WaveOp& op, std::size_t sample) {
    return op.first_sample + 2 * (sample & op.mask);
}

/// The currents that will flow at the two ends in one travel time. `histories` are the wave's own.
template <class Z>
std::array<Z, 2> departing(const WaveOp& op, const Z* voltages, const Z* histories) {
    const auto [here, there] = ends(op.link, voltages);
    const Z first = next_history(op.transmission, histories[0], op.feed, here);
    const Z second = next_history(op.transmission, histories[1], op.feed, there);
    return {next_history(op.passed, second, op.reflected, first),
            next_history(op.passed, first, op.reflected, second)};
}

/// Sends the last solution as sample `newest`, and makes the histories those of a whole step later.
template <class Z>
std::array<Z, 2> advance_wave(const WaveOp& op, std::size_t newest, const Z* voltages, Z* histories,
                              Z* samples) {
    const std::array<Z, 2> sent = departing(op, voltages, histories);
    Z* place = samples + place_of(op, newest);
    const Z* later = samples + place_of(op, newest + 1 - op.whole_steps);
    const Z* earlier = samples + place_of(op, newest - op.whole_steps);
    const double later_weight = op.later_weight, earlier_weight = op.earlier_weight;
    place[0] = sent[0];
    place[1] = sent[1];
    const Z first = next_history(later_weight, later[0], earlier_weight, earlier[0]);
    const Z second = next_history(later_weight, later[1], earlier_weight, earlier[1]);
    histories[0] = first;
    histories[1] = second;
    return {first, second};
}

}  // namespace gridwave
