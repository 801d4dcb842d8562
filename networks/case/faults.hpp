#pragma once

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

// A fault's site is what the network must have for it from the start: a bus at its point along a
// line, and a path that has its reactance and its signals. A plain fault at a bus needs neither.

namespace gridwave {

/// Adds the sites of the faults in a case's `events`.
void add_fault_sites(const YamlNode& events, CaseNames& names, Case& result);

/// Text that is the same for events whose faults have the same sites.
std::string fault_sites_text(const YamlNode& events);

/// The fault's event, and that of its `trip` if it has one.
std::vector<Event> read_fault(const CaseNames& names, const YamlNode& node, double at,
                              std::string_view owner);

}  // namespace gridwave
