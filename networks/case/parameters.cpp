#include "networks/case/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/case/map_reader.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

bool is_inside(std::string_view key, std::string_view group) {
    return key.size() > group.size() && key[group.size()] == '.' && key.starts_with(group);
}

[[noreturn]] void reject_parameter(const ComponentType& type, const std::string& key,
                                   const YamlNode& node, std::string_view owner) {
    const std::size_t dot = key.rfind('.');
    const std::string group = dot == std::string::npos ? "" : key.substr(0, dot);
    std::vector<std::string> known = keys_in(type, group);
    if (known.empty()) known = keys_in(type, "");
    const std::string last = key.substr(dot + 1);
    std::string remedy = hint(last, known);
    if (last.find(':') != std::string::npos) remedy = "; put a space after the colon";
    if (suggestion(last, known).empty() && known.size() > 12) {
        remedy = fmt::format("; 'gridwave components {}' lists the keys", type.name);
    }
    reject(node.key_where(), owner, fmt::format("unknown key '{}'{}", shortened(key), remedy));
}

void collect_group(const ComponentType& type, const std::string& key, const YamlNode& node,
                   std::string_view owner, std::vector<StatedKey>& stated) {
    const int row = type.find(key);
    if (node.is_map()) {
        if (row >= 0) stated.push_back({row, &node});
        for (const YamlNode& item : node.items) {
            collect_stated(type, key + "." + item.key, item, owner, stated);
        }
        return;
    }
    const bool is_flag = node.is_scalar() && parse_flag(node.text).has_value();
    const int selector = type.find(key + ".type");
    if (!node.is_scalar() || (is_flag ? row < 0 : selector < 0)) {
        reject(node.where, owner,
               fmt::format("'{}' is a group of keys; write it as {{{}: ...}}", key,
                           keys_in(type, key).at(0)));
    }
    if (row >= 0) stated.push_back({row, &node});
    if (!is_flag) stated.push_back({selector, &node});
}

}  // namespace

bool is_numeric(Kind kind) {
    return kind != Kind::flag && kind != Kind::choice && kind != Kind::bus &&
           kind != Kind::component && kind != Kind::text && kind != Kind::group &&
           kind != Kind::list && kind != Kind::components;
}

bool is_fixed(const Parameter& parameter) {
    const Kind kind = parameter.kind;
    return parameter.fixed || kind == Kind::bus || kind == Kind::component || kind == Kind::group ||
           kind == Kind::text || kind == Kind::rating || kind == Kind::length ||
           kind == Kind::list || kind == Kind::components || parameter.key == "closed" ||
           is_inside(parameter.key, "dispatch");
}

bool is_dispatched(const Component& component, const Parameter& parameter) {
    const std::string_view key = parameter.key;
    if (const auto& block = component.type->block; block && !block->matches.empty()) {
        const int row = component.type->find(key);
        return std::ranges::count(block->matches, row, &Match::constant) > 0 &&
               !given(component.values[row]);
    }
    if (!key.ends_with("_ref") && key != "p" && key != "q" && key != "voltage" && key != "angle") {
        return false;
    }
    for (std::size_t k = 0; k < component.values.size(); ++k) {
        const std::string_view other = component.type->parameters[k].key;
        if (other == "dispatch" && component.values[k] == 0) return false;
        if (is_inside(other, "dispatch") && given(component.values[k])) return true;
    }
    return false;
}

int missing_group(const Component& component, std::string_view key) {
    for (auto dot = key.find('.'); dot != std::string_view::npos; dot = key.find('.', dot + 1)) {
        const int row = component.type->find(key.substr(0, dot));
        if (row >= 0 && component.values[row] == 0) return row;
    }
    return -1;
}

Base base_of(const Case& source, const Component& component) {
    if (component.host >= 0) return base_of(source, source.components[component.host]);
    Base base = source.base;
    bool has_bus = false;
    for (std::size_t k = 0; k < component.values.size(); ++k) {
        const Parameter& parameter = component.type->parameters[k];
        const double value = component.values[k];
        if (!given(value)) continue;
        if (parameter.key == "of" && parameter.kind == Kind::component) {
            const Component& watched = source.components[static_cast<std::size_t>(value)];
            if (!watched.type->block) return base_of(source, watched);
        }
        if (parameter.kind == Kind::rating && parameter.key == "rating") base.power *= value;
        if (parameter.kind == Kind::length) base.length = value;
        if (parameter.kind == Kind::bus && !has_bus) {
            base.voltage = source.buses[static_cast<std::size_t>(value)].voltage;
            has_bus = true;
        }
    }
    return base;
}

StoredUnit parameter_unit(const Case& source, const Component& component, int parameter) {
    const Parameter& row = component.type->parameters[parameter];
    return stored_unit(row, row.kind == Kind::rating ? source.base : base_of(source, component));
}

std::vector<std::string> keys_in(const ComponentType& type, std::string_view group) {
    std::vector<std::string> keys;
    for (const Parameter& parameter : type.parameters) {
        if (!group.empty() && !is_inside(parameter.key, group)) continue;
        const std::string_view rest = parameter.key.substr(group.empty() ? 0 : group.size() + 1);
        const std::string_view key = rest.substr(0, rest.find('.'));
        if (std::find(keys.begin(), keys.end(), key) == keys.end()) keys.emplace_back(key);
    }
    return keys;
}

const Preset* chosen_preset(const ComponentType& type, const Parameter& choice, double value) {
    if (choice.kind != Kind::choice || !given(value)) return nullptr;
    for (const Preset& preset : type.presets) {
        if (preset.key == choice.key && preset.choice == value_text(choice, value)) return &preset;
    }
    return nullptr;
}

double read_value(const YamlNode& node, std::string_view owner, const Parameter& parameter,
                  const Base& base) {
    if (parameter.kind == Kind::flag) return read_flag(node, owner) ? 1 : 0;
    if (parameter.kind == Kind::choice) return read_choice(node, owner, parameter.choices);
    return read_quantity(node, owner, parameter, base);
}

std::string value_text(const Parameter& parameter, double value) {
    if (parameter.kind == Kind::flag || parameter.kind == Kind::group) {
        return value != 0 ? "true" : "false";
    }
    if (parameter.kind == Kind::choice) {
        return split_choices(parameter.choices).at(static_cast<std::size_t>(value));
    }
    return yaml_number(value);
}

void collect_stated(const ComponentType& type, const std::string& key, const YamlNode& node,
                    std::string_view owner, std::vector<StatedKey>& stated) {
    const int row = type.find(key);
    const bool is_group = row >= 0 ? type.parameters[row].kind == Kind::group
                                   : !key.empty() && !keys_in(type, key).empty();
    if (row < 0 && !is_group) reject_parameter(type, key, node, owner);
    if (node.is_null()) return;
    if (is_group) {
        collect_group(type, key, node, owner, stated);
    } else if (node.is_list() && type.find(key + "_b") >= 0 && type.find(key + "_c") >= 0) {
        if (node.items.size() != 3) {
            reject(node.where, owner,
                   fmt::format("'{}' takes one value, or a list of three for the phases a, b and c",
                               key));
        }
        const std::array rows{row, type.find(key + "_b"), type.find(key + "_c")};
        for (std::size_t k = 0; k < rows.size(); ++k) stated.push_back({rows[k], &node.items[k]});
    } else {
        stated.push_back({row, &node});
    }
}

}  // namespace gridwave
