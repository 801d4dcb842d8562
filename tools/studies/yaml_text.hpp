#pragma once

#include <string>

#include "networks/case/yaml_node.hpp"

namespace gridwave::studies {

/// A value on one line, as YAML that reads back to the same tree.
std::string flow_yaml(const YamlNode& node);

/// A map as a file, in which whatever is too long for a line is spread over several.
std::string block_yaml(const YamlNode& map);

}  // namespace gridwave::studies
