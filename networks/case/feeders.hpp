#pragma once

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// A share of a load, behind a breaker of its own, which a controller sheds.
struct Feeder {
    int controller = 0;
    int load = 0;
    Location where;
};

/// Divides each load that controllers name under `sheds` into a feeder for each, and the rest. The
/// load itself becomes the breaker in front of them all. `entries` are those of the components.
std::vector<Feeder> divide_loads(std::span<const YamlNode* const> entries, CaseNames& names,
                                 Case& result);

}  // namespace gridwave
