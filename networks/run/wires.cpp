#include "networks/run/wires.hpp"

#include <map>

#include "components/protection/relay.hpp"
#include "engine/control/schedule.hpp"
#include "networks/run/signal_source.hpp"

namespace gridwave {
namespace {

/// The mean age of what a sensor shows.
double lag_of(const Sensor& sensor, const Case& source) {
    if (!sensor.metered) return sensor.is_frequency() ? source.settings.step / 2 : 0;
    return (sensor.is_frequency() ? 1 : 0.5) / source.base.frequency;
}

}  // namespace

void lay_wires(Assembly& assembly, const Case& source) {
    Circuit& circuit = assembly.circuit();
    std::map<Sensor, int> sensors;
    const auto outlet_of = [&](const SignalName& name) -> Outlet {
        const SignalSource from = locate_signal(assembly, name);
        if (from.kind == SignalSource::of_device) return from.outlet;
        if (from.kind == SignalSource::parameter) {
            return {Outlet::constant, assembly.device(from.owner), from.index};
        }
        if (from.element >= 0) {
            throw InputError(source.components[name.owner].where,
                             "'" + source.name_of(name) +
                                 "' can be recorded, but no controller can read it; integrate " +
                                 (from.kind == SignalSource::energy ? "its 'p'" : "a voltage") +
                                 " in the controller");
        }
        Sensor sensor{from.site, from.reading};
        if (from.kind == SignalSource::meter) sensor.metered = from.request().value;
        sensor.lag = lag_of(sensor, source);
        const auto [place, added] = sensors.try_emplace(sensor, circuit.sensors.size());
        if (added) circuit.sensors.push_back(sensor);
        return {Outlet::sensor, -1, place->second};
    };
    for (int index = 0; index < std::ssize(source.components); ++index) {
        const Component& component = source.components[index];
        const int device = assembly.device(index);
        for (const auto& [from, parameter, scale, adds, where, implied] : component.connections) {
            circuit.wires.push_back(
                {outlet_of(from), device, parameter, scale, adds, source.name_of(from), where});
        }
        if (const auto& block = component.type->block; block && block->clock >= 0) {
            circuit.wires.push_back(
                {{Outlet::clock}, device, block->clock, 1, false, "the time", component.where});
        }
        // A relay has no part in an analysis, where its meters would only add modes.
        if (const RelayKind* relay = relay_kind(*component.type); relay && circuit.step > 0) {
            auto constant = static_cast<int>(component.values.size());
            for (const SignalName& from : relay->senses(component, source.components)) {
                circuit.wires.push_back({outlet_of(from), device, constant++, 1, false,
                                         source.name_of(from), component.where});
            }
        }
        // A key that only events change needs no wire, since they wire its followers again.
        const auto& [followed, key, constant] = assembly.footprint(index).follows;
        if (followed >= 0 && source.components[followed].is_wired(key)) {
            const SignalName name{
                false, followed,
                std::string(source.components[followed].type->parameters[key].key)};
            circuit.wires.push_back({{Outlet::constant, assembly.device(followed), key},
                                     device,
                                     constant,
                                     1,
                                     false,
                                     source.name_of(name),
                                     component.where});
        }
    }
    std::ranges::stable_sort(circuit.wires, {}, [](const Wire& wire) {
        return std::pair{wire.device, wire.constant};
    });
    if (!circuit.wires.empty()) const Schedule checked(circuit);
}

}  // namespace gridwave
