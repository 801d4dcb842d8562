#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "components/machines/slots.hpp"
#include "networks/case/commands.hpp"
#include "networks/case/connections.hpp"
#include "networks/case/events.hpp"
#include "networks/case/load.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/plant_control.hpp"
#include "networks/case/traces.hpp"
#include "networks/equations/models.hpp"

namespace gridwave {
namespace {

void append_pair(std::string& pairs, std::string_view key, std::string_view value) {
    if (!pairs.empty()) pairs += ", ";
    pairs.append(key).append(": ").append(value);
}

std::string stated_value(const Case& source, const Parameter& row, double value) {
    if (row.kind == Kind::bus) return yaml_word(source.buses[static_cast<std::size_t>(value)].name);
    if (row.kind == Kind::text) return yaml_quoted(row.choices);
    if (row.kind == Kind::component) {
        return yaml_word(source.components[static_cast<std::size_t>(value)].name);
    }
    return row.kind == Kind::choice ? yaml_word(value_text(row, value)) : value_text(row, value);
}

/// Whether a part's reference is written as its machine's key, which must be able to hold it.
bool lends_reference(const Case& source, const Component& part) {
    const int row = reference_row(*part.type, slot_of(part));
    if (row < 0) return false;
    const ComponentType& machine = *source.components[part.host].type;
    const Parameter& own = machine.parameters[machine.find(slot_of(part).reference)];
    return part.type->parameters[row].kind == own.kind && part.values[row] > own.range.low;
}

/// The value to write, which is absent for what reading a machine's slots fills in.
double written_value(const Case& source, const Component& component, int row) {
    const Parameter& key = component.type->parameters[row];
    if (component.host >= 0) {
        const bool lent = row == reference_row(*component.type, slot_of(component)) &&
                          lends_reference(source, component);
        const bool unused =
            key.is_input() && component.type->reads &&
            !component.type->reads(component.values, key.key.substr(input_group.size()));
        return lent || unused || key.key == "rating" ? absent : component.values[row];
    }
    for (const int index : component.parts) {
        const Component& part = source.components[index];
        const int reference = reference_row(*part.type, slot_of(part));
        if (reference >= 0 && key.key == slot_of(part).reference)
            return lends_reference(source, part) ? part.values[reference] : absent;
        if (key.key == slot_of(part).target) return absent;
    }
    return component.values[row];
}

std::string list_yaml(const std::vector<double>& numbers) {
    constexpr std::size_t in_a_line = 8;
    std::string text;
    for (std::size_t k = 0; k < numbers.size(); ++k) {
        text += (k == 0 ? "" : k % in_a_line == 0 ? ",\n      " : ", ") + yaml_number(numbers[k]);
    }
    return "[" + text + "]";
}

void append_group(std::string& pairs, const Case& source, const Component& component,
                  const std::string& group) {
    const ComponentType& type = *component.type;
    for (const std::string& key : keys_in(type, group)) {
        const std::string path = group.empty() ? key : fmt::format("{}.{}", group, key);
        const int row = type.find(path);
        if (row >= 0 && type.parameters[row].kind != Kind::group) {
            const double value = written_value(source, component, row);
            const Connection* setter = component.setter(row);
            if (setter != nullptr && setter->implied) continue;
            if (type.parameters[row].kind == Kind::components) {
                append_pair(pairs, key, members_yaml(source, component));
            } else if (setter != nullptr && type.parameters[row].is_input()) {
                append_pair(pairs, key, input_yaml(source, *setter));
            } else if (component.lists.contains(row)) {
                append_pair(pairs, key, list_yaml(*component.lists.at(row)));
            } else if (given(value) && type.parameters[row].kind != Kind::length) {
                append_pair(pairs, key, stated_value(source, type.parameters[row], value));
            }
        } else if (row < 0 || component.values[row] != 0) {
            std::string inside;
            append_group(inside, source, component, path);
            if (row >= 0 || !inside.empty()) append_pair(pairs, key, "{" + inside + "}");
        }
    }
}

std::string switching_yaml(const Case& source, const Switching& switching) {
    std::string target = yaml_word(source.components[switching.component].name);
    if (switching.phases != all_phases) {
        target =
            fmt::format("{{component: {}, phases: {}}}", target, phase_letters(switching.phases));
    }
    return (switching.close ? "close: " : "open: ") + target;
}

std::string fault_yaml(const Case& source, const Fault& fault) {
    std::string pairs = fault.line < 0 ? "bus: " + yaml_word(source.buses[fault.bus].name)
                                       : fmt::format("line: {}, position: {}",
                                                     yaml_word(source.components[fault.line].name),
                                                     yaml_number(fault.position));
    pairs +=
        fmt::format(", phases: {}, ground: {}, r: {}, r_ground: {}", phase_letters(fault.phases),
                    fault.ground, yaml_number(fault.r), yaml_number(fault.r_ground));
    if (fault.path >= 0) {
        pairs +=
            fmt::format(", x: {}, x_ground: {}, name: {}", yaml_number(fault.x),
                        yaml_number(fault.x_ground), yaml_word(source.components[fault.path].name));
    }
    if (std::isfinite(fault.duration))
        pairs += fmt::format(", duration: {}", yaml_number(fault.duration));
    return "fault: {" + pairs + "}";
}

/// Changes stay in their one `set`: there they are checked together and win over a preset.
std::string set_yaml(const Case& source, std::span<const Event> events) {
    std::string pairs;
    double over = 0;
    for (const Event& event : events) {
        const auto& change = std::get<Change>(event.action);
        const Component& component = source.components[change.component];
        const Parameter& row = component.type->parameters[change.parameter];
        append_pair(pairs, yaml_word(fmt::format("{}.{}", component.name, row.key)),
                    stated_value(source, row, change.value));
        over = std::max(over, change.over);
    }
    return (over > 0 ? fmt::format("over: {}, ", yaml_number(over)) : "") + "set: {" + pairs + "}";
}

std::string events_yaml(const Case& source) {
    std::string text = source.events.empty() ? "" : "events:\n";
    for (std::span<const Event> rest = source.events; !rest.empty();) {
        std::size_t count = 1;
        while (count < rest.size() && in_one_set(rest[0], rest[count])) ++count;
        const auto* switching = std::get_if<Switching>(&rest[0].action);
        const auto* fault = std::get_if<Fault>(&rest[0].action);
        text += fmt::format("  - {{at: {}, {}}}\n", yaml_number(rest[0].at),
                            switching ? switching_yaml(source, *switching)
                            : fault   ? fault_yaml(source, *fault)
                                      : set_yaml(source, rest.first(count)));
        rest = rest.subspan(count);
    }
    return text;
}

std::string record_yaml(const Case& source) {
    constexpr std::size_t width = 80;
    std::string text = fmt::format("record:\n  every: {:.15g} s\n  signals: [",
                                   static_cast<double>(source.record.every) * source.settings.step);
    std::size_t line_start = text.rfind('\n');
    for (const SignalName& signal : source.record.signals) {
        if (text.back() != '[') text += ',';
        if (text.size() - line_start > width) {
            line_start = text.size();
            text += "\n   ";
        }
        text += (text.back() == '[' ? "" : " ") + yaml_word(source.name_of(signal));
    }
    return text + "]\n";
}

std::string expectations_yaml(const Case& source) {
    std::string text;
    for (const Expectation& each : source.expectations) {
        // One that an override of `stop` has cut off would not read back.
        if (each.begins_after(source.settings.stop)) continue;
        if (text.empty()) text = "expect:\n";
        text += fmt::format("  - {{signal: {}, from: {}, to: {}",
                            yaml_word(source.name_of(each.signal)), yaml_number(each.from),
                            yaml_number(each.to));
        if (std::isfinite(each.min)) text += fmt::format(", min: {}", yaml_number(each.min));
        if (std::isfinite(each.max)) text += fmt::format(", max: {}", yaml_number(each.max));
        text += "}\n";
    }
    return text;
}

}  // namespace

std::string resolved_yaml(const Case& source) {
    const Settings& settings = source.settings;
    const bool has_run_up =
        settings.run_up > 0 || std::ranges::any_of(source.components, is_distorted);
    std::string text = "format: 1\n";
    if (!source.title.empty()) text += "title: " + yaml_quoted(source.title) + "\n";
    text += fmt::format("base: {{power: {} VA, voltage: {} V, frequency: {} Hz}}\n",
                        source.base.power, source.base.voltage, source.base.frequency);
    text +=
        fmt::format("simulation: {{step: {}, stop: {}, start: {}, solver: {}, threads: {}{}}}\n",
                    yaml_number(settings.step), yaml_number(settings.stop),
                    settings.start == Start::zero ? "zero" : "steady",
                    settings.general_solver ? "general" : "fast", settings.threads,
                    has_run_up ? ", run_up: " + yaml_number(settings.run_up) : "");
    if (source.plant) {
        text += fmt::format("plant: {{bus: {}, rating: {}}}\n",
                            yaml_word(source.buses[source.plant->bus].name),
                            yaml_number(source.plant->rating));
    }
    text += models_yaml(source) + "buses:\n";
    for (const Bus& bus : source.buses) {
        if (bus.on_a_line) continue;
        text += fmt::format("  {}: {{voltage: {} V}}\n", yaml_word(bus.name), bus.voltage);
    }
    text += "components:\n";
    const std::vector<std::string> outputs = outputs_yaml(source);
    const std::vector<std::string> commands = commands_yaml(source);
    const auto pairs_of = [&](const Component& component) {
        std::string pairs = fmt::format("type: {}", component.type->name);
        append_group(pairs, source, component, "");
        const auto index = &component - source.components.data();
        return pairs + outputs[index] + commands[index];
    };
    for (const Component& component : source.components) {
        if (component.host >= 0 || component.type == &fault_path_type()) continue;
        std::string pairs = pairs_of(component);
        for (const int index : component.parts) {
            const Component& part = source.components[index];
            append_pair(pairs, slot_of(part).key, "{" + pairs_of(part) + "}");
        }
        text += fmt::format("  {}: {{{}}}\n", yaml_word(component.name), pairs);
    }
    return text + events_yaml(source) + record_yaml(source) + expectations_yaml(source);
}

}  // namespace gridwave
