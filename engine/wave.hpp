#pragma once

#include "engine/phasor.hpp"

namespace gridwave {

/// One sequence of a stretch of line on which waves travel for at least one step (Dommel, 1969).
/// Each end is a resistor to ground, beside which flows a current that left the ends one travel
/// time ago. The line's resistance is lumped: half in the middle, and a quarter at each end.
struct Wave {
    double r = 0;
    double surge_impedance = 0;
    double steps = 0;  ///< the travel time
    double step = 0;   ///< in seconds

    [[nodiscard]] bool travels() const { return steps > 0; }
    [[nodiscard]] double end_resistance() const { return surge_impedance + r / 4; }
    /// The share of a wave that the resistance lets through.
    [[nodiscard]] double transmission() const {
        return (surge_impedance - r / 4) / end_resistance();
    }

    // In a steady state, whose `s` is jω as the trapezoidal rule sees it.

    /// The angle by which a phasor turns in a step.
    [[nodiscard]] double turn(Complex s) const;
    /// What the travel time does to a phasor, as a run interpolates it.
    [[nodiscard]] Complex delay(Complex s) const;
    /// The admittances of the π section that behaves alike.
    [[nodiscard]] Complex shunt_admittance(Complex s) const;
    [[nodiscard]] Complex series_admittance(Complex s) const;

    bool operator==(const Wave&) const = default;
};

}  // namespace gridwave
