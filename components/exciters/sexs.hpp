#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

// The simplified excitation system SEXS.

namespace gridwave {

template <class T>
struct ExciterKeys {
    T present = Key{"exciter", Kind::group, 0, any_value, "SEXS; without it the field is constant"};
    T gain = Key{"exciter.gain", Kind::number, 100, positive, "K", "pu per pu"};
    T ta = Key{"exciter.ta", Kind::time, 1, not_negative, "lead"};
    T tb = Key{"exciter.tb", Kind::time, 10, not_negative, "lag"};
    T te = Key{"exciter.te", Kind::time, 0.05, not_negative, "exciter's own lag"};
    T e_min = Key{"exciter.e_min", Kind::number, -5, any_value, "least field voltage", "pu"};
    T e_max = Key{"exciter.e_max", Kind::number, 6, any_value, "greatest field voltage", "pu"};
};

template <class T>
struct ExciterStates {
    T lag = Named{"exciter_lag", "1", "slow part of the voltage error"};
    T field = Named{"exciter_field", "1", "exciter's output"};
};

template <class T>
struct Exciter {
    T high_gain, lag_corner, field_corner;

    static Exciter with(const ExciterKeys<double>& k) {
        if (k.present == 0) return {0, 0, 0};
        return {k.ta * corner_of_lag(k.tb), corner_of_lag(k.tb), corner_of_lag(k.te)};
    }

    T field_voltage(const ExciterKeys<T>& k, const T& voltage_error, const ExciterStates<T>& x,
                    ExciterStates<T>& rate) const {
        const T shaped = lead_lag(voltage_error, high_gain, lag_corner, x.lag, rate.lag);
        return limited_lag(k.gain * shaped, field_corner, k.e_min, k.e_max, x.field, rate.field);
    }
};

inline std::optional<Problem> check_exciter(const ExciterKeys<double>& k) {
    if (k.e_min > k.e_max) return Problem{"exciter.e_min", "'e_min' is above 'e_max'"};
    if (k.ta > 0 && k.tb == 0) return Problem{"exciter.tb", "a lead 'ta' needs a lag 'tb'"};
    return std::nullopt;
}

}  // namespace gridwave
