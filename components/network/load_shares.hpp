#pragma once

#include "components/control/blocks.hpp"
#include "components/control/power_law.hpp"
#include "components/declare.hpp"

// A load with shares is an admittance that follows its measured voltage. The network holds the
// largest admittance that it can have, and a voltage at its star point opposes a part c of the
// terminal's. So it stores no more than an impedance does, and has nothing to feed a dead bus with.
//
// The step extrapolates that voltage by H = 2/z − 1/z², whose real part is at most 3/2. With c from
// 0 to 2/3, the load is therefore passive at every frequency, whatever the network is.

namespace gridwave {

/// The largest c that keeps it passive. A capacitor in series lowers that, by the number of its
/// time constants in a step.
inline double most_opposed(double step_over_rc) {
    const double margin = step_over_rc > 0 ? 0.99 : 1;
    return margin / (1 + square(1 + step_over_rc) / (2 + step_over_rc));
}
/// So a capacitor must have this much resistance, and a time constant of this many steps.
inline constexpr double least_p_over_capacitive_q = 0.08, least_capacitive_steps = 4;

template <class T>
struct ShareKeys {
    T stated = Key{"shares", Kind::group, 0, any_value,
                   "the parts of `p` and `q` that are not an impedance"};
    T power = Key{"shares.power", Kind::number, 0, fraction, "part that draws constant power"};
    T current =
        Key{"shares.current", Kind::number, 0, fraction, "part that draws constant current"};
    T exponent = Key{"shares.exponent",
                     Kind::number,
                     2,
                     {0, 6},
                     "the rest draws power as the voltage to this exponent"};
    T frequency = Key{"shares.frequency",
                      Kind::number,
                      absent,
                      {-5, 5},
                      "change of the whole load's power with frequency",
                      "pu per pu"};
    T v_min =
        Key{"shares.v_min", Kind::voltage, 0.7, {0.7, 1}, "below it, the load is an impedance"};
    T lag = Key{"shares.lag",
                Kind::time,
                0.02,
                {0.005, unbounded},
                "time constant with which it follows the voltage"};
};

inline std::optional<Problem> check_shares(const ShareKeys<double>& k) {
    if (k.power + k.current <= 1 + 1e-9) return std::nullopt;
    return Problem{"shares",
                   "'shares.power' and 'shares.current' add up to more than 1; lower one"};
}

template <class T>
struct ShareStates {
    T theta = Named{"theta", "rad", "angle that follows its voltage's", StateRole::angle};
    T voltage = Named{"measured_voltage", "pu", "magnitude of that voltage, after the lag"};
    T frequency = Named{"measured_frequency", "1", "its frequency minus 1 pu"};
};

/// The corner (rad/s) of both lags in its measurement of frequency.
inline constexpr double frequency_corner = 50;

inline ShareStates<double> settled_shares(Complex u, double slip, double per_omega) {
    const double behind = std::asin(clamp(slip / frequency_corner, -1.0, 1.0));
    return {arg(u) - behind, u == 0.0 ? 1 : abs(u), slip * per_omega};
}

template <class T>
struct ShareLaw {
    T largest;  ///< admittance, as a multiple of that at 1 pu
    T per_largest;
    T most;  ///< of c
    T corner;
    T per_frequency;
    T rest_is_held;  ///< 1 if the third share does not follow the frequency as its impedance does
    Phasor<T> natural;  ///< how that impedance's admittance changes with frequency, in pu per pu

    /// The frequency counts up to this deviation (pu), and the law holds up to this voltage.
    static constexpr double widest_deviation = 0.1, highest_voltage = 1.2;
    /// A bus below this is dead, and the load waits to draw its power at 1 pu.
    static constexpr double dead = 0.01;

    /// The admittances of the first two shares together, and of the rest.
    static std::pair<T, T> admittances(const ShareKeys<T>& k, const T& measured) {
        const T v = max(measured, k.v_min), per_v = 1.0 / v;
        return {(k.power * per_v + k.current) * per_v,
                (1.0 - k.power - k.current) * power_law(v, k.exponent) * square(per_v)};
    }

    static ShareLaw with(const ShareKeys<double>& k, Complex natural, double step_over_rc) {
        const auto whole = [&](double v) {
            return admittances(k, v).first + admittances(k, v).second;
        };
        const double per_frequency = given_or(k.frequency, 0);
        // The room that cancelling `natural` needs is there only above `v_min`, which is enough.
        const double room = given(k.frequency)
                                ? std::abs(per_frequency - natural.real()) * widest_deviation / 2
                                : 0;
        const double largest = max(whole(k.v_min), max(whole(highest_voltage), 1 + room));
        return {largest,           1 / largest,   most_opposed(step_over_rc),
                1 / k.lag,         per_frequency, given(k.frequency) ? 1.0 : 0.0,
                to_phasor(natural)};
    }

    /// The rates of the states, from the voltage in the load's own frame.
    ShareStates<T> measure(const Phasor<T>& u, const T& per_omega, const ShareStates<T>& x) const {
        const T v = abs(u);
        const T slip = frequency_corner * u.im / max(v, T(least_voltage));
        return {slip, corner * (max(v, 1.0 - v * (1 / dead)) - x.voltage),
                frequency_corner * (slip * per_omega - x.frequency)};
    }

    /// The part c of the terminal's voltage that the star point takes.
    Phasor<T> opposed(const ShareKeys<T>& k, const T& voltage, const T& frequency) const {
        const auto [held, rest] = admittances(k, voltage);
        const T deviation = clamp(frequency, T(-widest_deviation), T(widest_deviation));
        const Phasor<T> cancelled = natural * (deviation * (held + rest_is_held * rest));
        const T scale = (1.0 + per_frequency * deviation) * per_largest;
        const T real = clamp(1.0 - scale * (held + rest - cancelled.re), T(0.0), most);
        return {real, clamp(scale * cancelled.im, -0.2 * real, 0.2 * real)};
    }
};

}  // namespace gridwave
