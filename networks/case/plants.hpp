#pragma once

#include "networks/case/document.hpp"
#include "networks/case/names.hpp"

// A component with the key `plant` stands for all of another case. Its parts join the case under
// names such as `north/inverter`, and it becomes the `plant_breaker` between them and its bus.

namespace gridwave {

/// The top-level key `plant`.
void read_plant_section(const YamlNode& section, const CaseNames& names, Case& result);

[[nodiscard]] bool places_plants(const YamlNode& root);

/// Whether a name is that of a part of a plant which these components place.
[[nodiscard]] bool names_a_part(const YamlNode& components, const std::string& name);

/// The same case with every plant written out as components. `base` and `settings` are its own.
Document with_plants_placed(Document document, const Base& base, const Settings& settings);

}  // namespace gridwave
