#pragma once

#include <optional>
#include <string_view>

#include "networks/run/assembly.hpp"

namespace gridwave {

/// What a meter on a node and a current shows.
enum class Reading : std::uint8_t { p, q, v, f, i, va, vb, vc, ia, ib, ic };

/// Where a meter stands. Its current is `scale` times that of the branch or the switch, if any.
struct MeterSite {
    int node = 0;
    int branch = -1;
    int switch_index = -1;
    double scale = 0;

    bool operator==(const MeterSite&) const = default;
};

/// Where a signal's value comes from.
struct SignalSource {
    enum Kind { unit_signal, unit_state, meter, parameter } kind = meter;
    int owner = 0;  ///< the unit, or for a parameter the component
    int index = 0;  ///< of the signal, state or parameter
    MeterSite site;
    Reading reading = Reading::v;
};

SignalSource locate_signal(const Assembly& assembly, const SignalName& signal);

/// Every reading but `f`, which takes the voltage at two instants.
inline double read_meter(Reading reading, const ThreePhase& v, const ThreePhase& i) {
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
