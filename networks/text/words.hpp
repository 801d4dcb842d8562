#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gridwave {

/// Without leading and trailing white space, no-break spaces included.
std::string_view trim(std::string_view text);

/// The finite number that is the whole of `text`, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// "; did you mean 'x'?" for the candidate nearest to `word`, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

/// Whether `text` fits `pattern`, in which `*` stands for any run of characters.
bool matches(std::string_view pattern, std::string_view text);

/// Whether a byte of UTF-8 is not the first of its character.
inline bool continues_character(char c) { return (c & 0xC0) == 0x80; }

// These three know only ASCII's letters and digits, so no locale changes them.
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
std::string lower_case(std::string text);
/// Whether two words differ at most in the case of their letters.
bool same_word(std::string_view a, std::string_view b);

}  // namespace gridwave
