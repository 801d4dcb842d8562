#pragma once

#include "engine/phasor.hpp"
#include "engine/wire.hpp"

// Signals as functions of the voltage and the current at a site.

namespace gridwave {

/// Every reading but `f`, which takes the voltage at two instants. For the d and q parts, the
/// vectors must be in their frame already.
inline double read_instant(Reading reading, const ThreePhase& v, const ThreePhase& i) {
    switch (reading) {
        case Reading::p:
            return (to_phasor(v.vector) * conj(to_phasor(i.vector))).re + 2 * v.zero * i.zero;
        case Reading::q:
            return (to_phasor(v.vector) * conj(to_phasor(i.vector))).im;
        case Reading::v:
            return abs(to_phasor(v.vector));
        case Reading::i:
            return abs(to_phasor(i.vector));
        case Reading::va:
        case Reading::vb:
        case Reading::vc:
            return v.phase(static_cast<int>(reading) - static_cast<int>(Reading::va));
        case Reading::vd:
            return v.vector.real();
        case Reading::vq:
            return v.vector.imag();
        case Reading::id:
            return i.vector.real();
        case Reading::iq:
            return i.vector.imag();
        case Reading::ia:
            return i.phase(0);
        case Reading::ib:
            return i.phase(1);
        default:
            return i.phase(2);
    }
}

/// A voltage under this (pu) has no angle and no frequency.
inline constexpr double dead_voltage = 1e-9;

/// What a sensor shows of a balanced voltage and current that have long turned at `hertz`.
double read_steady(const Sensor& sensor, Complex v, Complex i, double hertz);

}  // namespace gridwave
