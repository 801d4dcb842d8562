#pragma once

#include <string>
#include <string_view>

#include "components/component.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// The unit in which a parameter is stored, and its relation to SI.
struct StoredUnit {
    std::string unit;  ///< "pu", "Hz", ...
    double to_si = 1;
    std::string si_unit;
};

/// `base` holds the rating and the bus's voltage: see `base_of`.
StoredUnit stored_unit(const Parameter& parameter, const Base& base);

/// The units that a value of this parameter may carry, in words.
std::string accepted_units(const Parameter& parameter);

/// "at least 0", "above 0 and at most 1", or nothing for any value.
std::string describe_range(const Range& range);

/// Splits "50e-3 ms" into the number and the unit.
std::pair<std::string_view, std::string_view> split_quantity(std::string_view text);

/// Whether a value's unit is one such as `ohm/km`.
bool is_per_length(std::string_view text);

/// A number, with or without a unit, in the stored form of `parameter` and within its range.
double read_quantity(const YamlNode& node, std::string_view owner, const Parameter& parameter,
                     const Base& base);

/// A power or a voltage that is itself a base, in VA or V. It must carry a unit.
double read_base_quantity(const YamlNode& node, std::string_view owner, Kind kind);

/// Seconds from `2`, `50 us` or `3 cycles`.
double read_time(const YamlNode& node, std::string_view owner, const Base& base,
                 Range range = not_negative);

/// The same for text, such as the value of the option `name`. Negative times are refused.
double parse_time(std::string_view text, const std::string& name, const Base& base = {});

/// Hertz from `60`, `1 kHz` or `377 rad/s`. Negative frequencies are refused.
double parse_frequency(std::string_view text, const std::string& name, const Base& base = {});

}  // namespace gridwave
