#pragma once

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

// The keys `opens`, `closes` and `sheds` of a controller, and what a relay implies.

namespace gridwave {

/// Reads them for every controller, once all components have their values and their wires.
/// `entries` are theirs, in the same order.
void read_commands(std::span<const YamlNode* const> entries, CaseNames& names, Case& result);

/// For each component, its `opens` and `closes`, each after a comma; or nothing.
std::vector<std::string> commands_yaml(const Case& source);

}  // namespace gridwave
