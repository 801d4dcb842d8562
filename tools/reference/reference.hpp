#pragma once

#include <string>

#include "components/component.hpp"

// Documents that are generated from the components' tables.
namespace gridwave {
namespace external {
struct Library;
}

/// Every type and its summary, one a line, for a terminal.
std::string list_components();

/// One type's keys, presets and signals, for a terminal.
std::string describe_component(const ComponentType& type);

/// The same as a section of the manual.
std::string component_markdown(const ComponentType& type);

/// The whole of docs/components.md.
std::string components_markdown();

/// The JSON Schema of a case: docs/case.schema.json.
std::string case_schema();

/// A case that runs a compiled controller, with all its parameters and ports listed.
std::string library_case(const external::Library& library);

}  // namespace gridwave
