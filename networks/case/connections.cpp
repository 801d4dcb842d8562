#include "networks/case/connections.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/plant_control.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/slot_parts.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// The names of a vector's two parts, in either spelling, if `exists` knows both.
template <class Exists>
std::vector<std::string> parts_of_vector(const std::string& name, const Exists& exists) {
    for (const std::string joint : {"_", ""}) {
        std::vector parts{name + joint + "d", name + joint + "q"};
        if (std::ranges::all_of(parts, exists)) return parts;
    }
    return {};
}

/// The key itself or the two parts of a vector, or nothing if no wire may end there.
std::vector<std::string> wirable_keys(const ComponentType& type, const std::string& key) {
    const auto wirable = [&](const std::string& name) {
        const int row = type.find(name);
        return row >= 0 && type.parameters[row].wirable;
    };
    return wirable(key) ? std::vector{key} : parts_of_vector(key, wirable);
}

std::vector<std::string> quantities_of(const ComponentType& type) {
    std::vector<std::string> names;
    for (const auto* list : {&type.signals, &type.details}) {
        for (const Quantity& quantity : *list) names.emplace_back(quantity.name);
    }
    return names;
}

/// Only wires can take the vectors of a bus or of a passive component.
bool is_network_vector(const Case& source, CaseNames::Owner owner, std::string_view quantity) {
    const bool voltage = quantity == "vd" || quantity == "vq";
    if (owner.is_bus) return voltage;
    const ComponentType& type = *source.components[owner.index].type;
    return (voltage || quantity == "id" || quantity == "iq") && !type.is_device() &&
           !meters_of(type).empty();
}

class ConnectionReader {
public:
    ConnectionReader(int index, const CaseNames& names, Case& result)
        : index_(index), names_(names), result_(result), self_(result.components[index].name) {}

    void read_input(const YamlNode& item) {
        const ComponentType& type = *result_.components[index_].type;
        const auto keys = wirable_keys(type, std::string(input_group) + item.key);
        if (keys.empty()) {
            const std::vector<std::string> known = keys_in(type, "inputs");
            reject(
                item.key_where(), self_,
                fmt::format("it has no input '{}'{}", shortened(item.key), hint(item.key, known)));
        }
        const auto [word, scale] = scaled(item);
        const std::size_t dot = word->text.find('.');
        if (dot == std::string::npos) {
            reject(word->where, self_,
                   fmt::format("'{0}' is neither a number nor a signal; write name.quantity, as in "
                               "'{0}.v'",
                               shortened(word->text)));
        }
        const CaseNames::Owner owner = names_.either(word->text.substr(0, dot), word->where, self_);
        connect(signals_of(owner, word->text.substr(dot + 1), keys.size(), *word), index_, keys,
                {.scale = scale, .where = word->where});
    }

    void read_output(const YamlNode& item, bool adds) {
        const std::size_t dot = item.key.find('.');
        if (dot == std::string::npos) {
            reject(item.key_where(), self_,
                   fmt::format("'{}' is no key of a component; write component.key: output, as in "
                               "'inv.p_ref: extra'",
                               shortened(item.key)));
        }
        const auto [target, member] = own_member(
            result_.components, names_.component(item.key.substr(0, dot), item.key_where(), self_),
            std::string_view(item.key).substr(dot + 1));
        const ComponentType& type = *result_.components[target].type;
        const std::string key(member);
        const std::vector<std::string> keys = wirable_keys(type, key);
        if (keys.empty()) {
            std::vector<std::string> known;
            for (const Parameter& row : type.parameters) {
                if (row.wirable) known.emplace_back(row.key);
            }
            reject(item.key_where(), self_,
                   fmt::format("a controller cannot drive '{}'{}", shortened(item.key),
                               known.empty() ? fmt::format(", or any key of a {}", type.name)
                                             : hint(key, known)));
        }
        const auto [word, scale] = scaled(item);
        const auto outputs = quantities_of(*result_.components[index_].type);
        const auto is_output = [&](const std::string& name) {
            return std::ranges::count(outputs, name) > 0;
        };
        const std::vector<std::string> parts = parts_of_vector(word->text, is_output);
        if (keys.size() == 1 ? !is_output(word->text) : parts.empty()) {
            reject(word->where, self_,
                   !parts.empty()
                       ? fmt::format("'{}' is a vector, but '{}' takes one number; name a part, "
                                     "such as '{}'",
                                     word->text, item.key, parts[0])
                   : is_output(word->text)
                       ? fmt::format("'{}' is one number, but '{}' takes a vector; drive its part "
                                     "'{}' instead",
                                     word->text, item.key, keys[0])
                       : fmt::format("it has no output '{}'{}", shortened(word->text),
                                     hint(word->text, outputs)));
        }
        connect(signals_of({false, index_}, word->text, keys.size(), *word), target, keys,
                {.scale = scale, .adds = adds, .where = item.key_where()});
    }

private:
    /// The name and the factor in `name` or `{signal: name, scale: factor}`.
    [[nodiscard]] std::pair<const YamlNode*, double> scaled(const YamlNode& item) const {
        if (!item.is_map()) {
            read_word(item, self_);
            return {&item, 1};
        }
        const MapReader keys(item, self_, {"signal", "scale"});
        const YamlNode &signal = keys.require("signal"), *factor = keys.find("scale");
        read_word(signal, self_);
        if (factor == nullptr) return {&signal, 1};
        const double scale = read_quantity(*factor, self_, {}, result_.base);
        if (scale == 0 || !std::isfinite(scale)) {
            reject(factor->where, self_, "'scale' must be a finite number other than 0");
        }
        return {&signal, scale};
    }

    /// One signal, or the two parts of a vector.
    [[nodiscard]] std::vector<SignalName> signals_of(CaseNames::Owner owner,
                                                     const std::string& quantity, std::size_t count,
                                                     const YamlNode& word) const {
        const ComponentType* type = owner.is_bus ? nullptr : result_.components[owner.index].type;
        const auto exists = [&](const std::string& name) {
            return is_network_vector(result_, owner, name) ||
                   (type != nullptr && std::ranges::count(quantities_of(*type), name) > 0 &&
                    !lacks(result_.components[owner.index], name));
        };
        if (count == 2) {
            const std::vector<std::string> parts = parts_of_vector(quantity, exists);
            if (parts.empty()) {
                reject(word.where, self_,
                       fmt::format("a vector is wanted here, and '{}' has no d and q parts; name "
                                   "one such as a converter's 'v' or 'i', or a bus's 'v'",
                                   shortened(word.text)));
            }
            return {{owner.is_bus, owner.index, parts[0]}, {owner.is_bus, owner.index, parts[1]}};
        }
        if (exists(quantity)) return {{owner.is_bus, owner.index, quantity}};
        const SignalName signal = resolve_signal(names_, word.text, word.where, self_);
        if (type != nullptr && !type->is_device() && !meter_of(result_, signal)) {
            reject(word.where, self_,
                   fmt::format("'{}' is a key of a {}, and no signal; give its value as a number",
                               word.text, type->name));
        }
        return {signal};
    }

    void connect(const std::vector<SignalName>& signals, int target,
                 const std::vector<std::string>& keys, Connection connection) {
        Component& component = result_.components[target];
        for (std::size_t k = 0; k < keys.size(); ++k) {
            connection.from = signals[k];
            connection.parameter = component.type->find(keys[k]);
            const Connection* other =
                connection.adds ? nullptr : component.setter(connection.parameter);
            if (other != nullptr) {
                reject(connection.where, self_,
                       fmt::format("'{}.{}' is already set to '{}'; remove one, or use 'adds'",
                                   component.name, keys[k], result_.name_of(other->from)));
            }
            component.connections.push_back(connection);
        }
    }

    int index_;
    const CaseNames& names_;
    Case& result_;
    const std::string& self_;
};

void require_inputs(const Component& component) {
    for (int k = 0; k < std::ssize(component.values); ++k) {
        const Parameter& row = component.type->parameters[k];
        if (!row.is_input() || !row.required || given(component.values[k]) || component.setter(k)) {
            continue;
        }
        const std::string_view name = row.key.substr(input_group.size());
        reject(component.where, component.name,
               fmt::format("its input '{0}' is missing; give it a signal or a number, as in "
                           "inputs: {{{0}: ...}}",
                           name));
    }
}

std::string scaled_yaml(const std::string& name, double scale) {
    if (scale == 1) return yaml_word(name);
    return fmt::format("{{signal: {}, scale: {}}}", yaml_word(name), yaml_number(scale));
}

}  // namespace

bool names_a_signal(const YamlNode& input) {
    if (!input.is_scalar() || input.text.empty()) return input.is_map();
    if (parse_number(input.text)) return false;
    // Buses may have numbers for names, as in 39.v, but a quantity begins with no digit.
    const std::string_view text = input.text;
    const std::size_t dot = text.find('.');
    if (dot != std::string_view::npos && dot + 1 < text.size()) {
        return dot > 0 && !is_digit(text[dot + 1]) && text[dot + 1] != ' ';
    }
    return std::isalpha(static_cast<unsigned char>(text[0])) != 0;
}

void read_connections(std::span<const YamlNode* const> entries, const CaseNames& names,
                      Case& result) {
    for (int index = 0; index < std::ssize(entries); ++index) {
        if (!result.components[index].type->block) continue;
        ConnectionReader reader(index, names, result);
        for (const YamlNode& key : entries[index]->items) {
            if (key.key != "inputs" && key.key != "adds" && key.key != "sets") continue;
            for (const YamlNode& item : map_items(key, entries[index]->key)) {
                if (key.key == "inputs") {
                    if (names_a_signal(item)) reader.read_input(item);
                } else if (!item.is_null()) {
                    reader.read_output(item, key.key == "adds");
                }
            }
        }
    }
    for (int index = 0; index < std::ssize(entries); ++index) {
        if (result.components[index].host >= 0) connect_part(index, *entries[index], result);
    }
    imply_connections(result);
    std::ranges::for_each(result.components, require_inputs);
}

std::string input_yaml(const Case& source, const Connection& connection) {
    return scaled_yaml(source.name_of(connection.from), connection.scale);
}

std::vector<std::string> outputs_yaml(const Case& source) {
    std::vector<std::array<std::string, 2>> pairs(source.components.size());
    for (const Component& target : source.components) {
        for (const Connection& connection : target.connections) {
            if (connection.implied || is_slot_output(source.components, target, connection))
                continue;
            const auto& [from, parameter, scale, adds, where, implied] = connection;
            const Parameter& row = target.type->parameters[parameter];
            if (row.is_input() && !adds) continue;
            std::string& text = pairs[from.owner][adds ? 0 : 1];
            text += fmt::format("{}{}: {}", text.empty() ? "" : ", ",
                                yaml_word(fmt::format("{}.{}", target.name, row.key)),
                                scaled_yaml(from.quantity, scale));
        }
    }
    std::vector<std::string> texts;
    for (const auto& [adds, sets] : pairs) {
        texts.push_back((adds.empty() ? "" : ", adds: {" + adds + "}") +
                        (sets.empty() ? "" : ", sets: {" + sets + "}"));
    }
    return texts;
}

}  // namespace gridwave
