#include "networks/case/unit_symbols.hpp"

#include <array>

#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// Which of the prefixes m and M is believable.
enum class Prefixes { none, milli, mega, both };

struct Spelling {
    std::string_view text;
    Measure measure;
    Prefixes prefixes = Prefixes::none;
    int exponent = 0;
};

constexpr auto spellings = std::to_array<Spelling>({
    {"pu", Measure::per_unit},
    {"p.u.", Measure::per_unit},
    {"p.u", Measure::per_unit},
    {"%", Measure::per_unit, Prefixes::none, -2},
    {"V", Measure::volt, Prefixes::mega},
    {"A", Measure::ampere, Prefixes::milli},
    {"W", Measure::watt, Prefixes::mega},
    {"var", Measure::var, Prefixes::mega},
    {"VA", Measure::volt_ampere, Prefixes::mega},
    {"ohm", Measure::ohm, Prefixes::both},
    {"ohms", Measure::ohm, Prefixes::both},
    {"\u03A9", Measure::ohm, Prefixes::both},
    {"\u2126", Measure::ohm, Prefixes::both},
    {"S", Measure::siemens, Prefixes::milli},
    {"mho", Measure::siemens, Prefixes::milli},
    {"H", Measure::henry, Prefixes::milli},
    {"F", Measure::farad, Prefixes::milli},
    {"s", Measure::second, Prefixes::milli},
    {"sec", Measure::second, Prefixes::milli},
    {"second", Measure::second},
    {"seconds", Measure::second},
    {"min", Measure::minute},
    {"h", Measure::hour},
    {"cycle", Measure::cycle},
    {"cycles", Measure::cycle},
    {"Hz", Measure::hertz, Prefixes::both},
    {"rad/s", Measure::radian_per_second, Prefixes::milli},
    {"deg", Measure::degree},
    {"degree", Measure::degree},
    {"degrees", Measure::degree},
    {"\u00B0", Measure::degree},
    {"\u00BA", Measure::degree},
    {"rad", Measure::radian, Prefixes::milli},
    {"km", Measure::metre, Prefixes::none, 3},
    {"m", Measure::metre},
    {"mi", Measure::mile},
    {"mile", Measure::mile},
    {"miles", Measure::mile},
});

constexpr auto prefix_exponents = std::to_array<std::pair<std::string_view, int>>({
    {"p", -12},
    {"n", -9},
    {"u", -6},
    {"U", -6},
    {"\u00B5", -6},
    {"\u03BC", -6},
    {"m", -3},
    {"k", 3},
    {"K", 3},
    {"M", 6},
    {"G", 9},
});

bool takes_measure(const Parameter& parameter, Measure measure) {
    const Kind kind = parameter.kind;
    switch (measure) {
        case Measure::per_unit:
            if (kind == Kind::number)
                return parameter.unit.empty() || parameter.unit.starts_with("pu");
            return kind != Kind::time && kind != Kind::angle && kind != Kind::length;
        case Measure::volt:
            return kind == Kind::voltage || kind == Kind::dc_voltage;
        case Measure::ampere:
            return kind == Kind::current || kind == Kind::peak_current;
        case Measure::watt:
            return kind == Kind::active_power || kind == Kind::rating;
        case Measure::var:
            return kind == Kind::reactive_power || kind == Kind::rating;
        case Measure::volt_ampere:
            return kind == Kind::rating || kind == Kind::apparent_power;
        case Measure::ohm:
            return kind == Kind::resistance || kind == Kind::reactance;
        case Measure::siemens:
            return kind == Kind::conductance || kind == Kind::susceptance;
        case Measure::henry:
        case Measure::farad:
            return kind == Kind::reactance || kind == Kind::susceptance;
        case Measure::second:
        case Measure::minute:
        case Measure::hour:
        case Measure::cycle:
            return kind == Kind::time;
        case Measure::hertz:
        case Measure::radian_per_second:
            return kind == Kind::frequency;
        case Measure::degree:
        case Measure::radian:
            return kind == Kind::angle;
        case Measure::metre:
        case Measure::mile:
            return kind == Kind::length;
    }
    return false;
}

}  // namespace

std::optional<UnitSymbol> find_unit(std::string_view text, const Parameter& parameter) {
    return find_unit_among(text,
                           [&](Measure measure) { return takes_measure(parameter, measure); });
}

std::optional<UnitSymbol> find_unit_among(std::string_view text,
                                          const std::function<bool(Measure)>& wanted) {
    for (const Spelling& unit : spellings) {
        if (text.size() < unit.text.size() || !wanted(unit.measure)) continue;
        const std::string_view prefix = text.substr(0, text.size() - unit.text.size());
        if (!same_word(text.substr(prefix.size()), unit.text)) continue;
        if (prefix.empty()) return UnitSymbol{unit.measure, unit.exponent};
        for (const auto& [letter, exponent] : prefix_exponents) {
            if (prefix != letter || unit.prefixes == Prefixes::none) continue;
            // In MOHM the caps lock, not the writer, may have chosen the prefix.
            const bool doubtful_mega = unit.prefixes == Prefixes::milli || text.starts_with("MOHM");
            return UnitSymbol{unit.measure, exponent,
                              (prefix == "m" && unit.prefixes == Prefixes::mega) ||
                                  (prefix == "M" && doubtful_mega)};
        }
    }
    return std::nullopt;
}

}  // namespace gridwave
