#pragma once

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

// The keys `inputs`, `adds` and `sets` of a controller.

namespace gridwave {

/// Whether an item of a controller's `inputs` names a signal, and so is no constant.
bool names_a_signal(const YamlNode& input);

/// Reads the wiring of every controller, once all components have their values. `entries` are
/// theirs, in the same order.
void read_connections(std::span<const YamlNode* const> entries, const CaseNames& names,
                      Case& result);

/// What `inputs` says of a key that a wire sets, as `a.v` or `{signal: a.v, scale: 2}`.
std::string input_yaml(const Case& source, const Connection& connection);

/// For each component, its keys `adds` and `sets`, each after a comma; or nothing.
std::vector<std::string> outputs_yaml(const Case& source);

}  // namespace gridwave
