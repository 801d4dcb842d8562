#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"
#include "engine/lanes.hpp"

// Saturation as the standard machine models have it: the iron takes more magnetising current, by
// the share Se of a flux, and the subtransient reactances stay as they are.

namespace gridwave {

/// In the order of the key's choices.
enum class SaturationModel { genrou, genroe, gensal, gensae };

template <class T>
struct SaturationKeys {
    T model = fixed_key("saturation", Kind::choice, 0, any_value,
                        "the standard model that says how `s10` and `s12` act",
                        "genrou genroe gensal gensae");
    T s10 = Key{"s10", Kind::number, 0, not_negative,
                "S(1.0): the share by which the open-circuit field current at 1 pu exceeds the "
                "air-gap line's"};
    T s12 = Key{"s12", Kind::number, 0, not_negative, "S(1.2): the same at 1.2 pu"};
};

inline bool is_exponential(const SaturationKeys<double>& k) {
    const auto model = static_cast<SaturationModel>(k.model);
    return model == SaturationModel::genroe || model == SaturationModel::gensae;
}

inline std::optional<Problem> check_saturation(const SaturationKeys<double>& k) {
    if (k.s10 > 0 && k.s12 <= k.s10) return Problem{"s10", "'s12' must be greater than 's10'"};
    if (k.s10 == 0 && k.s12 > 0 && is_exponential(k)) {
        return Problem{"s12", "exponential saturation needs a positive 's10' too"};
    }
    return std::nullopt;
}

/// Quadratic, Se = gain·(ψ − knee)²/ψ, or exponential, Se = factor·ψ^exponent.
template <class T>
struct FluxSaturation {
    T present;
    T gain, knee, factor, exponent;
    T of_transient_flux;  ///< 1 for GENSAL, in which only E′q saturates

    static FluxSaturation with(const SaturationKeys<double>& k) {
        const double transient = static_cast<SaturationModel>(k.model) == SaturationModel::gensal;
        if (!(k.s12 > k.s10)) return {0, 0, 0, 0, 0, transient};
        if (is_exponential(k)) {
            return {1, 0, 0, k.s10, std::log(k.s12 / k.s10) / std::log(1.2), transient};
        }
        const double slope = (std::sqrt(1.2 * k.s12) - std::sqrt(k.s10)) / 0.2;
        return {1, square(slope), 1 - std::sqrt(k.s10) / slope, 0, 0, transient};
    }

    /// Se·ψ on each axis, from the subtransient flux (d + jq) and E′q.
    Phasor<T> excess(const Phasor<T>& subtransient, const T& transient) const {
        const Phasor<T> flux =
            select(of_transient_flux > 0.0, Phasor<T>{transient, T(0.0)}, subtransient);
        return share(abs(flux)) * flux;
    }

    T share(const T& magnitude) const {
        const T flux = max(magnitude, T(least_voltage));
        const T quadratic = gain * square(max(flux - knee, T(0.0))) / flux;
        if (!any(factor > 0.0)) return quadratic;
        return select(factor > 0.0, factor * raised(flux, exponent), quadratic);
    }

private:
    static T raised(T base, const T& power) {
        if constexpr (std::is_same_v<T, double>) {
            return std::pow(base, power);
        } else if constexpr (std::is_same_v<T, Traced>) {
            return Traced::from(std::pow(base.value, power.value), base, power);
        } else {
            for (std::size_t k = 0; k < sizeof(T) / sizeof(double); ++k)
                base.v[k] = std::pow(base.v[k], power.v[k]);
            return base;
        }
    }
};

}  // namespace gridwave
