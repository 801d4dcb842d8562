#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

namespace gridwave {

template <class T>
struct PllKeys {
    T kp = Key{"pll.kp", Kind::number, 88.9, not_negative, "proportional gain", "rad/s per rad"};
    T ki = Key{"pll.ki", Kind::number, 3948, not_negative, "integral gain", "rad/s² per rad"};
    T cutoff = bypassable(
        Key{"pll.cutoff", Kind::frequency, absent, positive, "low-pass filter on its error"});
};

template <class T>
struct PllStates {
    T integral = Named{"pll_integral", "rad/s", "integral part of the PLL's frequency deviation"};
    T error = Named{"pll_error", "1", "filtered phase error of the PLL"};
};

/// A synchronous-frame PLL. `error` is Im u/|u| in its frame; returns its slip in rad/s.
template <class T>
T pll_slip(const PllKeys<T>& k, const T& corner, const T& error, const PllStates<T>& x,
           PllStates<T>& rate) {
    const T filtered = low_pass(error, corner, x.error, rate.error);
    // With nothing to lock to it would speed up for ever.
    constexpr double most_slip = 4000;
    rate.integral = select(x.integral * filtered > most_slip * max(filtered, -filtered), T(0.0),
                           k.ki * filtered);
    return k.kp * filtered + x.integral;
}

template <class T>
T phase_error(const Phasor<T>& u) {
    return u.im / max(abs(u), T(least_voltage));
}

}  // namespace gridwave
