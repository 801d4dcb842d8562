#pragma once

#include <fmt/format.h>

#include <string>

#include "engine/circuit.hpp"

// What all warnings about the step share.

namespace gridwave {

/// The longest of a half, a fifth, a tenth and so on of `step` that suffices. Since it divides the
/// step, `record.every` remains a multiple of it.
template <class Suffices>
double shortened_step(double step, const Suffices& suffices) {
    for (int decade = 0; decade < 6; ++decade, step /= 10) {
        for (const double divisor : {2, 5, 10}) {
            if (suffices(step / divisor)) return step / divisor;
        }
    }
    return step;
}

inline std::string step_text(double step) {
    return step < 1e-3 ? fmt::format("{:g} us", step * 1e6) : fmt::format("{:g} ms", step * 1e3);
}

/// The words by which a sweep knows these warnings in its table.
inline constexpr std::string_view is_too_coarse = "is too coarse for";

inline std::string too_coarse(const Owner& owner, double step, const std::string& what,
                              double better) {
    return owner.where.prefix(fmt::format("{}: a step of {} {} {}; use {} or less", owner.name,
                                          step_text(step), is_too_coarse, what, step_text(better)));
}

inline std::string and_others(std::size_t count) {
    if (count < 2) return "";
    return fmt::format(", and for {} more unit{}", count - 1, count > 2 ? "s" : "");
}

}  // namespace gridwave
