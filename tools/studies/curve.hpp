#pragma once

#include <algorithm>
#include <vector>

namespace gridwave::studies {

/// A level that follows straight lines between points in time, and is flat before and after them.
/// Two points at one time make a step, at whose instant the earlier level still holds.
struct Curve {
    struct Point {
        double time = 0, level = 0;
    };
    std::vector<Point> points;  ///< at least one, in order of time

    explicit Curve(double level) : points{{0, level}} {}

    [[nodiscard]] double at(double time) const {
        constexpr double round_off = 1e-10;
        const auto next = std::ranges::lower_bound(points, time - round_off, {}, &Point::time);
        if (next == points.begin()) return next->level;
        const Point& last = *std::prev(next);
        if (next == points.end()) return last.level;
        const double share = std::min(1.0, (time - last.time) / (next->time - last.time));
        return last.level + share * (next->level - last.level);
    }
};

}  // namespace gridwave::studies
