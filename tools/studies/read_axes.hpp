#pragma once

#include <algorithm>
#include <string_view>

#include "networks/case/map_reader.hpp"
#include "networks/case/sections.hpp"
#include "tools/studies/study.hpp"

namespace gridwave::studies {

inline bool is_case_key(std::string_view key) { return std::ranges::count(case_keys, key) > 0; }

inline bool in_script(std::string_view path) {
    const std::string_view section = path.substr(0, path.find('.'));
    return section == "events" || section == "expect";
}

/// Finds where each of a study's variables acts, and numbers the scenarios that they span.
void read_axes(const YamlNode& root, const MapReader& keys, Study& study);

}  // namespace gridwave::studies
