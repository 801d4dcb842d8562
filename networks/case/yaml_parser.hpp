#pragma once

#include <string>
#include <string_view>

#include "networks/case/limits.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// What is left of the limits. The files of one document draw on the same allowance.
struct YamlAllowance {
    std::size_t values = limits::yaml_values;
    std::size_t bytes = limits::yaml_bytes;
};

/// The tree of one UTF-8 file, with aliases and `<<` expanded. `name` stands for it in messages.
YamlNode parse_yaml(std::string_view text, const std::string& name, YamlAllowance& allowance);

/// The same for a value that was not written in a file, so messages give `origin` and no line.
YamlNode parse_yaml_value(std::string_view text, const std::string& origin);

}  // namespace gridwave
