#include "tools/results/markup.hpp"

#include <nlohmann/json.hpp>

namespace gridwave {
namespace {

std::string as_valid_utf8(std::string_view text) {
    using nlohmann::json;
    return json::parse(json(text).dump(-1, ' ', false, json::error_handler_t::replace))
        .get<std::string>();
}

}  // namespace

std::string escape_markup(std::string_view text) {
    std::string escaped;
    for (const char letter : as_valid_utf8(text)) {
        if (std::string_view("<>&\"'\n").find(letter) != std::string_view::npos) {
            escaped += "&#" + std::to_string(static_cast<int>(letter)) + ";";
            continue;
        }
        // XML forbids control characters and the last two of the basic plane.
        escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
        if (escaped.ends_with("\uFFFE") || escaped.ends_with("\uFFFF")) {
            escaped.replace(escaped.size() - 3, 3, "\uFFFD");
        }
    }
    return escaped;
}

}  // namespace gridwave
