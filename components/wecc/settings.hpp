#pragma once

#include <fmt/format.h>

#include <initializer_list>

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

// What WECC's models share in their tables and their checks.

namespace gridwave {

/// A switch of a diagram, which the standards number 0 and 1.
constexpr Key switch_key(std::string_view name, double fallback, std::string_view meaning) {
    return fixed_key(name, Kind::choice, fallback, any_value, meaning, "0 1");
}
constexpr Key gain_key(std::string_view name, double fallback, std::string_view meaning,
                       std::string_view unit = "pu") {
    return {name, Kind::number, fallback, not_negative, meaning, unit};
}
constexpr Key filter_key(std::string_view name, double fallback, std::string_view meaning) {
    return bypassable({name, Kind::time, fallback, not_negative, meaning});
}
inline constexpr Range not_positive{-unbounded, 0};

/// Limits on power lie this far (pu) outside their keys. A dispatch right at one, as a full or an
/// idle plant's is, then has a steady state with smooth equations around it.
inline constexpr double limit_clearance = 5e-5;

/// The corner of a lag whose state is needed for a freeze or a rate limit, even if its time is 0.
inline double corner_of_kept_lag(double seconds) { return 1 / max(seconds, 1 / limit_approach); }

/// A comparator that is continuous: 0 up to `excess` = 0, and 1 from 0.002 pu on.
template <class T>
T beyond(const T& excess) {
    return clamp(500.0 * excess, T(0.0), T(1.0));
}

struct Setting {
    std::string_view key;
    double value;
};

struct Limits {
    Setting low, high;
};

inline std::optional<Problem> first_out_of_order(std::initializer_list<Limits> pairs) {
    for (const auto& [low, high] : pairs) {
        if (!(low.value > high.value)) continue;
        return Problem{low.key, fmt::format("'{}' is {:g}, above '{}' at {:g}", low.key, low.value,
                                            high.key, high.value)};
    }
    return std::nullopt;
}

/// A value that a dispatch calls for, and the keys that bound it. Any of the three may be absent.
struct Needed {
    std::string_view what;
    double value;
    Setting low, high;
};
inline constexpr Setting no_limit{"", absent};

inline std::optional<Problem> first_out_of_reach(std::initializer_list<Needed> needs) {
    for (const auto& [what, value, low, high] : needs) {
        const bool above = value > high.value + limit_clearance;
        if (!above && !(value < low.value - limit_clearance)) continue;
        const Setting& limit = above ? high : low;
        return Problem{
            "dispatch",
            fmt::format("its dispatch needs {} of {:.4g} pu, {} '{}' at {:g}; change one "
                        "of the two",
                        what, value, above ? "above" : "below", limit.key, limit.value)};
    }
    return std::nullopt;
}

/// What a unit gives its bus. A case's dispatch states only a part of it.
struct Output {
    double p, q, v;

    [[nodiscard]] Complex current() const { return Complex{p, -q} / v; }
};

}  // namespace gridwave
