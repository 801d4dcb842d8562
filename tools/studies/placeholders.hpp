#pragma once

#include <functional>
#include <span>

#include "tools/studies/variable.hpp"

// A placeholder is `$name`: a whole value, or one dotted part of a value or key, as in `$unit.p`,
// or an operand, as in `0.1 s + $duration`.
namespace gridwave::studies {

using PlaceholderVisitor = std::function<void(std::string_view name, const Location& where)>;

/// Visits those in a node, in its key, and in all that is under it.
void for_each_placeholder(const YamlNode& node, const PlaceholderVisitor& visit);

/// Replaces those that name a variable by its value, and works out arithmetic that then has none
/// left. `frequency` gives cycles their length there.
void fill_placeholders(YamlNode& node, std::span<const Variable> variables, const Values& values,
                       double frequency);

}  // namespace gridwave::studies
