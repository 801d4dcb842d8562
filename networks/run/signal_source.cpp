#include "networks/run/signal_source.hpp"

#include <algorithm>

#include "components/machines/slots.hpp"
#include "components/meters.hpp"

namespace gridwave {
namespace {

template <class Names>
int position_in(const Names& names, std::string_view name) {
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? -1 : static_cast<int>(found - names.begin());
}

int reading_named(std::string_view name) {
    static constexpr std::array<std::string_view, 15> names{
        "p", "q", "v", "f", "i", "va", "vb", "vc", "ia", "ib", "ic", "vd", "vq", "id", "iq"};
    return position_in(names, name);
}

MeterSite meter_site(const Assembly& assembly, const Footprint& footprint, std::string_view end) {
    // A switch's current flows from the bus into the component, and a generator counts outward.
    const double scale = (footprint.generates ? -1 : 1) / footprint.rating;
    if (!end.empty()) {
        const int index = footprint.first_switch + (end == "_tertiary" ? 2 : end == "_to" ? 1 : 0);
        return {assembly.circuit().switches[index].from, -1, index, scale};
    }
    if (footprint.meter_branch >= 0) {
        return {footprint.meter_node, footprint.meter_branch, -1, 1 / footprint.rating};
    }
    return {footprint.meter_node, -1, footprint.first_switch, scale};
}

}  // namespace

SignalSource locate_signal(const Assembly& assembly, const SignalName& asked) {
    const SignalName signal = own_signal(assembly.components(), asked);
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
    const Component& component = assembly.components()[signal.owner];
    const auto of_device = [&](Outlet::Kind kind, int index) {
        return SignalSource{.kind = SignalSource::of_device,
                            .outlet = {kind, assembly.device(signal.owner), index}};
    };
    const auto parameter = [&] {
        const int row = component.type->find(name);
        return component.is_wired(row) ? of_device(Outlet::constant, row)
                                       : SignalSource{SignalSource::parameter, signal.owner, row};
    };
    if (const BlockType* type = component.type->block.get()) {
        if (const int k = position_in(type->signals, name); k >= 0)
            return of_device(Outlet::signal, k);
        const auto state = std::ranges::find(type->states, name, &BlockState::name);
        if (state == type->states.end()) return parameter();
        return of_device(Outlet::state, static_cast<int>(state - type->states.begin()));
    }
    if (!component.type->is_device() && (name.starts_with("flux_") || name.starts_with("energy"))) {
        if (footprint.element < 0) {
            throw InputError(component.where, component.name + ": it has no '" + signal.quantity +
                                                  "' without a core; give it 'core'");
        }
        return {.kind = name.starts_with("flux") ? SignalSource::flux : SignalSource::energy,
                .index = name == "energy" ? -1 : name.back() - 'a',
                .site = {.scale = 1 / footprint.rating},
                .reading = Reading::p,
                .element = footprint.element};
    }
    if (footprint.unit >= 0) {
        const Unit& unit = assembly.circuit().units[footprint.unit];
        if (const int k = position_in(unit.type->signals, name); k >= 0)
            return of_device(Outlet::signal, k);
        if (const int k = position_in(unit.type->states, name); k >= 0)
            return of_device(Outlet::state, k);
        if (const int reading = reading_named(name.substr(0, 2));
            reading >= 0 && name.substr(std::min<std::size_t>(2, name.size())) == "_bridge") {
            return {.site = {footprint.meter_node, unit.branch, -1, 1 / footprint.rating},
                    .reading = static_cast<Reading>(reading)};
        }
    }
    static constexpr std::array<std::string_view, 3> ends{"_bus", "_to", "_tertiary"};
    const std::string_view end = position_in(ends, name.substr(1)) >= 0 ? name.substr(1) : "";
    const int reading = reading_named(end.empty() ? name : name.substr(0, 1));
    if (reading < 0) return parameter();
    return {.site = meter_site(assembly, footprint, end), .reading = static_cast<Reading>(reading)};
}

}  // namespace gridwave
