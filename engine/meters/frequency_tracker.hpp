#pragma once

#include <cstdint>

#include "engine/meters/cycle_window.hpp"

namespace gridwave {

/// The frequency of a voltage, from the angle that its one-cycle phasor gains in a cycle. That
/// weighs two cycles by a triangle, as the P class of IEC/IEEE 60255-118-1 does. It takes the
/// phasor about 16 times a cycle, and interpolates. Frequencies are in radians per step.
class FrequencyTracker {
public:
    /// Below this positive sequence (pu), the frequency holds.
    static constexpr double least_voltage = 0.2;

    FrequencyTracker() = default;
    /// Starts at the cycle's frequency, as if `positive` had always been turning at it.
    FrequencyTracker(const Cycle& cycle, Complex positive, bool steady);

    /// Counts a step. Returns whether `report` is due.
    bool tick() { return ++since_report_ == stride_; }
    /// Returns true once a cycle, when `lasting` is new.
    bool report(const Cycle& cycle, Complex positive);

    [[nodiscard]] double frequency() const { return between_reports(&Report::frequency); }
    /// Its change per step, over the last cycle.
    [[nodiscard]] double rate() const { return between_reports(&Report::rate); }
    /// The median of the last five cycles, which a jump of phase does not move.
    [[nodiscard]] double lasting() const;

private:
    struct Report {
        double centre = 0;  ///< the step in the middle of the phasor's window
        double phase = 0;   ///< there, counting whole turns
        double frequency = 0, rate = 0;
    };
    /// More than the longest cycle has.
    static constexpr std::size_t kept = 64;

    [[nodiscard]] const Report& earlier(int reports) const {
        return reports_[static_cast<std::size_t>(count_ - reports) % kept];
    }
    [[nodiscard]] double between_reports(double Report::*value) const {
        const double from = earlier(1).*value;
        return from + (earlier(0).*value - from) * (since_report_ * per_stride_);
    }

    int since_report_ = 0, stride_ = 1;  ///< steps
    double per_stride_ = 1;
    double first_turn_ = 0;
    int span_ = 1;            ///< the reports in a cycle
    int live_ = 0;            ///< the reports since the voltage was last too low, or enough of them
    bool measuring_ = false;  ///< or else holding
    std::int64_t count_ = 0;  ///< of reports
    std::array<double, 5> cycles_{};  ///< the frequency at the end of each
    std::array<Report, kept> reports_;
};

}  // namespace gridwave
