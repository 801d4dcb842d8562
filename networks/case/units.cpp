#include "networks/case/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "engine/phasor.hpp"
#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/unit_symbols.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// Moves the decimal exponent rather than multiplying, so `0.05 ms` and `50 us` are one double.
double times_power_of_ten(std::string_view number, int shift) {
    const std::size_t e = std::min(number.find_first_of("eE"), number.size());
    const double exponent = e < number.size() ? parse_number(number.substr(e + 1)).value_or(0) : 0;
    return parse_number(fmt::format("{}e{:.0f}", number.substr(0, e), exponent + shift))
        .value_or(unbounded);
}

double per_unit_in_si(Kind kind, const Base& base) {
    const double impedance = base.voltage * base.voltage / base.power;
    switch (kind) {
        case Kind::voltage:
            return base.voltage;
        case Kind::dc_voltage:
            return base.voltage * std::sqrt(2.0 / 3);
        case Kind::current:
            return base.power / (std::numbers::sqrt3 * base.voltage);
        case Kind::peak_current:
            return base.power * std::sqrt(2.0 / 3) / base.voltage;
        case Kind::active_power:
        case Kind::reactive_power:
        case Kind::apparent_power:
        case Kind::rating:
            return base.power;
        case Kind::resistance:
        case Kind::reactance:
            return impedance;
        case Kind::conductance:
        case Kind::susceptance:
            return 1 / impedance;
        default:
            return 1;
    }
}

double to_stored(double value, Measure measure, Kind kind, const Base& base) {
    const double omega = two_pi * base.frequency;
    const double per_unit = per_unit_in_si(kind, base);
    switch (measure) {
        case Measure::per_unit:
            return kind == Kind::frequency ? value * base.frequency : value;
        case Measure::henry:
        case Measure::farad: {
            const bool direct = (measure == Measure::henry) == (kind == Kind::reactance);
            return (direct ? omega * value : -1 / (omega * value)) / per_unit;
        }
        case Measure::metre:
            return value / 1000;
        case Measure::mile:
            return value * 1.609344;
        case Measure::minute:
            return value * 60;
        case Measure::hour:
            return value * 3600;
        case Measure::cycle:
            return value / base.frequency;
        case Measure::radian_per_second:
            return value / two_pi;
        case Measure::radian:
            return value * 360 / two_pi;
        default:
            return value / per_unit;
    }
}

[[noreturn]] void reject_quantity(const YamlNode& node, std::string_view owner,
                                  const std::string& cause) {
    const std::string subject = node.key.empty() ? "" : node.key + ": ";
    reject(node.where, owner, fmt::format("{}'{}' {}", subject, shortened(node.text), cause));
}

/// The kilometres in the length that a unit such as `ohm/km` ends with, or nothing.
std::optional<double> per_length(std::string_view unit) {
    const std::size_t slash = unit.rfind('/');
    if (slash == std::string_view::npos) return std::nullopt;
    const auto symbol = find_unit(trim(unit.substr(slash + 1)), {.kind = Kind::length});
    if (!symbol) return std::nullopt;
    return to_stored(std::pow(10.0, symbol->exponent), symbol->measure, Kind::length, {});
}

/// How many times the length in a value's unit goes into its component's.
double lengths_in(const YamlNode& node, std::string_view owner, Kind kind, double kilometres,
                  const Base& base) {
    if (kind != Kind::resistance && kind != Kind::reactance && kind != Kind::susceptance &&
        kind != Kind::conductance) {
        reject_quantity(node, owner, "cannot be given per length");
    }
    if (base.length == 0) {
        reject_quantity(node, owner, "is per length, which needs a line with a 'length'");
    }
    return base.length / kilometres;
}

double convert_quantity(const YamlNode& node, std::string_view owner, const Parameter& parameter,
                        const Base& base) {
    const std::string_view text = trim(read_word(node, owner));
    if (std::isinf(parameter.fallback) && (text == ".inf" || text == "-.inf")) {
        return text == ".inf" ? unbounded : -unbounded;
    }
    const auto [digits, unit] = split_quantity(text);
    const std::optional<double> number = parse_number(digits);
    if (unit.starts_with(',')) {
        reject_quantity(node, owner,
                        "has a comma; write numbers with a decimal point and no comma");
    }
    if (!number || unit.find_first_of("0123456789_'") == 0) {
        if (number && unit == parameter.unit) return *number;  // such as 1/s
        reject_quantity(node, owner, "is not a finite number; write one such as 0.5 or 5e-3");
    }
    if (unit.empty() || unit == parameter.unit) return *number;
    // A radian is no dimension, so these are all one unit.
    if (unit == "rad/s" && (parameter.unit == "1/s" || parameter.unit == "rad/s per rad"))
        return *number;

    const std::optional<double> per = per_length(unit);
    const std::optional<UnitSymbol> symbol =
        find_unit(per ? trim(unit.substr(0, unit.rfind('/'))) : unit, parameter);
    if (!symbol)
        reject_quantity(node, owner, "has the wrong unit; use " + accepted_units(parameter));
    if (symbol->ambiguous) {
        reject_quantity(node, owner,
                        "is ambiguous, since 'm' means milli and 'M' means mega; write "
                        "it as in MW, Mvar, MVA, mH or ms, or without the prefix");
    }
    const double scaled =
        symbol->exponent == 0 ? *number : times_power_of_ten(digits, symbol->exponent);
    const double value = to_stored(scaled, symbol->measure, parameter.kind, base) *
                         (per ? lengths_in(node, owner, parameter.kind, *per, base) : 1);
    if (!std::isfinite(value))
        reject_quantity(node, owner, "gives no finite value; check its size");
    return value;
}

YamlNode option_value(std::string_view text, const std::string& name) {
    return {YamlNode::Shape::scalar, std::string(text), {}, Location::in(name)};
}

}  // namespace

std::pair<std::string_view, std::string_view> split_quantity(std::string_view text) {
    std::size_t end = text.starts_with("\u2212") ? 3 : 0;
    end = std::min(text.find_first_not_of("+-0123456789.", end), text.size());
    if (end + 1 < text.size() && (text[end] == 'e' || text[end] == 'E')) {
        const std::size_t stop =
            std::min(text.find_first_not_of("+-0123456789", end + 1), text.size());
        if (stop > end + 1) end = stop;
    }
    return {text.substr(0, end), trim(text.substr(end))};
}

bool is_per_length(std::string_view text) { return per_length(text).has_value(); }

StoredUnit stored_unit(const Parameter& parameter, const Base& base) {
    const double factor = per_unit_in_si(parameter.kind, base);
    switch (parameter.kind) {
        case Kind::voltage:
        case Kind::dc_voltage:
            return {"pu", factor, "V"};
        case Kind::current:
        case Kind::peak_current:
            return {"pu", factor, "A"};
        case Kind::active_power:
            return {"pu", factor, "W"};
        case Kind::reactive_power:
            return {"pu", factor, "var"};
        case Kind::apparent_power:
        case Kind::rating:
            return {"pu", factor, "VA"};
        case Kind::resistance:
        case Kind::reactance:
            return {"pu", factor, "ohm"};
        case Kind::conductance:
        case Kind::susceptance:
            return {"pu", factor, "S"};
        case Kind::length:
            return {"km", 1000, "m"};
        case Kind::time:
            return {"s", 1, "s"};
        case Kind::frequency:
            return {"Hz", 1, "Hz"};
        case Kind::angle:
            return {"deg", two_pi / 360, "rad"};
        default:
            return {std::string(parameter.unit), 1, std::string(parameter.unit)};
    }
}

std::string accepted_units(const Parameter& parameter) {
    switch (parameter.kind) {
        case Kind::voltage:
        case Kind::dc_voltage:
            return "pu, V or kV";
        case Kind::current:
        case Kind::peak_current:
            return "pu, A or kA";
        case Kind::active_power:
            return "pu, W, kW or MW";
        case Kind::reactive_power:
            return "pu, var, kvar or Mvar";
        case Kind::length:
            return "km, m or mi";
        case Kind::apparent_power:
        case Kind::rating:
            return "pu, VA, kVA or MVA";
        case Kind::resistance:
            return "pu or ohm";
        case Kind::reactance:
            return "pu, ohm, mH or uF";
        case Kind::conductance:
            return "pu or S";
        case Kind::susceptance:
            return "pu, S, uF or mH";
        case Kind::time:
            return "s, ms, us or cycles";
        case Kind::frequency:
            return "Hz or rad/s";
        case Kind::angle:
            return "deg or rad";
        default:
            return parameter.unit.empty() ? "a bare number"
                                          : fmt::format("a bare number, in {}", parameter.unit);
    }
}

std::string describe_range(const Range& range) {
    std::string text;
    if (range.low > -unbounded) {
        text = fmt::format("{} {:g}", range.excludes_low ? "above" : "at least", range.low);
    }
    if (range.high < unbounded) {
        text += fmt::format("{}at most {:g}", text.empty() ? "" : " and ", range.high);
    }
    return text;
}

double read_quantity(const YamlNode& node, std::string_view owner, const Parameter& parameter,
                     const Base& base) {
    const double value = convert_quantity(node, owner, parameter, base);
    const Range& range = parameter.range;
    if (value < range.low || value > range.high || (range.excludes_low && value == range.low)) {
        const std::string bound = describe_range(range) + " " + stored_unit(parameter, base).unit;
        reject_quantity(node, owner, fmt::format("is out of range; it must be {}", trim(bound)));
    }
    return value;
}

double read_base_quantity(const YamlNode& node, std::string_view owner, Kind kind) {
    const Parameter parameter{.kind = kind};
    const bool power = kind == Kind::rating;
    const auto [digits, unit] = split_quantity(trim(read_word(node, owner)));
    const std::optional<UnitSymbol> symbol = find_unit(unit, parameter);
    if (!unit.starts_with(',') && (!symbol || symbol->measure == Measure::per_unit)) {
        reject_quantity(node, owner,
                        power ? "needs a unit of power, as in 100 MVA"
                              : "needs a unit of voltage, as in 345 kV");
    }
    const double value = convert_quantity(node, owner, parameter, Base{1, 1, 1});
    if (value < 1e-3 || value > 1e15) {
        reject_quantity(
            node, owner,
            fmt::format("is out of range; it must be from 0.001 to 1e15 {}", power ? "VA" : "V"));
    }
    return value;
}

double read_time(const YamlNode& node, std::string_view owner, const Base& base, Range range) {
    range.high = std::min(range.high, limits::latest_time);
    return read_quantity(node, owner, {.kind = Kind::time, .range = range}, base);
}

double parse_time(std::string_view text, const std::string& name, const Base& base) {
    return read_time(option_value(text, name), "", base);
}

double parse_frequency(std::string_view text, const std::string& name, const Base& base) {
    return read_quantity(option_value(text, name), "",
                         {.kind = Kind::frequency, .range = not_negative}, base);
}

}  // namespace gridwave
