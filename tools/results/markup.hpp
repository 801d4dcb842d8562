#pragma once

#include <string>
#include <string_view>

namespace gridwave {

/// Text that stays text in HTML and XML, between tags or in a quoted attribute.
inline std::string escape_markup(std::string_view text) {
    std::string escaped;
    for (const char letter : text) {
        if (std::string_view("<>&\"'\n").find(letter) != std::string_view::npos) {
            escaped += "&#" + std::to_string(static_cast<int>(letter)) + ";";
        } else {
            escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;  // XML forbids them
        }
    }
    return escaped;
}

}  // namespace gridwave
