#include "tools/studies/step_response.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "components/parameter.hpp"

namespace gridwave::studies {
namespace {

bool changes(double first, double target) {
    return std::abs(target - first) > 1e-9 * std::max(1.0, std::abs(first));
}

/// For each half period of one oscillation, whose crests and troughs are `turns`.
double least_decrement(std::span<const double> values, std::span<const std::size_t> turns,
                       double floor) {
    std::vector<double> swings;
    for (std::size_t k = 1; k < turns.size(); ++k) {
        swings.push_back(std::abs(values[turns[k]] - values[turns[k - 1]]));
    }
    const std::size_t count = swings.size(), last = turns.back();
    const std::size_t half_period = last - turns[count - 1];
    const bool has_died = values.size() - last > 2 * half_period;

    // The swing after the last, which was too small to count.
    const auto rest = values.subspan(last, std::min(half_period * 3 / 2 + 2, values.size() - last));
    const auto distance = [&](double value) { return std::abs(value - rest[0]); };
    const auto farthest = std::ranges::max_element(rest, {}, distance);
    const double next = std::max(distance(*farthest), count < 3 ? 0 : floor / 10);
    // One swing and then a drift is no oscillation.
    if (count == 1) return farthest + 1 == rest.end() ? unbounded : std::log(swings[0] / next);

    // The decay starts at the largest swing, unless they grow to the last.
    auto first = static_cast<std::size_t>(std::ranges::max_element(swings) - swings.begin());
    if (first + 1 == count && (!has_died || count >= 3)) first = 0;
    // A large swing must not hide a slow decay, so each that has two after it is a start too.
    double least = unbounded;
    for (std::size_t k = first; k == first || k + 2 < count; ++k) {
        const auto after = static_cast<double>(count - 1 - k);
        double own = after > 0 ? std::log(swings[k] / swings.back()) / after : -unbounded;
        if (has_died) own = std::max(own, std::log(swings[k] / next) / (after + 1));
        least = std::min(least, own);
    }
    return least;
}

}  // namespace

std::vector<std::size_t> turning_points(std::span<const double> values, double floor) {
    std::vector<std::size_t> turns;
    std::size_t extreme = 0;
    double direction = 0;
    for (std::size_t k = 1; k < values.size(); ++k) {
        const double moved = values[k] - values[extreme];
        if (direction * moved > 0) {
            extreme = k;
        } else if (std::abs(moved) > floor) {
            if (direction != 0) turns.push_back(extreme);
            direction = std::copysign(1.0, moved);
            extreme = k;
        }
    }
    if (direction != 0 && extreme + 1 < values.size()) turns.push_back(extreme);
    return turns;
}

double samples_to_reach(std::span<const double> values, double target, double share) {
    if (!changes(values[0], target)) return absent;
    const auto made = [&](std::size_t k) { return (values[k] - values[0]) / (target - values[0]); };
    for (std::size_t k = 1; k < values.size(); ++k) {
        if (made(k) < share) continue;
        return static_cast<double>(k) - (made(k) - share) / (made(k) - made(k - 1));
    }
    return absent;
}

double overshoot_of(std::span<const double> values) {
    if (!changes(values.front(), values.back())) return absent;
    const double change = values.back() - values.front();
    const double farthest = change > 0 ? std::ranges::max(values) : std::ranges::min(values);
    return std::abs((farthest - values.back()) / change);
}

double default_floor(std::span<const double> values) {
    const auto [low, high] = std::ranges::minmax(values);
    // Round-off on a flat signal is no oscillation.
    return std::max((high - low) / 100, 1e-6 * std::max(1.0, std::abs(high)));
}

double damping_ratio_of(std::span<const double> values, double floor) {
    const std::vector<std::size_t> turns = turning_points(values, floor);
    const auto keeps_pace = [&](std::size_t k) {
        const std::size_t before = turns[k] - turns[k - 1], after = turns[k + 1] - turns[k];
        return after <= 2 * before && before <= 2 * after;
    };
    // Swings of unlike lengths are not of one oscillation. Among others, one needs three of its
    // own.
    double decrement = unbounded;
    for (std::size_t first = 0, last = 1; last < turns.size(); ++last) {
        const bool is_final = last + 1 == turns.size();
        if (!is_final && keeps_pace(last)) continue;
        if (is_final || last - first >= 3) {
            const auto own = std::span(turns).subspan(first, last - first + 1);
            decrement = std::min(decrement, least_decrement(values, own, floor));
        }
        first = last;
    }
    return std::isfinite(decrement) ? decrement / std::hypot(std::numbers::pi, decrement) : 1;
}

}  // namespace gridwave::studies
