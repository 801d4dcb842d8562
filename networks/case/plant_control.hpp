#pragma once

#include "networks/case/case.hpp"
#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

// A plant controller names its units, a bus and a branch, and those stand for its wires.

namespace gridwave {

inline bool is_plant_controller(const ComponentType& type) {
    return type.block && !type.parameters.empty() && type.parameters[0].kind == Kind::components;
}

/// Reads a list of units, or one name, into `members`. Returns their number.
double read_members(const YamlNode& list, const CaseNames& names, Component& component);
double rating_of_members(const Case& source, const Component& component);
std::string members_yaml(const Case& source, const Component& component);

/// Adds the wires that keys stand for, unless the case gives those inputs itself.
void imply_connections(Case& result);

}  // namespace gridwave
