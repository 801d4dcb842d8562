#pragma once

#include "components/wiring.hpp"

namespace gridwave {

/// Puts a breaker at each end of a line, and calls `section(keys, from, to)` for each stretch
/// between the points where faults will strike it, with that stretch's share of the values.
/// Returns the nodes behind the breakers.
template <class Keys, class Section>
std::pair<int, int> each_section(const Keys& k, Wiring& w, const Section& section) {
    std::span<const LinePoint> inner = w.points();
    // A point at an end is that end itself, on the line's side of its breaker.
    const auto end_at = [&](double bus, bool is_point, std::size_t index) {
        if (!is_point) return w.terminal(bus, k.closed);
        w.breaker(static_cast<int>(bus), inner[index].bus, k.closed != 0);
        return inner[index].bus;
    };
    const bool at_from = !inner.empty() && inner.front().position == 0;
    const bool at_to = !inner.empty() && inner.back().position == 1;
    LinePoint last{0, end_at(k.from, at_from, 0)};
    const int first = last.bus;
    const LinePoint end{1, end_at(k.to, at_to, inner.size() - 1)};
    const auto reach = [&](const LinePoint& point) {
        Keys part = k;
        for (double* value : {&part.r, &part.x, &part.b, &part.r0, &part.x0, &part.b0})
            *value *= point.position - last.position;
        section(part, last.bus, point.bus);
        last = point;
    };
    for (const LinePoint& point : inner) {
        if (point.position > 0 && point.position < 1) reach(point);
    }
    reach(end);
    return {first, end.bus};
}

}  // namespace gridwave
