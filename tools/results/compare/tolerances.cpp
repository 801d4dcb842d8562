#include "tools/results/compare/tolerances.hpp"

#include <fmt/format.h>

#include "engine/error.hpp"
#include "networks/case/units.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

std::optional<double> size_in(const SignalInfo& signal, const std::string& unit) {
    if (unit.empty()) return 1;
    if (signal.unit.empty()) return std::nullopt;
    // Other tools' files write MW for reactive power too, but a tolerance says what it means.
    const auto stated = known_unit(unit), si = known_unit(signal.si_unit);
    const auto is = [](const auto& known, const char* base) {
        return known && known->base == base;
    };
    if ((is(stated, "W") && is(si, "var")) || (is(stated, "var") && is(si, "W")))
        return std::nullopt;
    return unit_factor(unit, signal);
}

}  // namespace

SignalSetting parse_tolerance(const std::string& option, const std::string& pattern,
                              std::string_view text) {
    const auto [digits, symbol] = split_quantity(trim(text));
    const auto number = parse_number(digits);
    const auto unit = known_unit(symbol);
    if (!number || !(unit || symbol.empty() || symbol == "%")) {
        throw InputError(fmt::format("{}: '{}' is not a number{}; write it like 1e-3 or 0.5MW",
                                     option, text, number ? " with a known unit" : ""));
    }
    if (*number < 0) throw InputError(option + ": a tolerance cannot be negative");
    return {pattern, symbol == "%" ? *number / 100 : *number, unit ? unit->symbol : ""};
}

bool suits(const SignalSetting& setting, const std::string& name, const SignalInfo& signal) {
    return (setting.pattern.empty() || matches(setting.pattern, name)) &&
           size_in(signal, setting.unit);
}

std::optional<StatedTolerance> tolerance_for(const std::string& name, const SignalInfo& signal,
                                             const std::vector<SignalSetting>& settings) {
    const SignalSetting* chosen = nullptr;
    for (const SignalSetting& setting : settings) {
        const bool outranked =
            chosen != nullptr && !chosen->pattern.empty() && setting.pattern.empty();
        if (!outranked && suits(setting, name, signal)) chosen = &setting;
    }
    if (chosen == nullptr) return std::nullopt;
    const double size = size_in(signal, chosen->unit).value_or(1);
    return StatedTolerance{chosen->value * size, chosen->unit.empty() ? signal.unit : chosen->unit,
                           size};
}

}  // namespace gridwave
