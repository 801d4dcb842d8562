#pragma once

#include <span>

#include "components/parameter.hpp"
#include "engine/phasor.hpp"

// Control blocks. Each returns its output, and writes the rate of its state if it has one. C++
// models call them with numbers and lanes, and users' equations with symbols that record the
// arithmetic.

namespace gridwave {

/// Control laws that divide by a voltage take it as no less than this (pu), so that a start from
/// zero and a bolted fault stay finite.
inline constexpr double least_voltage = 0.05;

/// A state closes the last gap to its limit at this rate (1/s) rather than hitting it, which keeps
/// the equations continuous for the step and for Newton's method.
inline constexpr double limit_approach = 1000;

/// A cutoff in hertz as a corner in rad/s, which is 0 for a filter that is absent.
inline double corner_of(double cutoff) { return given(cutoff) ? two_pi * cutoff : 0; }
/// The same for a time constant.
template <class T>
T corner_of_lag(const T& seconds) {
    return select(seconds > 0.0, 1.0 / seconds, T(0.0));
}

/// 1/(1 + s/corner). A corner of 0 passes the input.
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

/// s/(s + corner). A corner of 0 passes the input.
template <class T>
T washout(const T& input, const T& corner, const T& state, T& rate) {
    rate = corner * (input - state);
    return select(corner > 0.0, input - state, input);
}

/// With D = s² + 2ζω·s + ω², these are ω²/D, 2ζω·s/D and s²/D. A notch is the input less `band`.
template <class T>
struct SecondOrder {
    T low, band, high;
};

template <class T>
struct SecondOrderStates {
    T value;
    T slope;  ///< the rate of `value`, over ω
};

template <class T>
SecondOrder<T> second_order(const T& input, const T& omega, const T& zeta,
                            const SecondOrderStates<T>& x, SecondOrderStates<T>& rate) {
    const T band = 2.0 * zeta * x.slope;
    const T high = input - x.value - band;
    rate = {omega * x.slope, omega * high};
    return {x.value, band, high};
}

/// A limiter. The diagrams' high-value gate is `max`, and their low-value gate `min`.
template <class T>
T clamp(const T& value, const T& low, const T& high) {
    return min(max(value, low), high);
}

/// Zero from `low` to `high`, and the distance from that band outside it.
template <class T>
T deadband(const T& input, const T& low, const T& high) {
    return input - clamp(input, low, high);
}

template <class T>
struct TablePoint {
    T x, y;
};

/// Straight lines between points of rising x, and level beyond the first and the last.
template <class T>
T table(const T& input, std::span<const TablePoint<T>> points) {
    T output = points[0].y;
    for (std::size_t k = 1; k < points.size(); ++k) {
        const TablePoint<T>&from = points[k - 1], &to = points[k];
        output = output + (to.y - from.y) / (to.x - from.x) * (clamp(input, from.x, to.x) - from.x);
    }
    return output;
}

/// 1/s, whose state stops at a limit and so does not wind up.
template <class T>
T limited_integrator(const T& input, const T& low, const T& high, const T& state, T& rate,
                     const T& approach = limit_approach) {
    rate = clamp(input, approach * (low - state), approach * (high - state));
    return clamp(state, low, high);
}

/// A lag that does not wind up.
template <class T>
T limited_lag(const T& input, const T& corner, const T& low, const T& high, const T& state, T& rate,
              const T& approach = limit_approach) {
    const T output = low_pass(input, corner, state, rate);
    const T limited = clamp(rate, approach * (low - state), approach * (high - state));
    rate = select(corner > 0.0, limited, rate);
    return clamp(output, low, high);
}

/// kp + ki/s with limits on the output. The integral stops while it would push further into one.
template <class T>
T non_windup_pi(const T& error, const T& kp, const T& ki, const T& low, const T& high,
                const T& integral, T& rate, const T& approach = limit_approach) {
    const T wanted = kp * error + integral;
    rate = clamp(ki * error, min(approach * (low - wanted), T(0.0)),
                 max(approach * (high - wanted), T(0.0)));
    return clamp(wanted, low, high);
}

/// Follows the input with a lag of 1/`approach`, at a rate between `fall` (negative) and `rise`.
template <class T>
T rate_limit(const T& input, const T& fall, const T& rise, const T& state, T& rate,
             const T& approach = limit_approach) {
    rate = clamp(approach * (input - state), fall, rise);
    return state;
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

    static VectorPi with(const T& kp, const T& ki) {
        return {kp, ki, select(kp > 0.0, ki / kp, T(limit_approach))};
    }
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
