#pragma once

#include <limits>
#include <string_view>

namespace gridwave {

inline constexpr double absent = std::numeric_limits<double>::quiet_NaN();
inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// Whether an optional parameter has a value.
constexpr bool given(double value) { return value == value; }

/// What a parameter holds. Every value is stored as a double, in the form named here.
enum class Kind {
    number,          ///< a plain number; `Parameter::unit` says of what
    voltage,         ///< pu of the bus's voltage; V and kV are line-to-line RMS
    dc_voltage,      ///< pu of the bus's phase peak
    current,         ///< pu on the rating; A and kA are RMS
    peak_current,    ///< pu of the rating's phase peak; A and kA are instantaneous
    active_power,    ///< pu on the rating
    reactive_power,  ///< pu on the rating
    apparent_power,  ///< pu on the rating
    rating,          ///< pu of the case's base power
    resistance,      ///< pu on the rating
    reactance,       ///< pu at the base frequency; also H, or F for a negative one
    conductance,     ///< pu on the rating
    susceptance,     ///< pu at the base frequency; also F, or H for a negative one
    time,            ///< seconds; also cycles
    frequency,       ///< hertz; also rad/s
    angle,           ///< degrees; also rad
    length,          ///< km; what values such as `0.3 ohm/km` are multiplied by
    list,            ///< how many plain numbers `Component::lists` holds for it
    flag,            ///< 1 for true, 0 for false
    choice,          ///< index into `Parameter::choices`
    bus,             ///< index into the case's buses
    component,       ///< index into the case's components; `choices` names the type it must have
    components,      ///< how many a list names; `Component::members` has them
    text,            ///< 0; the text is `Parameter::choices`, in a type made for one component
    group,           ///< 1 if the case has this group of keys (a map, even `{}`, or true), else 0
};

struct Range {
    double low = -unbounded;
    double high = unbounded;
    bool excludes_low = false;
};

inline constexpr Range any_value{};
inline constexpr Range not_negative{0, unbounded};
inline constexpr Range positive{0, unbounded, true};
inline constexpr Range fraction{0, 1};

/// The keys of a controller's inputs begin with this.
inline constexpr std::string_view input_group = "inputs.";

/// One row of a component's table.
struct Parameter {
    /// Nested keys are dotted: `filter.r`. A plain word given for a group sets its `type`.
    std::string_view key;
    Kind kind = Kind::number;
    /// The default, or `absent`.
    double fallback = absent;
    Range range;
    std::string_view meaning;
    /// For `Kind::number` and `Kind::list`: the unit as the manual prints it.
    std::string_view unit;
    /// For `Kind::choice`: the words, separated by spaces.
    std::string_view choices;
    bool required = false;
    /// No event may set it. Buses, components, groups and ratings are always so.
    bool fixed = false;
    /// Its default is the case's base frequency.
    bool nominal = false;
    /// A controller may set it or add to it.
    bool wirable = false;
    /// When it is 0 or absent, a state is bypassed and keeps the value that it had.
    bool bypassable = false;

    [[nodiscard]] bool is_input() const { return wirable && key.starts_with(input_group); }
};

}  // namespace gridwave
