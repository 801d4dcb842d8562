#pragma once

#include <compare>
#include <cstdint>

#include "engine/phasor.hpp"

namespace gridwave {

/// Instants that are closer than this share of a step are the same.
inline constexpr double same_instant = 1e-6;

/// A time as whole steps and a share of the next.
struct Instant {
    std::int64_t step = 0;
    double fraction = 0;

    auto operator<=>(const Instant&) const = default;
    /// The steps from `earlier` to this.
    double operator-(const Instant& earlier) const {
        return static_cast<double>(step - earlier.step) + (fraction - earlier.fraction);
    }
};

class Clock {
public:
    Clock(double step, double frequency) : step_(step), rate_(1 / step), frequency_(frequency) {
        // Dividing by a whole rate gives the times that people write: 0.3, not 0.30000000000000004.
        if (std::abs(std::round(rate_) - rate_) < 1e-14 * rate_) rate_ = std::round(rate_);
    }

    [[nodiscard]] double step() const { return step_; }
    [[nodiscard]] double seconds(const Instant& at) const {
        return (static_cast<double>(at.step) + at.fraction) / rate_;
    }
    [[nodiscard]] Instant instant(double seconds) const {
        constexpr double never = 4e18;
        const double steps = std::min(seconds * rate_, never);
        const double whole = std::floor(steps + same_instant);
        return {static_cast<std::int64_t>(whole), steps - whole < same_instant ? 0 : steps - whole};
    }
    /// The first step that is not before a time.
    [[nodiscard]] std::int64_t step_from(double seconds) const {
        const Instant at = instant(seconds);
        return at.step + (at.fraction > 0 ? 1 : 0);
    }
    /// The least share of a step that is worth solving for. Over less, inductors conduct so little
    /// beside capacitors that round-off would decide the voltages. Those matter more if they
    /// are `sampled` than if they only lead to the next interval.
    [[nodiscard]] double shortest_interval(bool sampled) const {
        constexpr double largest_share = 0.05;
        const double least_angle = sampled ? 2e-4 : 2e-5;
        return std::min(least_angle / (two_pi * frequency_ * step_), largest_share);
    }
    /// The angle of the base frequency. It comes from the count, so no error accumulates.
    [[nodiscard]] double phase(const Instant& at) const {
        const double turns = frequency_ * seconds(at);
        return two_pi * (turns - nearest_whole(turns));
    }

private:
    double step_, rate_, frequency_;
};

}  // namespace gridwave
