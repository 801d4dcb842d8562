#include "networks/run/signal_source.hpp"

#include <algorithm>

#include "components/meters.hpp"

namespace gridwave {
namespace {

int position_in(std::span<const std::string_view> names, std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

int reading_named(std::string_view name) {
    static constexpr std::array<std::string_view, 11> names{"p",  "q",  "v",  "f",  "i", "va",
                                                            "vb", "vc", "ia", "ib", "ic"};
    return position_in(names, name);
}

MeterSite meter_site(const Assembly& assembly, const Footprint& footprint, std::string_view end) {
    // A switch's current flows from the bus into the component, and a unit counts outward.
    const double scale = (footprint.unit >= 0 ? -1 : 1) / footprint.rating;
    if (!end.empty()) {
        const int index = footprint.first_switch + (end == "_to" ? 1 : 0);
        return {assembly.circuit().switches[index].from, -1, index, scale};
    }
    if (footprint.meter_branch >= 0) {
        return {footprint.meter_node, footprint.meter_branch, -1, 1 / footprint.rating};
    }
    return {footprint.meter_node, -1, footprint.first_switch, scale};
}

}  // namespace

SignalSource locate_signal(const Assembly& assembly, const SignalName& signal) {
    const std::string_view name = signal.quantity;
    const auto meters =
        signal.of_bus ? bus_meters() : meters_of(*assembly.components()[signal.owner].type);
    if (const MeterQuantity* meter = find_meter(meters, name)) {
        return {SignalSource::meter, signal.owner, static_cast<int>(meter->value),
                signal.of_bus ? MeterSite{signal.owner}
                              : meter_site(assembly, assembly.footprint(signal.owner), "_bus")};
    }
    if (signal.of_bus)
        return {.site = {signal.owner}, .reading = static_cast<Reading>(reading_named(name))};

    const Footprint& footprint = assembly.footprint(signal.owner);
    if (footprint.unit >= 0) {
        const UnitType& type = *assembly.circuit().units[footprint.unit].type;
        if (const int k = position_in(type.signals, name); k >= 0) {
            return {SignalSource::unit_signal, footprint.unit, k};
        }
        if (const int k = position_in(type.states, name); k >= 0) {
            return {SignalSource::unit_state, footprint.unit, k};
        }
    }
    const std::string_view end =
        name.substr(1) == "_bus" || name.substr(1) == "_to" ? name.substr(1) : "";
    const int reading = reading_named(end.empty() ? name : name.substr(0, 1));
    if (reading >= 0) {
        return {.site = meter_site(assembly, footprint, end),
                .reading = static_cast<Reading>(reading)};
    }
    return {SignalSource::parameter, signal.owner,
            assembly.components()[signal.owner].type->find(name)};
}

}  // namespace gridwave
