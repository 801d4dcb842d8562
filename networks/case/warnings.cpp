#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "components/machines/slots.hpp"
#include "components/protection/relay.hpp"
#include "networks/case/load.hpp"
#include "networks/case/parameters.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// Of each kind. It also bounds the search for near names in a large case.
constexpr std::size_t most_warnings = 20;

std::vector<int> terminals_at_buses(const Case& source) {
    std::vector<int> counts(source.buses.size());
    for (const Component& component : source.components) {
        for (const LinePoint& point : component.points) counts[point.bus] += 2;
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            if (component.type->parameters[k].kind == Kind::bus && given(component.values[k])) {
                ++counts[static_cast<std::size_t>(component.values[k])];
            }
        }
    }
    return counts;
}

/// Buses b17 and b18 are numbered, not misspelt.
std::string without_digits(std::string name) {
    std::erase_if(name, is_digit);
    return name;
}

void warn_of_lone_buses(const Case& source, std::vector<std::string>& warnings) {
    const std::vector<int> terminals = terminals_at_buses(source);
    std::unordered_map<std::string, int> family_sizes;
    for (const Bus& bus : source.buses) ++family_sizes[without_digits(bus.name)];
    std::size_t searches = 0;
    for (std::size_t k = 0; k < source.buses.size() && searches < most_warnings; ++k) {
        const Bus& bus = source.buses[k];
        if (terminals[k] > 1 || (terminals[k] == 1 && family_sizes[without_digits(bus.name)] > 1))
            continue;
        ++searches;
        std::vector<std::string> others;
        for (const Bus& other : source.buses) {
            if (&other != &bus) others.push_back(other.name);
        }
        const std::string guess = suggestion(bus.name, others);
        if (terminals[k] == 0) {
            warnings.push_back(
                bus.where.prefix(fmt::format("no component is at bus '{}'{}", bus.name, guess)));
        } else if (!guess.empty()) {
            warnings.push_back(
                bus.where.prefix(fmt::format("nothing else is at bus '{}'{}", bus.name, guess)));
        }
    }
}

/// Once, since one remedy serves for all.
void warn_of_garbled_names(const Case& source, std::vector<std::string>& warnings) {
    const auto warn = [&](const auto& owners) {
        const auto found = std::ranges::find_if(owners, [](const auto& owner) {
            return owner.name.find(unknown_character) != std::string::npos;
        });
        if (found == owners.end()) return false;
        warnings.push_back(found->where.prefix(fmt::format(
            "the name '{}' has a character in an unknown encoding; save the file as UTF-8",
            found->name)));
        return true;
    };
    if (!warn(source.components)) warn(source.buses);
}

void warn_of_mixed_bases(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        const int from = component.type->find("from");
        const int to = component.type->find("to");
        if (from < 0 || to < 0 || component.type->find("group") >= 0) continue;
        const Bus& a = source.buses[static_cast<std::size_t>(component.values[from])];
        const Bus& b = source.buses[static_cast<std::size_t>(component.values[to])];
        if (a.voltage == b.voltage || warnings.size() == most) continue;
        warnings.push_back(component.where.prefix(fmt::format(
            "{}: it joins '{}' at {:g} kV to '{}' at {:g} kV, and so also acts as an ideal "
            "transformer; check 'buses'",
            component.name, a.name, a.voltage / 1e3, b.name, b.voltage / 1e3)));
    }
}

void warn_of_replaced_powers(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        for (const std::string_view key : {"p_ref", "p", "q"}) {
            const int index = component.type->find(key);
            if (index < 0 || warnings.size() == most) continue;
            const Parameter& row = component.type->parameters[index];
            const double value = component.values[index];
            if (!given(value) || value == row.fallback || !is_dispatched(component, row)) continue;
            warnings.push_back(component.where.prefix(fmt::format(
                "{0}: '{1}' has no effect, since 'dispatch' decides it; change 'dispatch' instead",
                component.name, key)));
        }
    }
}

void warn_of_idle_wiring(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        const ComponentType& type = *component.type;
        const auto index = static_cast<int>(&component - source.components.data());
        for (const Connection& connection : component.connections) {
            if (warnings.size() >= most) return;
            const Parameter& row = type.parameters[connection.parameter];
            const double value = component.values[connection.parameter];
            const double fallback = row.nominal ? source.base.frequency : row.fallback;
            if (const auto doubt =
                    type.doubt ? type.doubt(component.values, row.key) : std::nullopt) {
                warnings.push_back(connection.where.prefix(component.name + ": " + doubt->message));
            } else if (!connection.adds && given(value) && value != fallback &&
                       own_member(source.components, index, row.key).component == index) {
                warnings.push_back(component.where.prefix(
                    fmt::format("{}: '{}' is only a first guess, since '{}' takes it over",
                                component.name, row.key, source.name_of(connection.from))));
            }
        }
    }
}

/// An input that only some settings read has a default, so leaving it out is no error.
void warn_of_unwired_inputs(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        const ComponentType& type = *component.type;
        for (int k = 0; type.reads && k < std::ssize(type.parameters); ++k) {
            const Parameter& row = type.parameters[k];
            const double fallback = row.nominal ? source.base.frequency : row.fallback;
            if (!row.is_input() || component.is_wired(k) || component.values[k] != fallback)
                continue;
            const std::string_view input = row.key.substr(input_group.size());
            if (input == "vs" || !type.reads(component.values, input)) continue;
            if (warnings.size() >= most) return;
            warnings.push_back(component.where.prefix(fmt::format(
                "{}: its settings read the input '{}', which has no wire and stays at {:g}",
                component.name, input, fallback)));
        }
    }
}

void warn_of_doubtful_values(const Case& source, std::vector<std::string>& warnings) {
    constexpr double absurd_voltage = 10;
    const std::size_t most = warnings.size() + most_warnings;
    const auto warn = [&](const Component& component, const std::string& text) {
        if (warnings.size() < most)
            warnings.push_back(component.where.prefix(component.name + ": " + text));
    };
    const std::vector<int> terminals = terminals_at_buses(source);
    for (const Component& component : source.components) {
        const ComponentType& type = *component.type;
        if (const auto doubt = type.doubt ? type.doubt(component.values, "") : std::nullopt)
            warn(component, doubt->message);
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            const Parameter& row = type.parameters[k];
            const double value = component.values[k];
            if (row.kind == Kind::voltage && value > absurd_voltage) {
                warn(component,
                     fmt::format("'{0}' is {1:g} pu; for volts, write '{1:g} V'", row.key, value));
            } else if (row.key.starts_with("initial.") && value != row.fallback &&
                       source.settings.start == Start::steady) {
                warn(component, fmt::format("'{}' has no effect without 'start: zero'", row.key));
            } else if (row.key == "bus" && given(value) &&
                       terminals[static_cast<std::size_t>(value)] == 1 &&
                       std::ranges::count(type.signals, "f", &Quantity::name) == 0) {
                warn(component, fmt::format("nothing feeds its bus '{}'",
                                            source.buses[static_cast<std::size_t>(value)].name));
            }
        }
    }
}

void warn_of_idle_relays(const Case& source, std::vector<std::string>& warnings) {
    std::vector<bool> heeded(source.components.size());
    const auto heed = [&](const SignalName& name) {
        if (!name.of_bus) heeded[name.owner] = true;
    };
    for (const Command& command : source.commands) heed(command.from);
    for (const Expectation& expectation : source.expectations) heed(expectation.signal);
    for (const Component& component : source.components) {
        for (const Connection& wire : component.connections) heed(wire.from);
    }
    const std::size_t most = warnings.size() + most_warnings;
    for (std::size_t index = 0; index < heeded.size() && warnings.size() < most; ++index) {
        const Component& relay = source.components[index];
        if (relay_kind(*relay.type) == nullptr) continue;
        const auto warn = [&](const std::string& text) {
            warnings.push_back(relay.where.prefix(relay.name + ": " + text));
        };
        if (!heeded[index]) warn("it opens nothing; give it 'opens' or 'sheds'");
        // Imported files turn a side off with an absurd level, so only one near 1 is in doubt.
        const auto is_per_unit = [&](std::size_t k) {
            return relay.type->parameters[k].kind == Kind::frequency &&
                   std::abs(relay.values[k] - 1) < 0.2;
        };
        for (std::size_t k = 0; k < relay.values.size(); ++k) {
            if (!is_per_unit(k)) continue;
            warn(fmt::format("'{0}' is {1:g} Hz; for per unit, write '{1:g} pu'",
                             relay.type->parameters[k].key, relay.values[k]));
            break;
        }
    }
}

/// Whether an event sets a key of one of a plant's parts.
bool gets_orders(const Case& source, const Component& plant) {
    return std::ranges::any_of(source.events, [&](const Event& event) {
        const auto* change = std::get_if<Change>(&event.action);
        return change && source.components[change->component].name.starts_with(plant.name + '/');
    });
}

void warn_of_idle_events(const Case& source, std::vector<std::string>& warnings) {
    // Another event may give a key its meaning, or a unit its power.
    std::unordered_map<int, std::vector<double>> last_values;
    for (const Event& event : source.events) {
        if (const auto* change = std::get_if<Change>(&event.action)) {
            const std::vector<double>& first = source.components[change->component].values;
            last_values.try_emplace(change->component, first).first->second[change->parameter] =
                change->value;
        }
    }
    const std::size_t most = warnings.size() + most_warnings;
    for (auto event = source.events.begin(); event != source.events.end() && warnings.size() < most;
         ++event) {
        if (const auto* change = std::get_if<Change>(&event->action)) {
            const Component& component = source.components[change->component];
            const auto doubt = component.type->doubt;
            const std::string_view key = component.type->parameters[change->parameter].key;
            if (!doubt || !doubt(last_values.at(change->component), key)) continue;
            if (const auto found = doubt(component.values, key)) {
                warnings.push_back(event->where.prefix(component.name + ": " + found->message));
            }
        } else if (const auto* switching = std::get_if<Switching>(&event->action)) {
            const Component& component = source.components[switching->component];
            const ComponentType& type = *component.type;
            const bool has_reference = type.find("p_ref") >= 0;
            const auto is_changed = [&](const Connection& wire) {
                return last_values.contains(wire.from.owner);
            };
            if (!switching->close || type.find("dispatch.p") < 0 ||
                (!has_reference && component.connections.empty() && type.name != "plant_breaker") ||
                last_values.contains(switching->component) ||
                std::ranges::any_of(component.connections, is_changed) ||
                component.values[type.find("closed")] != 0 ||
                !(std::abs(component.values[type.find("dispatch.p")]) > 0) ||
                gets_orders(source, component)) {
                continue;
            }
            warnings.push_back(event->where.prefix(
                component.name +
                ": its breaker is open at the start, so it starts at no load, not at its "
                "dispatch; 'set' its " +
                (has_reference ? "'p_ref'" : "controller's reference") + " when it closes"));
        }
    }
}

/// Why setting this parameter in the component does not last, or nothing.
std::string why_undone(const Case& source, int index, int parameter) {
    const Component& component = source.components[index];
    const Parameter& row = component.type->parameters[parameter];
    if (const Preset* preset = row.kind == Kind::choice ? chosen_preset(*component.type, row,
                                                                        component.values[parameter])
                                                        : nullptr) {
        for (const auto& [key, value] : preset->values) {
            if (component.values[component.type->find(key)] == value) continue;
            return fmt::format(
                "does not change '{}', because the case gives that key and it overrides the preset",
                key);
        }
    }
    for (const Event& event : source.events) {
        const auto* change = std::get_if<Change>(&event.action);
        if (change && change->component == index && change->parameter == parameter &&
            event.at < source.settings.stop) {
            return fmt::format("holds only until the event at {:g} s sets it", event.at);
        }
    }
    return "";
}

}  // namespace

std::vector<std::string> override_warnings(const Case& source,
                                           const std::vector<std::string>& overrides) {
    std::vector<std::string> warnings;
    for (const std::string& text : overrides) {
        const std::string path = text.substr(0, text.find('='));
        const std::size_t dot = path.find('.');
        const auto found =
            std::ranges::find(source.components, path.substr(0, dot), &Component::name);
        if (dot == std::string::npos || found == source.components.end()) continue;
        const auto [index, key] =
            own_member(source.components, static_cast<int>(found - source.components.begin()),
                       std::string_view(path).substr(dot + 1));
        const int parameter = source.components[index].type->find(key);
        if (parameter < 0) continue;
        const std::string why = why_undone(source, index, parameter);
        if (!why.empty()) warnings.push_back(fmt::format("--set {} {}", path, why));
    }
    return warnings;
}

std::vector<std::string> case_warnings(const Case& source) {
    std::vector<std::string> warnings = source.file_warnings;
    warn_of_garbled_names(source, warnings);
    for (const UserModel& model : source.models) {
        const std::size_t count = std::min(model.warnings.size(), most_warnings);
        std::copy_n(model.warnings.begin(), count, std::back_inserter(warnings));
    }
    warn_of_lone_buses(source, warnings);
    warn_of_mixed_bases(source, warnings);
    warn_of_replaced_powers(source, warnings);
    warn_of_idle_wiring(source, warnings);
    warn_of_doubtful_values(source, warnings);
    warn_of_unwired_inputs(source, warnings);
    warn_of_idle_relays(source, warnings);
    warn_of_idle_events(source, warnings);
    return warnings;
}

}  // namespace gridwave
