#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

// The simplified excitation system SEXS.

namespace gridwave {

template <class T, KeyPlace Place = KeyPlace::in_group>
struct ExciterKeys {
    T gain = Key{placed(Place, "exciter.gain"), Kind::number, 100, positive, "K", "pu per pu"};
    T ta = Key{placed(Place, "exciter.ta"), Kind::time, 1, not_negative, "lead"};
    T tb = bypassable(Key{placed(Place, "exciter.tb"), Kind::time, 10, not_negative, "lag"});
    T te = bypassable(
        Key{placed(Place, "exciter.te"), Kind::time, 0.05, not_negative, "exciter's own lag"});
    T e_min = Key{placed(Place, "exciter.e_min"), Kind::number, -5, any_value,
                  "least field voltage",          "pu"};
    T e_max = Key{placed(Place, "exciter.e_max"), Kind::number, 6, any_value,
                  "greatest field voltage",       "pu"};
};

template <class T>
struct ExciterStates {
    T lag = Named{"exciter_lag", "1", "slow part of the voltage error"};
    T field = Named{"exciter_field", "1", "exciter's output"};
};

template <class T>
struct Exciter {
    T high_gain, lag_corner, field_corner;

    static Exciter none() { return {0, 0, 0}; }
    template <KeyPlace Place>
    static Exciter with(const ExciterKeys<double, Place>& k) {
        return {k.ta * corner_of_lag(k.tb), corner_of_lag(k.tb), corner_of_lag(k.te)};
    }

    template <KeyPlace Place>
    T field_voltage(const ExciterKeys<T, Place>& k, const T& voltage_error,
                    const ExciterStates<T>& x, ExciterStates<T>& rate) const {
        const T shaped = lead_lag(voltage_error, high_gain, lag_corner, x.lag, rate.lag);
        return limited_lag(k.gain * shaped, field_corner, k.e_min, k.e_max, x.field, rate.field);
    }
};

template <KeyPlace Place>
std::optional<Problem> check_exciter(const ExciterKeys<double, Place>& k) {
    if (k.e_min > k.e_max)
        return Problem{placed(Place, "exciter.e_min"), "'e_min' is above 'e_max'"};
    if (k.ta > 0 && k.tb == 0)
        return Problem{placed(Place, "exciter.tb"), "a lead 'ta' needs a lag 'tb'"};
    return std::nullopt;
}

}  // namespace gridwave
