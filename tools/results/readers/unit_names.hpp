#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "networks/run/recording.hpp"

// Units as other tools spell them: `kW`, `MVAR`, `Volt`, `p.u.`.
namespace gridwave {

struct KnownUnit {
    std::string symbol;  ///< as gridwave spells it: "kV" for "kilovolts"
    std::string base;    ///< "V"
    double factor = 1;   ///< from the unit to its base
};

/// Nothing for an unknown unit, and for one such as `mw` that may mean milli or mega.
std::optional<KnownUnit> known_unit(std::string_view text);

/// Whether this is a known unit, or one such as `mw` of which only the size is in doubt.
bool is_surely_unit(std::string_view text);

/// Whether this is a way to say that there is no unit, such as `-`.
bool is_no_unit(std::string_view text);

/// The seconds in a unit such as `ms`, or nothing if it is not a second with or without a prefix.
std::optional<double> seconds_in(std::string_view unit);

/// What is known of a channel of another tool's file.
SignalInfo channel_info(const std::string& name, std::string_view unit);

/// The factor that takes values in `unit` to the unit of `signal`, if one is known. A side without
/// a unit is taken to have the other's.
std::optional<double> unit_factor(const std::string& unit, const SignalInfo& signal);

}  // namespace gridwave
