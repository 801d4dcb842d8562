#include "tools/results/export/channel_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>

#include "networks/text/words.hpp"

namespace gridwave {
namespace {

constexpr std::size_t longest_channel_name = 64;

std::string_view ascii_spelling(std::string_view character) {
    constexpr auto spelled =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"ß", "ss"},
                                                                      {"æ", "ae"},
                                                                      {"Æ", "AE"},
                                                                      {"\u00B5", "u"},
                                                                      {"\u03BC", "u"},
                                                                      {"²", "2"},
                                                                      {"°", "deg"},
                                                                      {"\u03A9", "ohm"},
                                                                      {"\u2126", "ohm"},
                                                                      {"–", "-"},
                                                                      {"—", "-"},
                                                                      {"\u2212", "-"},
                                                                      {"’", "'"},
                                                                      {"\u00A0", " "}});
    for (const auto& [letter, spelling] : spelled) {
        if (character == letter) return spelling;
    }
    // U+00C0 to U+017F, which UTF-8 writes in two bytes from C3 80.
    constexpr std::string_view latin =
        "AAAAAA_CEEEEIIIIDNOOOOOxOUUUUY__aaaaaa_ceeeeiiiidnooooo_ouuuuy_y"
        "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIi__JjKkkLlLlLlL"
        "lLlNnNnNnnNnOoOoOo__RrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";
    static_assert(latin.size() == 192);
    const auto lead = static_cast<unsigned char>(character[0]);
    if (character.size() != 2 || lead < 0xC3 || lead > 0xC5) return "_";
    return latin.substr((lead - 0xC3U) * 64 + (character[1] & 0x3F), 1);
}

/// The owner gives way to the mark and the quantity.
std::string channel_name(std::string_view signal, const std::string& mark, bool ascii) {
    const std::size_t dot = std::min(signal.find('.'), signal.size());
    const std::string ending = mark + comtrade_field(signal.substr(dot), ascii, 40);
    return comtrade_field(signal.substr(0, dot), ascii, longest_channel_name - ending.size()) +
           ending;
}

}  // namespace

std::string ascii_text(std::string_view text) {
    std::string result;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
        const bool plain = static_cast<unsigned char>(text[start]) < 0x80;
        ++end;
        while (!plain && end < text.size() && continues_character(text[end])) ++end;
        result += plain ? text.substr(start, 1) : ascii_spelling(text.substr(start, end - start));
    }
    return result;
}

std::string comtrade_field(std::string_view text, bool ascii, std::size_t most_bytes) {
    std::string field = ascii ? ascii_text(trim(text)) : std::string(trim(text));
    for (char& letter : field) {
        if (letter == ',' || letter == '\x7F' || static_cast<unsigned char>(letter) < ' ')
            letter = '_';
    }
    if (field.size() <= most_bytes) return field;
    while (most_bytes > 0 && continues_character(field[most_bytes])) --most_bytes;
    return std::string(trim(field.substr(0, most_bytes)));
}

std::vector<std::string> comtrade_channel_names(const std::vector<std::string>& signals,
                                                bool ascii) {
    // A signal whose name can stay has the first claim to it.
    std::unordered_set<std::string> taken(signals.begin(), signals.end());
    std::unordered_map<std::string, int> twins;
    std::vector<std::string> names;
    for (const std::string& signal : signals) {
        const std::string plain = channel_name(signal, "", ascii);
        std::string name = plain;
        while (plain != signal && !taken.insert(name).second) {
            name = channel_name(signal, fmt::format("~{}", ++twins[plain] + 1), ascii);
        }
        names.push_back(std::move(name));
    }
    return names;
}

}  // namespace gridwave
