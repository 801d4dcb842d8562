#pragma once

#include "engine/lanes.hpp"
#include "engine/traced.hpp"

// base^exponent for a base that is not negative, in each type of number.

namespace gridwave {

inline double power_law(double base, double exponent) { return std::pow(base, exponent); }

inline Traced power_law(Traced base, Traced exponent) {
    return Traced::from(std::pow(base.value, exponent.value), base, exponent);
}

/// The usual exponents of 0, 1 and 2 call no library.
template <int N>
Lanes<N> power_law(const Lanes<N>& base, const Lanes<N>& exponent) {
    Lanes<N> result =
        select(exponent > 1.0, base * base, select(exponent > 0.0, base, Lanes<N>(1.0)));
    const Lanes<N> unusual = square(exponent * (exponent - 1.0) * (exponent - 2.0));
    if (!any(unusual > 0.0)) return result;
    for (int lane = 0; lane < N; ++lane) {
        if (unusual.v[lane] > 0) result.v[lane] = std::pow(base.v[lane], exponent.v[lane]);
    }
    return result;
}

}  // namespace gridwave
