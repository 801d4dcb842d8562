#include "networks/case/signals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "components/machines/slots.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

using SignalOwner = CaseNames::Owner;

std::span<const Quantity> main_signals(const Case& source, SignalOwner owner) {
    if (owner.is_bus) return bus_signals();
    return source.components[owner.index].type->signals;
}

std::span<const MeterQuantity> own_meters(const Case& source, SignalOwner owner) {
    return owner.is_bus ? bus_meters() : meters_of(*source.components[owner.index].type);
}

const Quantity* find_quantity(std::span<const Quantity> quantities, std::string_view name) {
    const auto found = std::find_if(quantities.begin(), quantities.end(),
                                    [&](const Quantity& each) { return each.name == name; });
    return found == quantities.end() ? nullptr : &*found;
}

/// What a component records only when asked: its details, and the parameters that have a value.
std::vector<std::string_view> further_quantities(const Component& component) {
    std::vector<std::string_view> names;
    for (const Quantity& detail : component.type->details) {
        if (!lacks(component, detail.name)) names.push_back(detail.name);
    }
    for (std::size_t k = 0; k < component.values.size(); ++k) {
        const Parameter& row = component.type->parameters[k];
        if (!is_numeric(row.kind) || find_quantity(component.type->details, row.key)) continue;
        if (given(component.values[k]) || component.is_wired(static_cast<int>(k)) ||
            is_dispatched(component, row))
            names.push_back(row.key);
    }
    return names;
}

void add_matches(const Case& source, SignalOwner owner, std::string_view pattern,
                 std::vector<SignalName>& found) {
    const std::size_t before = found.size();
    const auto in_part = [&](std::string_view name) {
        return !owner.is_bus &&
               own_member(source.components, owner.index, name).component != owner.index;
    };
    if (in_part(pattern)) {
        // A part's signal keeps the name that it is asked for by.
        const auto [part, inner] = own_member(source.components, owner.index, pattern);
        add_matches(source, {false, part}, inner, found);
        const std::size_t dot = pattern.find('.');
        for (SignalName& signal : std::span(found).subspan(before)) {
            signal = {false, owner.index,
                      dot == std::string_view::npos
                          ? std::string(pattern)
                          : std::string(pattern.substr(0, dot + 1)) + signal.quantity};
        }
        return;
    }
    const auto offer = [&](std::string_view name) {
        if (!matches(pattern, name)) return;
        if (in_part(name)) return add_matches(source, owner, name, found);
        found.push_back({owner.is_bus, owner.index, std::string(name)});
    };
    for (const Quantity& quantity : main_signals(source, owner)) offer(quantity.name);
    if (find_meter(own_meters(source, owner), pattern)) offer(pattern);
    if (found.size() > before || owner.is_bus || pattern == "*") return;
    for (const std::string_view name : further_quantities(source.components[owner.index]))
        offer(name);
}

std::string why_no_signal(const Case& source, SignalOwner owner, const std::string& name,
                          std::string_view quantity) {
    if (!owner.is_bus) {
        const auto [part, inner] = own_member(source.components, owner.index, quantity);
        if (part != owner.index)
            return why_no_signal(source, {false, part}, source.components[part].name, inner);
    }
    std::vector<std::string> known;
    for (const Quantity& each : main_signals(source, owner)) known.emplace_back(each.name);
    if (!owner.is_bus) {
        const Component& component = source.components[owner.index];
        if (const int row = component.type->find(quantity); row >= 0) {
            return fmt::format("'{}.{}' cannot be recorded, since it {}", name, quantity,
                               is_numeric(component.type->parameters[row].kind)
                                   ? "has no value; give it one in the component"
                                   : "is not a number");
        }
        for (const std::string_view each : further_quantities(component)) known.emplace_back(each);
    }
    const bool of_current = find_meter(current_meters(), quantity) != nullptr;
    if (of_current || find_meter(bus_meters(), quantity)) {
        return fmt::format("'{}' has no signal '{}', which is a meter of {}", name, quantity,
                           of_current ? "a unit, a branch or a load" : "a bus");
    }
    for (const MeterQuantity& meter : own_meters(source, owner)) {
        if (matches(quantity, meter.name)) {
            return fmt::format(
                "'{0}.{1}' matches only meters, which must be named, as in '{0}.{2}'", name,
                shortened(quantity), meter.name);
        }
        known.emplace_back(meter.name);
    }
    return fmt::format("'{}' has no signal '{}'{}", name, shortened(quantity),
                       hint(quantity, known));
}

bool is_phase_current(std::string_view name) {
    if (name.ends_with("_bridge")) name = name.substr(0, name.find('_'));
    return name == "ia" || name == "ib" || name == "ic";
}

/// The kind of value that a recorded quantity is, so that a level can carry a unit.
Kind kind_of_quantity(const Quantity& quantity) {
    if (quantity.unit == "Hz") return Kind::frequency;
    if (quantity.unit == "deg") return Kind::angle;
    const auto is_one_of = [&](std::initializer_list<std::string_view> names) {
        return quantity.unit == "pu" && std::ranges::count(names, quantity.name) > 0;
    };
    if (quantity.name == "p" || is_one_of({"p_bus", "p_filtered", "p_mechanical"}))
        return Kind::active_power;
    if (quantity.name == "q" || is_one_of({"q_bus", "q_filtered"})) return Kind::reactive_power;
    if (quantity.name == "v" || is_one_of({"vd", "vq", "vm"})) return Kind::voltage;
    if (quantity.name == "i" || is_one_of({"id", "iq", "i_bridge", "i_out_d", "i_out_q"}))
        return Kind::current;
    if (is_one_of({"va", "vb", "vc"})) return Kind::dc_voltage;
    if (quantity.unit == "pu" && is_phase_current(quantity.name)) return Kind::current;
    return Kind::number;
}

std::vector<SignalName> matching_signals(const CaseNames& names, std::string_view pattern,
                                         const Location& where, std::string_view owner) {
    if (pattern == "*") pattern = "*.*";
    const std::size_t dot = pattern.find('.');
    if (dot == std::string_view::npos) {
        reject(where, owner,
               fmt::format("'{0}' is not a signal; write name.quantity, as in '{0}.v' "
                           "or '{0}.*'",
                           shortened(pattern)));
    }
    const Case& source = names.source();
    const std::string name(pattern.substr(0, dot));
    const std::string_view quantity = pattern.substr(dot + 1);
    std::vector<SignalName> found;
    if (name.find('*') == std::string::npos) {
        const SignalOwner only = names.either(name, where, owner);
        add_matches(source, only, quantity, found);
        if (found.empty()) reject(where, owner, why_no_signal(source, only, name, quantity));
        return found;
    }
    for (int k = 0; k < std::ssize(source.components); ++k) {
        if (source.components[k].host < 0 && matches(name, source.components[k].name))
            add_matches(source, {false, k}, quantity, found);
    }
    for (int k = 0; k < std::ssize(source.buses); ++k) {
        if (matches(name, source.buses[k].name)) add_matches(source, {true, k}, quantity, found);
    }
    if (found.empty()) {
        reject(where, owner,
               fmt::format("the pattern '{}' matches no signal; check its spelling, or "
                           "remove it",
                           shortened(pattern)));
    }
    return found;
}

}  // namespace

std::vector<SignalName> resolve_signals(const CaseNames& names, std::string_view pattern,
                                        const Location& where, std::string_view owner) {
    std::vector<SignalName> found = matching_signals(names, pattern, where, owner);
    const Case& source = names.source();
    const double longest_step = 1 / (Meter::fewest_steps * source.base.frequency);
    if (source.settings.step > longest_step && meter_of(source, found.back())) {
        reject(where, owner,
               fmt::format("'{}' is a meter, which needs {} steps in a cycle; shorten the step to "
                           "{:.3g} s or less",
                           source.name_of(found.back()), Meter::fewest_steps, 0.99 * longest_step));
    }
    return found;
}

SignalName resolve_signal(const CaseNames& names, std::string_view name, const Location& where,
                          std::string_view owner) {
    if (name.find('*') != std::string_view::npos) {
        reject(where, owner, fmt::format("'{}' is a pattern; name one signal", shortened(name)));
    }
    return resolve_signals(names, name, where, owner).front();
}

std::vector<SignalName> default_signals(const Case& source) {
    std::vector<SignalName> found;
    for (int k = 0; k < std::ssize(source.components); ++k) {
        const ComponentType& type = *source.components[k].type;
        if ((type.is_device() && source.components[k].host < 0) || type.name == "plant_breaker" ||
            &type == &fault_path_type()) {
            add_matches(source, {false, k}, "*", found);
        }
    }
    for (int k = 0; k < std::ssize(source.buses); ++k) found.push_back({true, k, "v"});
    return found;
}

const MeterQuantity* meter_of(const Case& source, const SignalName& signal) {
    return find_meter(own_meters(source, {signal.of_bus, signal.owner}), signal.quantity);
}

std::vector<SignalName> metered_signals(const Case& source) {
    std::vector<SignalName> found;
    const auto offer = [&](const SignalName& signal) {
        if (meter_of(source, signal)) found.push_back(signal);
    };
    for (const SignalName& signal : source.record.signals) offer(signal);
    for (const Expectation& expectation : source.expectations) offer(expectation.signal);
    return found;
}

Base meter_base(const Case& source, const SignalName& signal) {
    Base base = source.base;
    if (signal.of_bus) {
        base.voltage = source.buses[signal.owner].voltage * meter_of(source, signal)->base_share;
    } else {
        base = base_of(source, source.components[signal.owner]);
        base.power *= meter_of(source, signal)->base_share;
    }
    return base;
}

double read_level(const YamlNode& node, std::string_view owner, const Case& source,
                  const SignalName& asked, Range range) {
    const SignalName signal = own_signal(source.components, asked);
    if (const MeterQuantity* meter = meter_of(source, signal)) {
        return read_quantity(node, owner,
                             {.kind = meter->kind, .range = range, .unit = meter->unit},
                             meter_base(source, signal));
    }
    const Quantity* quantity =
        find_quantity(main_signals(source, {signal.of_bus, signal.owner}), signal.quantity);
    Base base = source.base;
    Parameter level{.range = range};
    if (signal.of_bus) {
        base.voltage = source.buses[signal.owner].voltage;
    } else {
        const Component& component = source.components[signal.owner];
        if (!quantity) quantity = find_quantity(component.type->details, signal.quantity);
        if (!quantity) {
            const Parameter& row =
                component.type->parameters.at(component.type->find(signal.quantity));
            level.kind = row.kind;
            level.unit = row.unit;
        }
        if (level.kind != Kind::rating) base = base_of(source, component);
    }
    if (quantity) {
        level.kind = kind_of_quantity(*quantity);
        level.unit = quantity->unit;
    }
    // Amperes of a phase are instantaneous, so their base is the peak.
    if (level.kind == Kind::current && quantity && is_phase_current(quantity->name)) {
        base.power *= std::numbers::sqrt2;
    }
    return read_quantity(node, owner, level, base);
}

}  // namespace gridwave
