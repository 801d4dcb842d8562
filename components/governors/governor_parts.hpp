#pragma once

#include "components/standard_model.hpp"

// What the standard governors have in common.

namespace gridwave {

template <class T>
struct GovernorInputs {
    T deviation = input_key("inputs.speed_deviation", "the rotor's speed less 1 pu", absent, "pu");
    T rating = fixed_key("rating", Kind::rating, 1, positive,
                         "its machine's, as the base of values with units");
    T p_ref = wirable(Key{"p_ref", Kind::active_power, 0, any_value, "power at rated speed"});

    [[nodiscard]] References references() const { return {.active = index_of(*this, p_ref)}; }
    /// A machine starts from zero unloaded and at its rated speed.
    double first_guess(bool steady) {
        if (!steady) deviation = 0;
        return steady ? p_ref : 0;
    }
};

template <class T>
struct GovernorSignals {
    T power = Named{"p_mechanical", "pu", "mechanical power, to set a machine's `p_ref`"};
};

constexpr Key power_key(std::string_view name, double fallback, std::string_view meaning) {
    return {name, Kind::active_power, fallback, any_value, meaning};
}
constexpr Key opening_key(std::string_view name, double fallback, std::string_view meaning) {
    return {name, Kind::number, fallback, not_negative, meaning, "pu/s"};
}
constexpr Key closing_key(std::string_view name, double fallback, std::string_view meaning) {
    return {name, Kind::number, fallback, {-unbounded, 0}, meaning, "pu/s"};
}

}  // namespace gridwave
