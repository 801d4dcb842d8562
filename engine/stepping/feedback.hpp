#pragma once

#include "engine/circuit.hpp"
#include "engine/lanes.hpp"

// A controller that sets a voltage from the current it drives acts as an impedance. The step
// extrapolates that voltage, and these two remedies keep the result stable. docs/method.md derives
// them.

namespace gridwave {

/// An inductor with the least bypass that keeps it passive, at every frequency, in series with any
/// extrapolated impedance up to `feedback`. Its impedance at `omega` stays as it was.
inline Path passive_with(Path inductor, Complex feedback, double step, double omega) {
    const double r = feedback.real();
    const double worst = (r > 0 ? 0.5 * r : -4 * r) + 2.6 * std::abs(feedback.imag());
    if (worst == 0 || step == 0) return inductor;
    // Rounding up to a power of two lets a sweep or a ramp of a gain keep one matrix.
    const double bypass = std::exp2(std::ceil(std::log2(worst))) * square(step / (2 * inductor.l));
    const Complex series = 1.0 / (inductor.admittance_at(Complex{0, omega}) - bypass);
    if (series.real() > 0) {
        inductor.r = series.real();
        inductor.l = series.imag() / omega;
    }
    inductor.bypass = bypass;
    return inductor;
}

/// Solves e = voltage(e) from a guess by Aitken's relaxation, in the lanes where `wanted` is 1.
/// Each lane stops by itself, so its bits do not depend on the others.
template <class T, class Voltage>
Phasor<T> consistent_voltage(Phasor<T> e, const T& wanted, const Voltage& voltage) {
    constexpr int most_rounds = 24;
    constexpr double solved = 1e-9, least_relaxation = 0.01;
    T relaxation = 1.0;
    Phasor<T> miss = voltage(e) - e;
    for (int round = 0; round < most_rounds; ++round) {
        const auto open = wanted * norm(miss) > square(solved);
        if (!any(open)) break;
        e = select(open, e + relaxation * miss, e);
        const Phasor<T> next = voltage(e) - e, gain = miss - next;
        relaxation =
            relaxation * (miss * conj(gain)).re / max(norm(gain), T(square(solved) * 1e-6));
        relaxation = min(max(relaxation, T(least_relaxation)), T(1.0));
        miss = select(open, next, miss);
    }
    return e;
}

}  // namespace gridwave
