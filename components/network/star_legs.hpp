#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

namespace gridwave {

/// The impedances between the windings 1-2, 2-3 and 3-1 of a transformer.
using WindingPairs = std::array<std::complex<double>, 3>;
/// Those from each winding to the centre of the equivalent star.
using StarLegs = std::array<std::complex<double>, 3>;

inline StarLegs star_legs(const WindingPairs& z) {
    return {(z[0] + z[2] - z[1]) / 2.0, (z[1] + z[0] - z[2]) / 2.0, (z[2] + z[1] - z[0]) / 2.0};
}

inline WindingPairs winding_pairs(const StarLegs& z) {
    return {z[0] + z[1], z[1] + z[2], z[2] + z[0]};
}

inline std::array<double, 3> resistances_of(const WindingPairs& z) {
    return {z[0].real(), z[1].real(), z[2].real()};
}

inline std::array<double, 3> reactances_of(const WindingPairs& z) {
    return {z[0].imag(), z[1].imag(), z[2].imag()};
}

/// Three such resistances or reactances are passive if their square roots can be the sides of a
/// triangle. This is the share by which the longest side could still grow.
inline double passivity_margin(std::array<double, 3> pairs) {
    std::ranges::sort(pairs);
    if (pairs[0] < 0) return -1;
    return pairs[2] == 0 ? 0
                         : (std::sqrt(pairs[0]) + std::sqrt(pairs[1])) / std::sqrt(pairs[2]) - 1;
}

}  // namespace gridwave
