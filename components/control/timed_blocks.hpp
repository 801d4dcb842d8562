#pragma once

#include "components/control/blocks.hpp"
#include "engine/block_type.hpp"

// The blocks of standard diagrams, with their time constants turned into what a step needs.

namespace gridwave {

/// (1 + s·lead)/(1 + s·lag).
template <class T>
struct LeadLag {
    T high_gain, corner;

    T operator()(const T& input, const T& state, T& rate) const {
        return lead_lag(input, high_gain, corner, state, rate);
    }
};

/// gain·s/(1 + s·lag).
template <class T>
struct Derivative {
    T high_gain, corner;

    T operator()(const T& input, const T& state, T& rate) const {
        rate = corner * (input - state);
        return high_gain * (input - state);
    }
};

/// Makes blocks that the explicit step keeps stable, whatever their time constants. A lag of 0 is
/// bypassed, and one that is shorter than two steps is lengthened to that.
struct Timing {
    double shortest;  ///< in seconds
    double approach;  ///< the rate at which a state closes on its limit
    double base_frequency;

    /// An analysis has no step, and takes the default one.
    explicit Timing(const BlockSetting& setting)
        : shortest(2 * (setting.step > 0 ? setting.step : 50e-6)),
          approach(min(limit_approach, 1 / shortest)),
          base_frequency(setting.omega / two_pi) {}

    [[nodiscard]] double corner(double lag) const { return lag > 0 ? kept_corner(lag) : 0; }
    /// For a lag that cannot be bypassed. Feedback around it speeds it up by 1 + `loop_gain`.
    [[nodiscard]] double kept_corner(double lag, double loop_gain = 0) const {
        return 1 / max(lag, shortest * (1 + std::abs(loop_gain)));
    }
    [[nodiscard]] LeadLag<double> lead_lag(double lead, double lag) const {
        return {lag > 0 ? 1 + (lead - lag) * corner(lag) : 1, corner(lag)};
    }
    /// Without a gain or a lag it gives nothing.
    [[nodiscard]] Derivative<double> derivative(double gain, double lag) const {
        return {gain * corner(lag), gain != 0 ? corner(lag) : 0};
    }
};

/// A limit on a rate.
template <class T>
T limited_rate(const T& rate, const T& fall, const T& rise) {
    return clamp(rate, fall, rise);
}

/// No rate is at its limit near a steady state, and the search for one would stick there. So the
/// analyses keep only a limit that blocks a direction, and a trace of the rate if both are blocked.
inline double limited_rate(double rate, double fall, double rise) {
    if (fall == 0 && rise == 0) return 1e-6 * rate;
    return clamp(rate, fall < 0 ? -unbounded : fall, rise > 0 ? unbounded : rise);
}

/// Rises from 0 at `from` to 1 at `from + width`: a switch, made continuous.
template <class T>
T ramp_past(const T& input, const T& from, double width) {
    return clamp((input - from) * (1 / width), T(0.0), T(1.0));
}

}  // namespace gridwave
