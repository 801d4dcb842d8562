#include "networks/run/signal_info.hpp"

#include <algorithm>

#include "components/machines/slots.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/signals.hpp"

namespace gridwave {
namespace {

/// The SI base of a quantity in per unit, which its name tells.
StoredUnit per_unit_base(std::string_view name, const Base& base) {
    const auto among = [&](std::initializer_list<std::string_view> names) {
        return std::ranges::find(names, name) != names.end();
    };
    const auto like = [&](Kind kind) { return stored_unit({.kind = kind}, base); };
    if (name == "p" || name.starts_with("p_")) return like(Kind::active_power);
    if (name == "q" || name.starts_with("q_")) return like(Kind::reactive_power);
    if (among({"v", "vm"})) return like(Kind::voltage);
    if (among({"va", "vb", "vc"})) return like(Kind::dc_voltage);  // on the phase peak too
    if (among({"i", "i_bridge"})) return like(Kind::current);
    if (among({"ia", "ib", "ic", "id", "iq"})) {
        return {"pu", like(Kind::current).to_si * std::numbers::sqrt2, "A"};
    }
    return {"pu", 1, "pu"};
}

StoredUnit unit_of_signal(const Case& source, const SignalName& signal) {
    if (const MeterQuantity* meter = meter_of(source, signal)) {
        return stored_unit({.kind = meter->kind, .unit = meter->unit}, meter_base(source, signal));
    }
    const auto in = [&](std::span<const Quantity> list,
                        const Base& base) -> std::optional<StoredUnit> {
        const auto found = std::ranges::find(list, signal.quantity, &Quantity::name);
        if (found == list.end()) return std::nullopt;
        const std::string unit(found->unit);
        if (unit == "pu·s") return StoredUnit{unit, base.power, "J"};
        return unit == "pu" ? per_unit_base(found->name, base) : StoredUnit{unit, 1, unit};
    };
    if (signal.of_bus) {
        return in(bus_signals(), {source.base.power, source.buses[signal.owner].voltage}).value();
    }
    const Component& component = source.components[signal.owner];
    Base base = base_of(source, component);
    if (auto unit = in(component.type->signals, base)) return *unit;
    if (auto unit = in(component.type->details, base)) return *unit;
    return parameter_unit(source, component, component.type->find(signal.quantity));
}

}  // namespace

std::vector<SignalInfo> signal_infos(const Case& source, std::span<const SignalName> signals) {
    std::vector<SignalInfo> infos;
    for (const SignalName& signal : signals) {
        const StoredUnit unit = unit_of_signal(source, own_signal(source.components, signal));
        infos.push_back(
            {signal.of_bus ? source.buses[signal.owner].name : source.components[signal.owner].name,
             signal.quantity, unit.unit, unit.to_si, unit.si_unit});
    }
    return infos;
}

}  // namespace gridwave
