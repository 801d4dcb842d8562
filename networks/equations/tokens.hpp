#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "networks/equations/source.hpp"

namespace gridwave::equations {

struct Token {
    enum Kind {
        number,
        name,
        rate,  ///< `x'`, with `x` as its text
        sign,  ///< an operator or a bracket, in its plain spelling
        end,
    };
    Kind kind = end;
    std::string text;
    std::size_t place = 0;
    double value = 0;

    [[nodiscard]] bool is(std::string_view spelling) const {
        return kind == sign && text == spelling;
    }
};

/// The tokens of each equation, of which the last is `end`. An equation ends with its line or at a
/// semicolon, unless a bracket is open or an operator stands next to the line break.
std::vector<std::vector<Token>> split_equations(const Source& source);

/// Whether equations can spell this name.
bool is_name(std::string_view text);

}  // namespace gridwave::equations
