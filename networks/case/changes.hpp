#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// The changes that a map such as `{inv.mode: vf, inv.mu: 3}` stands for: the stated ones, then
/// those of their presets. Each value is checked alone; `check_events` checks them together.
std::vector<Change> read_changes(const CaseNames& names, const YamlNode& map,
                                 std::string_view owner, double over = 0);

/// The same for one target such as "inv.mu", and its value as YAML text.
std::vector<Change> resolve_change(const CaseNames& names, const std::string& target,
                                   std::string_view value, double over = 0);

}  // namespace gridwave
