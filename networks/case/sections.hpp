#pragma once

#include <array>
#include <string_view>

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

// The stages of `check_case`, in their order. Each fills its part of `result`, which `names`
// indexes.
namespace gridwave {

inline constexpr std::array<std::string_view, 10> case_keys{
    "format", "title",      "base",   "simulation", "models",
    "buses",  "components", "events", "record",     "expect"};

void read_buses(const YamlNode& section, CaseNames& names, Case& result);
void read_components(const YamlNode& section, CaseNames& names, Case& result);
void read_events(const YamlNode& section, const CaseNames& names, Case& result);
/// `step` is the place where the time step was given.
void read_record(const YamlNode& section, const Location& step, const CaseNames& names,
                 Case& result);
/// A window must begin by `latest`.
void read_expectations(const YamlNode& section, double latest, const CaseNames& names,
                       Case& result);

}  // namespace gridwave
