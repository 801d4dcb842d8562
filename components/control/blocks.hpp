#pragma once

#include "components/parameter.hpp"
#include "engine/phasor.hpp"

// Control blocks. Each returns its output, and writes the rate of its state if it has one.

namespace gridwave {

/// Control laws that divide by a voltage take it as no less than this (pu), so that a start from
/// zero and a bolted fault stay finite.
inline constexpr double least_voltage = 0.05;

/// A cutoff in hertz as a corner in rad/s, which is 0 for a filter that is absent.
inline double corner_of(double cutoff) { return given(cutoff) ? two_pi * cutoff : 0; }
/// The same for a time constant.
inline double corner_of_lag(double seconds) { return seconds > 0 ? 1 / seconds : 0; }

template <class T>
T low_pass(const T& input, const T& corner, const T& state, T& rate) {
    rate = corner * (input - state);
    return select(corner > 0.0, state, input);
}

/// (1 + s·lead)/(1 + s·lag), where `high_gain` is lead/lag.
template <class T>
T lead_lag(const T& input, const T& high_gain, const T& corner, const T& state, T& rate) {
    const T lagged = low_pass(input, corner, state, rate);
    return lagged + high_gain * (input - lagged);
}

template <class T>
T clamp(const T& value, const T& low, const T& high) {
    return min(max(value, low), high);
}

/// A lag that does not wind up. It closes the last gap to a limit in a millisecond rather than
/// hitting it, which keeps the equations continuous for the step and for Newton's method.
template <class T>
T limited_lag(const T& input, const T& corner, const T& low, const T& high, const T& state,
              T& rate) {
    constexpr double approach = 1000;
    const T output = low_pass(input, corner, state, rate);
    const T limited = clamp(rate, approach * (low - state), approach * (high - state));
    rate = select(corner > 0.0, limited, rate);
    return clamp(output, low, high);
}

/// Shortens a vector that is longer than `limit`, keeping its direction.
template <class T>
Phasor<T> limit_magnitude(const Phasor<T>& z, const T& limit) {
    const auto over = norm(z) > square(limit);
    if (!any(over)) return z;
    return select(over, z * (limit / abs(z)), z);
}

/// The gains of a PI controller on a vector.
template <class T>
struct VectorPi {
    T kp;
    T ki;
    T unwind;  ///< ki/kp, the rate at which the integral gives back what a limit cuts off

    static VectorPi with(double kp, double ki) { return {kp, ki, kp > 0 ? ki / kp : 1000}; }
};

template <class T>
struct Limited {
    Phasor<T> output;
    Phasor<T> excess;  ///< what the limit has cut off
};

/// A PI controller with a feed-forward term, a limit on its output and back-calculation.
template <class T>
Limited<T> limited_pi(const VectorPi<T>& gains, const Phasor<T>& error, const Phasor<T>& forward,
                      const T& limit, const Phasor<T>& integral, Phasor<T>& rate) {
    const Phasor<T> wanted = gains.kp * error + integral + forward;
    const Phasor<T> output = limit_magnitude(wanted, limit);
    const Phasor<T> excess = wanted - output;
    rate = gains.ki * error - gains.unwind * excess;
    return {output, excess};
}

}  // namespace gridwave
