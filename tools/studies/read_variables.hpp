#pragma once

#include "networks/case/map_reader.hpp"
#include "tools/studies/variable.hpp"

namespace gridwave::studies {

/// The variables under a study's `scenarios`, `vary` and `search`, in that order. `network` is the
/// tree of its case, in which `each` finds buses and components.
std::vector<Variable> read_variables(const MapReader& study, const YamlNode& network);

}  // namespace gridwave::studies
