#pragma once

#include <array>

#include "engine/phasor.hpp"

// Changes of reference frame. They keep amplitudes, and the q axis leads the d axis.

namespace gridwave {

/// α + jβ of three phase values. Their zero sequence is dropped.
template <class T>
Phasor<T> clarke(const T& a, const T& b, const T& c) {
    return {(2.0 * a - b - c) * (1.0 / 3), (b - c) * (1 / std::numbers::sqrt3)};
}

template <class T>
std::array<T, 3> inverse_clarke(const Phasor<T>& z) {
    const T across = z.im * (std::numbers::sqrt3 / 2);
    return {z.re, across - 0.5 * z.re, -across - 0.5 * z.re};
}

/// d + jq in the frame that is `angle` ahead of the vector's own.
template <class T>
Phasor<T> park(const Phasor<T>& z, const T& angle) {
    return z * conj(cis(angle));
}

template <class T>
Phasor<T> inverse_park(const Phasor<T>& dq, const T& angle) {
    return dq * cis(angle);
}

}  // namespace gridwave
