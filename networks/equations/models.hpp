#pragma once

#include <string>

#include "networks/case/case.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// Makes a type of component from each entry of `models`. The base and the step must have been
/// read. `components` shows which parameters are wired.
void read_models(const YamlNode& section, const YamlNode& components, Case& result);

/// The section that reads back as the same models, or nothing.
std::string models_yaml(const Case& source);

}  // namespace gridwave
