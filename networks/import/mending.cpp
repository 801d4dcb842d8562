#include "networks/import/mending.hpp"

#include <fmt/format.h>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"

namespace gridwave::importing {

void choose(ModelValues& values, std::string_view key, std::string_view word) {
    const auto words = split_choices(values.type().parameters[values.type().find(key)].choices);
    values[key] = static_cast<double>(std::ranges::find(words, word) - words.begin());
}

void Mending::say(std::string_view key, std::string_view what) {
    notes_.add(fmt::format("'{}' of {} {}", key, values_.type().name, what), subject_);
}

void Mending::set(std::string_view key, double value, std::string_view why) {
    values_[key] = value;
    say(key, fmt::format("is {}, since {}",
                         given(value) ? fmt::format("set to {:g}", value) : "left out", why));
}

void Mending::bring_into_ranges() {
    for (const Parameter& row : values_.type().parameters) {
        double& value = values_[row.key];
        const auto fits = [&range = row.range](double x) {
            return x <= range.high && (range.excludes_low ? x > range.low : x >= range.low);
        };
        if (!given(value) || !is_numeric(row.kind)) continue;
        if (!fits(value) && fits(-value)) {
            value = -value;
            say(row.key, "has the wrong sign, which is changed");
        }
        if (!fits(value)) set(row.key, row.fallback, "it is out of its range");
        if (row.bypassable && value > 0 && value < 2 * imported_step)
            set(row.key, 0, "it is too short for the step");
    }
}

void Mending::order(std::string_view low, std::string_view high) {
    if (!(values_[low] > values_[high])) return;
    std::swap(values_[low], values_[high]);
    say(low, fmt::format("is above '{}', so the two are swapped", high));
}

void Mending::include(std::string_view low, std::string_view high, double value) {
    // A limit that the dispatch meets within rounding can stay.
    constexpr double rounding = 2e-5, margin = 0.02;
    if (!low.empty() && !high.empty()) order(low, high);
    const auto widen = [&](std::string_view key, double side) {
        if (key.empty() || !(side * (value - values_[key]) > rounding)) return;
        values_[key] = side * std::ceil((side * value + margin) * 100) / 100;
        say(key, "is widened to include the initial operating point");
    };
    widen(low, -1);
    widen(high, 1);
}

void Mending::order_curve(std::string_view x, std::string_view y) {
    constexpr std::size_t most_points = 4;
    constexpr double least_gap = 1e-3;
    const auto key = [](std::string_view stem, std::size_t n) {
        return fmt::format("{}{}", stem, n + 1);
    };
    std::vector<std::pair<double, double>> points;
    for (std::size_t n = 0; n < most_points; ++n)
        points.emplace_back(values_[key(x, n)], values_[key(y, n)]);
    // Files fill the points that they do not use with zeros.
    while (!points.empty() && !(std::hypot(points.back().first, points.back().second) > 0))
        points.pop_back();
    const auto stated = points;
    std::ranges::stable_sort(points, {}, &std::pair<double, double>::first);
    for (std::size_t n = 1; n < points.size(); ++n) {
        if (points[n].first <= points[n - 1].first)
            points[n].first = points[n - 1].first + least_gap;
    }
    if (points != stated)
        say(key(x, 0), "begins a curve that is out of order, so its points are sorted");
    points.resize(most_points, {absent, absent});
    for (std::size_t n = 0; n < most_points; ++n)
        std::tie(values_[key(x, n)], values_[key(y, n)]) = points[n];
}

}  // namespace gridwave::importing
