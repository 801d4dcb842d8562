#pragma once

#include <compare>
#include <cstdint>
#include <optional>

#include "engine/error.hpp"

// What joins blocks to units, to the network and to each other.

namespace gridwave {

/// A node, and a current that is `scale` times that of the branch or the switch, if any.
struct MeterSite {
    int node = 0;
    int branch = -1;
    int switch_index = -1;
    double scale = 0;

    auto operator<=>(const MeterSite&) const = default;
};

/// What the voltage and the current at a site show at one instant. The d and q parts are in the
/// frame that turns at the base frequency.
enum class Reading : std::uint8_t { p, q, v, f, i, va, vb, vc, ia, ib, ic, vd, vq, id, iq };

/// What a meter shows. Those from `i1` on need a current.
enum class Metered : std::uint8_t {
    // clang-format off
    v1, v2, v0, angle, va_rms, vb_rms, vc_rms, vab_rms, vbc_rms, vca_rms, frequency, rocof, v_thd,
    i1, i2, i0, ia_rms, ib_rms, ic_rms, i_peak, p1, q1, ip1, iq1, i_thd
    // clang-format on
};

/// A value that wires take from the network.
struct Sensor {
    MeterSite site;
    Reading reading = Reading::v;
    std::optional<Metered> metered;  ///< in place of `reading`
    /// For one that looks back in time: the lag (s) that a linear model stands in for it with.
    double lag = 0;

    [[nodiscard]] bool alternates() const {
        return !metered && reading >= Reading::va && reading <= Reading::ic;
    }
    [[nodiscard]] bool is_frequency() const {
        return metered ? metered == Metered::frequency : reading == Reading::f;
    }
    [[nodiscard]] bool turns() const {
        return metered ? metered == Metered::angle : reading >= Reading::vd;
    }
    auto operator<=>(const Sensor&) const = default;
};

/// Where a wire begins. A device is a unit or a block, and blocks are numbered after the units.
struct Outlet {
    enum Kind : std::uint8_t { signal, state, constant, sensor, clock } kind = signal;
    int device = -1;  ///< none for a sensor or the clock
    int index = 0;

    auto operator<=>(const Outlet&) const = default;
};

/// Brings a value to a constant of a device. That constant is the sum of what its wires bring and,
/// if they all add, of its own value.
struct Wire {
    Outlet from;
    int device = 0;
    int constant = 0;
    double scale = 1;
    bool adds = false;
    std::string name;  ///< of the signal that it carries
    Location where;
};

}  // namespace gridwave
