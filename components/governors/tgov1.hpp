#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

// The steam governor and turbine TGOV1.

namespace gridwave {

template <class T, KeyPlace Place = KeyPlace::in_group>
struct GovernorKeys {
    T droop =
        Key{placed(Place, "governor.droop"), Kind::number, 0.05, positive, "R", "pu f per pu P"};
    T t1 =
        bypassable(Key{placed(Place, "governor.t1"), Kind::time, 0.5, not_negative, "valve's lag"});
    T t2 = Key{placed(Place, "governor.t2"), Kind::time, 2.1, not_negative, "turbine's lead"};
    T t3 =
        bypassable(Key{placed(Place, "governor.t3"), Kind::time, 7, not_negative, "turbine's lag"});
    T p_min = Key{placed(Place, "governor.p_min"), Kind::active_power, absent, any_value,
                  "valve's lower limit"};
    T p_max = Key{placed(Place, "governor.p_max"), Kind::active_power, absent, any_value,
                  "valve's upper limit"};
    T damping = Key{
        placed(Place, "governor.damping"), Kind::number, 0, not_negative, "Dt", "pu P per pu f"};
};

template <class T>
struct GovernorStates {
    T valve = Named{"valve", "pu", "governor's valve position"};
    T reheat = Named{"reheat", "pu", "slow part of the turbine's power"};
};

template <class T>
struct Governor {
    T gain, valve_corner, low, high, high_gain, turbine_corner, damping;

    static Governor none() { return {0, 0, -unbounded, unbounded, 0, 0, 0}; }
    template <KeyPlace Place>
    static Governor with(const GovernorKeys<double, Place>& k) {
        return {1 / k.droop,
                corner_of_lag(k.t1),
                given_or(k.p_min, -unbounded),
                given_or(k.p_max, unbounded),
                k.t2 * corner_of_lag(k.t3),
                corner_of_lag(k.t3),
                k.damping};
    }

    T power(const T& p_ref, const T& speed_deviation, const GovernorStates<T>& x,
            GovernorStates<T>& rate) const {
        const T valve = limited_lag(p_ref - gain * speed_deviation, valve_corner, low, high,
                                    x.valve, rate.valve);
        return lead_lag(valve, high_gain, turbine_corner, x.reheat, rate.reheat) -
               damping * speed_deviation;
    }
};

template <KeyPlace Place>
std::optional<Problem> check_governor(const GovernorKeys<double, Place>& k) {
    if (k.p_min > k.p_max)
        return Problem{placed(Place, "governor.p_min"), "'p_min' is above 'p_max'"};
    if (k.t2 > 0 && k.t3 == 0)
        return Problem{placed(Place, "governor.t3"), "a lead 't2' needs a lag 't3'"};
    return std::nullopt;
}

}  // namespace gridwave
