#pragma once

#include <optional>
#include <string_view>

#include "engine/control/readings.hpp"
#include "engine/meters/meter_bank.hpp"
#include "networks/run/assembly.hpp"

namespace gridwave {

/// Where a signal's value comes from.
struct SignalSource {
    enum Kind { of_device, instant, meter, parameter, flux, energy } kind = instant;
    int owner = 0;  ///< the component, for a parameter that no wire ends at
    int index = 0;  ///< of that parameter, or a `Metered`
    MeterSite site;
    Reading reading = Reading::v;
    Outlet outlet;     ///< of a unit or a controller
    int element = -1;  ///< for a flux or an energy, whose `index` is a phase, or -1 for all

    [[nodiscard]] MeterRequest request() const { return {site, static_cast<Metered>(index)}; }
};

SignalSource locate_signal(const Assembly& assembly, const SignalName& asked);

}  // namespace gridwave
