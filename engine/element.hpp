#pragma once

#include <array>

#include "engine/phasor.hpp"

namespace gridwave {

/// The current that a core or an arrester draws beside its linear part, against its flux or its
/// voltage y. It is odd and rising, and zero up to the knee.
struct KneeCurve {
    double knee = 0;
    /// Beyond the knee it is a line of this slope or, if that is 0, current·(y/level)^exponent.
    double slope = 0;
    double level = 0, current = 0, exponent = 0;
    /// What that power is at the knee. From there it is joined to zero at twice its slope.
    double least = 0;

    static KneeCurve straight(double knee, double slope) { return {knee, slope}; }
    static KneeCurve power(double level, double current, double exponent, double least);

    struct Point {
        double y = 0, current = 0, slope = 0;
    };
    [[nodiscard]] Point at(double y) const;
    /// Where y + impedance·current = open.
    [[nodiscard]] Point on_load_line(double open, double impedance) const;
};

/// Three like nonlinear parts: a transformer's core, or a set of surge arresters.
struct Element {
    /// Resistors, whose voltage it sees and whose current it adds to.
    int branch = 0;
    /// For a core, the inductors beside them. Their flux is what its curve depends on.
    int inductor = -1;
    KneeCurve curve;
    /// Turns the phases' axes into those of its parts, as a delta does.
    Complex turn = 1;
    /// The most flux that a core keeps without a current.
    double remanence = 0;
    /// What its windings have kept at the start.
    std::array<double, 3> residual{};

    [[nodiscard]] bool is_core() const { return inductor >= 0; }
};

}  // namespace gridwave
