#pragma once

#include <array>

#include "components/standard_model.hpp"

// A valve's flow against its position: straight lines through up to five points, continued beyond
// the first and the last. Points of (0, 0) after the first are unused.

namespace gridwave {

template <class T>
struct GateCurveKeys {
    T gv1 = number_key(
        "gv1", 0,
        "position at the first point of the valve's curve; with no points, flow equals position");
    T pgv1 = number_key("pgv1", 0, "flow there");
    T gv2 = number_key("gv2", 0, "position at the second");
    T pgv2 = number_key("pgv2", 0, "flow there");
    T gv3 = number_key("gv3", 0, "position at the third");
    T pgv3 = number_key("pgv3", 0, "flow there");
    T gv4 = number_key("gv4", 0, "position at the fourth");
    T pgv4 = number_key("pgv4", 0, "flow there");
    T gv5 = number_key("gv5", 0, "position at the fifth");
    T pgv5 = number_key("pgv5", 0, "flow there");
};

/// The points in use, and at least two.
inline std::vector<TablePoint<double>> points_of(const GateCurveKeys<double>& k) {
    std::vector<TablePoint<double>> points{
        {k.gv1, k.pgv1}, {k.gv2, k.pgv2}, {k.gv3, k.pgv3}, {k.gv4, k.pgv4}, {k.gv5, k.pgv5}};
    while (!points.empty() && points.back().x == 0 && points.back().y == 0) points.pop_back();
    const auto same = [](const auto& a, const auto& b) { return a.x == b.x && a.y == b.y; };
    points.erase(std::unique(points.begin(), points.end(), same), points.end());
    if (points.empty()) points.push_back({1, 1});
    if (points.size() == 1) points.insert(points.begin(), {0, 0});
    return points;
}

inline std::optional<Problem> check_curve(const GateCurveKeys<double>& k) {
    const auto points = points_of(k);
    const auto falls = [](const auto& a, const auto& b) { return b.x <= a.x || b.y < a.y; };
    if (std::ranges::adjacent_find(points, falls) == points.end()) return std::nullopt;
    return Problem{"gv1", "the points of the valve's curve, 'gv1' and 'pgv1' onwards, must rise"};
}

template <class T>
struct GateCurve {
    struct Bend {
        T position, added_slope;
    };
    T offset, slope;
    std::array<Bend, 3> bends;

    static GateCurve with(const GateCurveKeys<double>& k) {
        const auto p = points_of(k);
        const auto slope_after = [&](std::size_t n) {
            return (p[n + 1].y - p[n].y) / (p[n + 1].x - p[n].x);
        };
        GateCurve curve{p[0].y - slope_after(0) * p[0].x, slope_after(0), {}};
        for (std::size_t n = 1; n + 1 < p.size(); ++n) {
            curve.bends[n - 1] = {p[n].x, slope_after(n) - slope_after(n - 1)};
        }
        return curve;
    }

    T operator()(const T& position) const {
        T flow = offset + slope * position;
        for (const Bend& bend : bends)
            flow = flow + bend.added_slope * max(position - bend.position, T(0.0));
        return flow;
    }

    [[nodiscard]] double position_for(double flow) const {
        double low = -64, high = 64;
        for (int halving = 0; halving < 60; ++halving) {
            const double middle = (low + high) / 2;
            ((*this)(middle) < flow ? low : high) = middle;
        }
        return high;
    }
};

}  // namespace gridwave
