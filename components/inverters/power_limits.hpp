#pragma once

#include "components/control/blocks.hpp"
#include "components/generating_unit.hpp"
#include "components/wecc/settings.hpp"

// Limits on the power that an inverter delivers to its bus.

namespace gridwave {

template <class T>
struct PowerLimitKeys {
    T present = Key{"limits", Kind::group, 0, any_value, "limits the power into its bus"};
    T p_min = Key{"limits.p_min", Kind::active_power, absent, any_value, "least active power"};
    T p_max = Key{"limits.p_max", Kind::active_power, absent, any_value, "most active power"};
    T q_min = Key{"limits.q_min", Kind::reactive_power, absent, any_value, "least reactive power"};
    T q_max = Key{"limits.q_max", Kind::reactive_power, absent, any_value, "most reactive power"};
};

inline constexpr Key limit_gain_key{"limits.gain", Kind::number, 1, positive,
                                    "multiplies the gains that hold these limits"};

std::optional<Problem> check_power_limits(const PowerLimitKeys<double>& limits);
std::optional<Problem> beyond_power_limits(const PowerLimitKeys<double>& limits,
                                           const Output& output);

/// The limits as numbers that are infinite where there is none.
template <class T>
struct PowerBounds {
    Phasor<T> low, high;

    [[nodiscard]] Phasor<T> clamped(const Phasor<T>& power) const {
        return {clamp(power.re, low.re, high.re), clamp(power.im, low.im, high.im)};
    }
};

/// Behind an open breaker there are none, since nothing could meet them.
PowerBounds<double> power_bounds(const PowerLimitKeys<double>& limits,
                                 const UnitKeys<double>& unit);

template <class T>
struct OverloadStates {
    Phasor<T> integral{Named{"p_limit_integral", "pu", "integral part of the excess of P"},
                       Named{"q_limit_integral", "pu", "the same for Q"}};
};

/// A unit that forms a voltage cannot just clamp its order. As in REGFM_A1, a PI on the excess of
/// P lowers its speed, and one on the excess of Q its voltage.
template <class T>
struct OverloadControl {
    struct Axis {
        T kp;
        T corner;  ///< ki/kp
        T most;    ///< of the output

        /// One state serves both limits: beyond one it integrates the excess, and between them it
        /// dies away and has no effect.
        T relief(const T& power, const T& low, const T& high, const T& integral, T& rate) const {
            const T output = clamp(kp * deadband(power + integral, low, high), -most, most);
            rate = corner * (output / kp - integral);
            return output;
        }
    };

    PowerBounds<T> bounds;
    Axis p, q;

    /// What to take from the speed, in rad/s, and from the voltage's order.
    Phasor<T> relief(const Phasor<T>& power, const OverloadStates<T>& x,
                     OverloadStates<T>& rate) const {
        return {p.relief(power.re, bounds.low.re, bounds.high.re, x.integral.re, rate.integral.re),
                q.relief(power.im, bounds.low.im, bounds.high.im, x.integral.im, rate.integral.im)};
    }
};

/// An overloaded island loses this share of its frequency at most, which a run reports.
inline constexpr double most_speed_relief = 0.15;

/// While a dispatch is being solved, a bounded relief would let it push through a limit.
inline double most_relief(double most, const UnitKeys<double>& unit) {
    return dispatch_of(unit).stated() ? unbounded : most;
}

}  // namespace gridwave
