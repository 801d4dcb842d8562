#pragma once

#include "networks/case/yaml_node.hpp"
#include "tools/studies/placeholders.hpp"

namespace gridwave::assess {

inline YamlNode word(std::string text, const Location& where) {
    return {YamlNode::Shape::scalar, std::move(text), {}, where};
}

/// Gives `$name` its value throughout a tree.
inline void substitute(YamlNode& tree, const std::string& name, const YamlNode& value,
                       double frequency) {
    const studies::Variable variable{.name = name};
    studies::fill_placeholders(tree, {&variable, 1}, {value}, frequency);
}

/// The value of a key in a section of a case, or null.
inline const YamlNode* stated(const YamlNode& root, std::string_view section,
                              std::string_view key) {
    const YamlNode* map = root.find(section);
    const YamlNode* value = map != nullptr ? map->find(key) : nullptr;
    return value != nullptr && value->has_value() ? value : nullptr;
}

/// Sets such a key.
inline void state(YamlNode& root, const std::string& section, const std::string& key,
                  std::string text) {
    YamlNode value = word(std::move(text), root.where);
    value.key = key;
    YamlNode map{YamlNode::Shape::map, {}, {std::move(value)}, root.where, section};
    merge_into(root, {YamlNode::Shape::map, {}, {std::move(map)}, root.where});
}

}  // namespace gridwave::assess
