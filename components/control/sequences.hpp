#pragma once

#include <array>

#include "components/control/blocks.hpp"

// The two sequences of a vector in a frame that turns with the positive one. The negative sequence
// turns backward in that frame, at twice its speed.

namespace gridwave {

template <class T>
struct Sequences {
    Phasor<T> positive, negative;
};

/// Two complex filters that each take in what neither explains: the decoupled double frame of
/// Rodríguez and others, written in one frame. `speed` is that frame's, in rad/s. The estimates
/// are the states, which settle with the time constant 1/`corner` while that is well above 1/speed.
template <class T>
void split_sequences(const Phasor<T>& input, const T& speed, const T& corner, const Sequences<T>& x,
                     Sequences<T>& rate) {
    rate.positive = corner * (input - x.positive - x.negative);
    rate.negative = rate.positive - times_j(x.negative) * (2.0 * speed);
}

/// The phasors of the three phases, each turned so that their positive sequences coincide. Their
/// lengths are the phases' peaks. `frame` is the frame's direction in the αβ plane.
template <class T>
std::array<Phasor<T>, 3> phase_phasors(const Sequences<T>& z, const Phasor<T>& frame) {
    const Phasor<T> a = conj(z.negative * frame * frame);
    const Phasor<T> middle = z.positive - a * 0.5, across = times_j(a) * (std::numbers::sqrt3 / 2);
    return {z.positive + a, middle - across, middle + across};
}

}  // namespace gridwave
