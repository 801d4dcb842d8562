#include "tools/results/readers/unit_names.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "networks/case/unit_symbols.hpp"
#include "networks/text/words.hpp"
#include "tools/results/export/channel_names.hpp"

namespace gridwave {
namespace {

using Abbreviation = std::pair<std::string_view, std::string_view>;

constexpr auto prefix_words = std::to_array<Abbreviation>({{"", ""},
                                                           {"nano", "n"},
                                                           {"micro", "u"},
                                                           {"milli", "m"},
                                                           {"kilo", "k"},
                                                           {"mega", "M"},
                                                           {"m", "m"},
                                                           {"k", "k"}});
constexpr auto unit_words = std::to_array<Abbreviation>({{"volt", "V"},
                                                         {"amp", "A"},
                                                         {"ampere", "A"},
                                                         {"watt", "W"},
                                                         {"hertz", "Hz"},
                                                         {"second", "s"},
                                                         {"sec", "s"},
                                                         {"minute", "min"},
                                                         {"hour", "h"},
                                                         {"radian", "rad"},
                                                         {"percent", "%"},
                                                         {"per unit", "pu"},
                                                         {"per-unit", "pu"},
                                                         {"rad/sec", "rad/s"}});
/// Recorders made for Russian write their units in Cyrillic.
constexpr auto cyrillic_units = std::to_array<Abbreviation>({{"В", "V"},
                                                             {"кВ", "kV"},
                                                             {"А", "A"},
                                                             {"кА", "kA"},
                                                             {"Гц", "Hz"},
                                                             {"кВт", "kW"},
                                                             {"МВт", "MW"},
                                                             {"с", "s"},
                                                             {"мс", "ms"}});

/// "kV" for "kilovolts". Any other text stays as it is.
std::string abbreviated(std::string_view text) {
    for (const auto& [word, symbol] : cyrillic_units) {
        if (text == word) return std::string(symbol);
    }
    const std::string lower = lower_case(std::string(text));
    for (const auto& [long_prefix, prefix] : prefix_words) {
        // "MWatt" is not a milliwatt.
        if (!(long_prefix == "m" ? text : lower).starts_with(long_prefix)) continue;
        const std::string rest = lower.substr(long_prefix.size());
        for (const auto& [word, symbol] : unit_words) {
            if (rest == word || rest == std::string(word) + 's') {
                return std::string(prefix).append(symbol);
            }
        }
    }
    return std::string(text.substr(0, text.size() - (lower.ends_with("vars") ? 1 : 0)));
}

KnownUnit without_prefix(Measure measure) {
    switch (measure) {
        case Measure::per_unit:
            return {"pu", "pu"};
        case Measure::volt:
            return {"V", "V"};
        case Measure::ampere:
            return {"A", "A"};
        case Measure::watt:
            return {"W", "W"};
        case Measure::var:
            return {"var", "var"};
        case Measure::volt_ampere:
            return {"VA", "VA"};
        case Measure::ohm:
            return {"ohm", "ohm"};
        case Measure::siemens:
            return {"S", "S"};
        case Measure::henry:
            return {"H", "H"};
        case Measure::farad:
            return {"F", "F"};
        case Measure::second:
            return {"s", "s"};
        case Measure::minute:
            return {"min", "s", 60};
        case Measure::hour:
            return {"h", "s", 3600};
        case Measure::cycle:
            return {"cycles", "cycles"};
        case Measure::hertz:
            return {"Hz", "Hz"};
        case Measure::radian_per_second:
            return {"rad/s", "rad/s"};
        case Measure::degree:
            return {"deg", "rad", std::numbers::pi / 180};
        case Measure::radian:
            return {"rad", "rad"};
        case Measure::metre:
        case Measure::mile:
            break;
    }
    return {};
}

std::optional<double> factor_between(const std::string& from_text, const std::string& to_text) {
    const auto from = known_unit(from_text);
    const auto to = known_unit(to_text);
    if (!from || !to) {
        const bool same = from_text == to_text || from_text == ascii_text(to_text) ||
                          (!from && !to && same_word(from_text, to_text));
        return same ? std::optional(1.0) : std::nullopt;
    }
    const double ratio = from->factor / to->factor;
    if (from->base == to->base) return ratio;
    if (from->base == "rad/s" && to->base == "Hz") return ratio / (2 * std::numbers::pi);
    if (from->base == "Hz" && to->base == "rad/s") return ratio * (2 * std::numbers::pi);
    return {};
}

std::optional<KnownUnit> simple_unit(const std::string& symbol) {
    // Only the letter's case tells a siemens from a second, and a henry from an hour.
    const auto found = find_unit_among(symbol, [&](Measure measure) {
        if (measure == Measure::metre || measure == Measure::mile) return false;  // only in a case
        return !(measure == Measure::siemens && symbol.ends_with('s')) &&
               !(measure == Measure::henry && symbol.ends_with('h'));
    });
    // An oscilloscope does measure millivolts and milliwatts.
    if (!found || (found->ambiguous && symbol != "mV" && symbol != "mW")) return {};
    if (symbol == "%") return KnownUnit{"%", "pu", 0.01};
    KnownUnit unit = without_prefix(found->measure);
    constexpr std::array prefixes{"p", "n", "u", "m", "", "k", "M", "G"};
    unit.symbol.insert(0, prefixes.at(found->exponent / 3 + 4));
    unit.factor *= std::pow(10.0, found->exponent);
    return unit;
}

}  // namespace

std::optional<KnownUnit> known_unit(std::string_view text) {
    if (auto unit = simple_unit(abbreviated(trim(text)))) return unit;
    // Without the number of poles it converts to nothing else.
    if (same_word(trim(text), "rpm")) return KnownUnit{"rpm", "rpm"};
    if (!text.ends_with("/s")) return {};
    const auto rate = simple_unit(abbreviated(text.substr(0, text.size() - 2)));
    if (!rate) return {};
    return KnownUnit{rate->symbol + "/s", rate->base + "/s", rate->factor};
}

bool is_surely_unit(std::string_view text) {
    const auto found = find_unit_among(trim(text), [](Measure) { return true; });
    return known_unit(text) || (found && found->ambiguous);
}

bool is_no_unit(std::string_view text) {
    constexpr std::array<std::string_view, 6> words{"", "-", "--", "1", "none", "value"};
    return std::ranges::any_of(words, [&](auto word) { return same_word(word, trim(text)); });
}

std::optional<double> seconds_in(std::string_view unit) {
    const auto found = find_unit_among(abbreviated(lower_case(std::string(unit))),
                                       [](Measure measure) { return measure == Measure::second; });
    if (!found || found->exponent > 0) return {};
    return std::pow(10.0, found->exponent);
}

SignalInfo channel_info(const std::string& name, std::string_view unit) {
    const std::string written(is_no_unit(unit) ? "" : trim(unit));
    const KnownUnit known = known_unit(written).value_or(KnownUnit{written, written});
    const auto dot = name.find('.');
    return {.owner = dot == std::string::npos ? "" : name.substr(0, dot),
            .quantity = name.substr(dot + 1),
            .unit = known.symbol,
            .to_si = known.factor,
            .si_unit = known.base};
}

std::optional<double> unit_factor(const std::string& unit, const SignalInfo& signal) {
    if (unit.empty() || signal.unit.empty()) return 1;
    if (const auto factor = factor_between(unit, signal.unit)) return factor;
    if (const auto factor = factor_between(unit, signal.si_unit)) return *factor / signal.to_si;
    return {};
}

}  // namespace gridwave
