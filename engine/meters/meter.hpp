#pragma once

#include <optional>

#include "engine/meters/frequency_tracker.hpp"
#include "engine/stepping/clock.hpp"
#include "engine/wire.hpp"

namespace gridwave {

/// What a meter must keep track of, for the values that will be read from it.
struct MeterNeeds {
    CycleWindow::Detail voltage = CycleWindow::fundamental;
    std::optional<CycleWindow::Detail> current;

    void add(Metered value);
    bool operator==(const MeterNeeds&) const = default;
};

/// Measures a voltage, and perhaps a current, over the last cycle of that voltage. It takes a
/// sample at every step, and reading it changes nothing.
class Meter {
public:
    /// The cycle follows the frequency up and down by this factor from that of the start.
    static constexpr double range = 2;
    /// At the start, a cycle must have this many steps.
    static constexpr double fewest_steps = 8;

    struct Start {
        std::int64_t step = 0;
        double frequency = 60;  ///< Hz
        /// Whether all has been balanced and turning at that frequency, or else has been zero.
        bool steady = false;
        ThreePhase voltage, current;
    };
    Meter(const Clock& clock, const MeterNeeds& needs, const Start& start);

    void take(const ThreePhase& voltage, const ThreePhase& current) {
        ++step_;
        voltage_.take(cycle_, voltage);
        if (needs_.current) current_.take(cycle_, current);
        if (tracker_.tick() && tracker_.report(cycle_, voltage_.positive(cycle_))) retune();
    }

    [[nodiscard]] const MeterNeeds& needs() const { return needs_; }
    /// In per unit, Hz, Hz/s or degrees. The value must be among its needs.
    [[nodiscard]] double read(Metered value) const;

private:
    void retune();
    [[nodiscard]] double phase_angle() const;
    [[nodiscard]] double power(Metered value) const;

    MeterNeeds needs_;
    std::int64_t step_;
    Cycle cycle_;
    CycleWindow voltage_, current_;
    FrequencyTracker tracker_;
    Clock clock_;
    double first_turn_;
    double hertz_;  ///< of one radian per step
};

}  // namespace gridwave
