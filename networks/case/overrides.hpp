#pragma once

#include <string_view>

#include "networks/case/document.hpp"

namespace gridwave {

/// The two sides of `path=value`. The names among `components` may themselves hold a '='.
std::pair<std::string, YamlNode> read_assignment(std::string_view assignment,
                                                 const YamlNode* components = nullptr);

/// Applies `path=value` to a case, as `--set` does. The value is YAML.
void apply_override(Document& document, std::string_view assignment);

/// Puts `value` in place of what is at `path`; a null removes that. The path starts with a
/// component or a top-level key, and list items count from 0: `inv.filter.r`, `events.2.at`.
/// Mistakes are reported at `value.where`, most of them only by `check_case`.
void apply_override(Document& document, std::string_view path, YamlNode value);

}  // namespace gridwave
