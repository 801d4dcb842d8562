#pragma once

#include <optional>
#include <string_view>

#include "engine/meters/meter_bank.hpp"
#include "networks/run/assembly.hpp"

namespace gridwave {

/// Where a signal's value comes from.
struct SignalSource {
    enum Kind { unit_signal, unit_state, instant, meter, parameter } kind = instant;
    int owner = 0;  ///< the unit, or for a parameter the component
    int index = 0;  ///< of the signal, state or parameter, or a `Metered`
    MeterSite site;
    Reading reading = Reading::v;

    [[nodiscard]] MeterRequest request() const { return {site, static_cast<Metered>(index)}; }
};

SignalSource locate_signal(const Assembly& assembly, const SignalName& signal);

/// Every reading but `f`, which takes the voltage at two instants.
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
        default:
            return i.phase(static_cast<int>(reading) - static_cast<int>(Reading::ia));
    }
}

}  // namespace gridwave
