#pragma once

#include "engine/circuit.hpp"

namespace gridwave {

/// Turns the voltage that a controller asks for into that of a two-level bridge.
///
/// The network takes each leg's mean over the time that a sample stands for, with the edges placed
/// exactly. The volt-seconds, and so the fundamental, do not depend on where the edges fall.
class Modulator {
public:
    /// Lets the hysteresis limit see the bridge's current, in per unit of its rating.
    void watch(const Bridge& bridge, const ThreePhase& current);

    /// The mean over `length` seconds from `begin`, while the request moves between the two given.
    [[nodiscard]] Complex mean_voltage(const Bridge& bridge, double begin, double length,
                                       Complex request_at_begin, Complex request_at_end) const;

private:
    std::array<bool, 3> tripped_{};
    std::array<int, 3> forced_{};  ///< the rail that the limit holds a leg to, or 0
};

}  // namespace gridwave
