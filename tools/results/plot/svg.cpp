#include "tools/results/plot/svg.hpp"

#include <fmt/format.h>

#include "networks/text/words.hpp"
#include "tools/results/markup.hpp"

namespace gridwave::svg {
namespace {

double letter_width(char letter) {
    if (continues_character(letter)) return 0;
    if (static_cast<unsigned char>(letter) >= 0xE3) return 1;  // ideographs
    if (std::string_view("iljtfr .,:;()'").find(letter) != std::string_view::npos) return 0.37;
    if (std::string_view("mwMW").find(letter) != std::string_view::npos) return 0.95;
    return letter >= 'A' && letter <= 'Z' ? 0.72 : 0.63;
}

/// The bytes of the whole characters that fit, and at least one character.
std::size_t bytes_within(std::string_view words, double size, double width) {
    for (std::size_t k = 0; k < words.size(); ++k) {
        width -= size * letter_width(words[k]);
        if (width < 0 && k > 0 && !continues_character(words[k])) return k;
    }
    return words.size();
}

}  // namespace

std::string text(double x, double y, std::string_view words, const Lettering& look) {
    if (words.empty()) return {};
    return fmt::format(
        R"(<text x="{:.1f}" y="{:.1f}" font-size="{:g}" fill="{}" text-anchor="{}"{}>{}</text>)"
        "\n",
        x, y, look.size, look.colour, look.anchor, look.bold ? R"( font-weight="bold")" : "",
        escape_markup(words));
}

double text_width(std::string_view words, double size) {
    double width = 0;
    for (const char letter : words) width += size * letter_width(letter);
    return width;
}

std::string fitted(std::string words, double size, double width) {
    if (bytes_within(words, size, width) == words.size()) return words;
    return words.substr(0, bytes_within(words, size, width - size)) + "…";
}

std::vector<std::string> wrapped(std::string_view words, double size, double width) {
    std::vector<std::string> lines;
    while (!words.empty()) {
        std::size_t end = bytes_within(words, size, width);
        const std::size_t space = words.rfind(' ', end);
        if (end < words.size() && space != std::string_view::npos) end = space + 1;
        lines.emplace_back(trim(words.substr(0, end)));
        words.remove_prefix(end);
    }
    return lines;
}

std::string document(double width, double height, std::string_view title, std::string_view body) {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
        R"(viewBox="0 0 {0:.0f} {1:.0f}" class="gridwave" )"
        R"(font-family="Arial, Helvetica, 'DejaVu Sans', sans-serif">)"
        "\n<title>{2}</title>\n"
        R"(<rect width="{0:.0f}" height="{1:.0f}" fill="white"/>)"
        "\n{3}</svg>\n",
        width, height, escape_markup(title), body);
}

}  // namespace gridwave::svg
