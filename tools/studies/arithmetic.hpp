#pragma once

#include <string>
#include <string_view>

#include "engine/error.hpp"

// Sums and products of numbers with units, as in `0.1 s + 2 * $duration`.
namespace gridwave::studies {

/// Whether a value is arithmetic on placeholders, and not a name such as `$unit.p`.
bool is_arithmetic(std::string_view text);

/// The name of the placeholder whose `$` is at an offset of such a value.
std::string_view operand_name(std::string_view text, std::size_t dollar);

/// Works out arithmetic that has no placeholders left, and gives a number with its unit.
/// `frequency` gives cycles their length. Throws InputError at `where`.
std::string work_out(std::string_view text, const Location& where, double frequency);

}  // namespace gridwave::studies
