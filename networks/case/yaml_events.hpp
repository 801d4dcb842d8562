#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "networks/case/yaml_node.hpp"

// The one place that calls yaml-cpp. Its own tree is not used, since that searches maps linearly,
// keeps duplicate keys without a word and puts no bound on aliases.

namespace gridwave {

/// One piece of a YAML text.
struct YamlEvent {
    enum class Type { scalar, alias, list, map, close };

    Type type = Type::scalar;
    Location where;
    std::string text;  ///< of a scalar, or the name in an alias
    std::string anchor;
    std::string tag;
    YamlNode::Style style = YamlNode::Style::plain;
    int text_line = 0;  ///< as in `YamlNode`
    int text_column = 0;
    bool flow = false;  ///< a map in braces
};

/// Hands each event of a UTF-8 text to `take`. Throws a syntax error in words that name the likely
/// cause. Without `has_lines`, messages give only `origin`.
void read_yaml_events(std::string_view text, const Location& origin, bool has_lines,
                      const std::function<void(YamlEvent&&)>& take);

InputError too_many_values(const Location& where);
InputError nested_too_deeply(const Location& where);

}  // namespace gridwave
