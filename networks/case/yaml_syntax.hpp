#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "networks/case/yaml_source.hpp"

namespace gridwave {

/// A place where a text stops being YAML, with what had been read up to there.
struct SyntaxFault {
    std::size_t position = 0;
    std::string complaint;                    ///< in yaml-cpp's words
    std::optional<std::size_t> open_bracket;  ///< the innermost, if the fault is inside one
};

// Complaints that yaml-cpp does not make itself.
inline constexpr const char* bad_escape = "an unknown escape in this quotation";
inline constexpr const char* missing_colon = "a key without its colon";
inline constexpr const char* missing_quote = "a quotation that is never closed";
inline constexpr const char* tab_indent = "a tab";

/// The fault in words that name its likely cause.
InputError explain(const YamlSource& source, const SyntaxFault& fault);

InputError undefined_alias(const Location& where, std::string_view name);

}  // namespace gridwave
