#include "networks/case/yaml_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "networks/case/limits.hpp"

namespace gridwave {

InputError too_many_values(const Location& where) {
    return {where, fmt::format("too large: with includes and aliases expanded, the limit is {} "
                               "values and {} MB",
                               limits::yaml_values, limits::yaml_bytes / 1'000'000)};
}

InputError nested_too_deeply(const Location& where) {
    return {where, fmt::format("lists and maps are nested deeper than the limit of {}",
                               limits::yaml_depth)};
}

YamlSource::YamlSource(std::string_view original, Location origin) : origin_(std::move(origin)) {
    // Text pasted from a page or a word processor has no-break spaces, which YAML takes as letters.
    constexpr std::string_view no_break = "\u00A0";
    text_.reserve(original.size());
    for (std::size_t at = 0; (at = original.find(no_break)) != std::string_view::npos;) {
        text_.append(original.substr(0, at)).push_back(' ');
        original.remove_prefix(at + no_break.size());
    }
    text_.append(original);
    screen();
}

void YamlSource::screen() {
    // Brackets in comments and quotes count too, so this bound is loose; the parser's is exact.
    constexpr std::size_t most_open_brackets = 10'000;
    std::size_t open_brackets = 0;
    std::size_t separators = 0;
    int line = 1;
    bool indenting = true;
    bool tabbed = false;
    for (const char c : text_) {
        if (c == '\n') {
            ++line;
            indenting = true;
            tabbed = false;
        } else if (c == ' ' || c == '\t') {
            tabbed = tabbed || c == '\t';
        } else if (static_cast<unsigned char>(c) < 0x20) {
            throw InputError({origin_.file, line},
                             fmt::format("a control character (code {}); delete it", int{c}));
        } else if (std::exchange(indenting, false) && tabbed && c != '#') {
            tabbed_lines_.push_back(line);
        }
        const bool opens = c == '[' || c == '{';
        if (opens && ++open_brackets > most_open_brackets) {
            throw nested_too_deeply({origin_.file, line});
        }
        if ((c == ']' || c == '}') && open_brackets > 0) --open_brackets;
        if ((opens || c == ',' || c == '\n') && ++separators > limits::yaml_values) {
            throw too_many_values({origin_.file, line});
        }
    }
}

std::string_view YamlSource::from(int position) const {
    const auto offset = static_cast<std::size_t>(position);
    return offset < text_.size() ? std::string_view(text_).substr(offset) : std::string_view();
}

void YamlSource::refuse_tab(int line) const {
    if (std::binary_search(tabbed_lines_.begin(), tabbed_lines_.end(), line)) {
        throw InputError({origin_.file, line, 1},
                         "this line is indented with a tab, which YAML forbids; use spaces");
    }
}

InputError YamlSource::explain(const Location& where, int position,
                               const std::string& complaint) const {
    refuse_tab(where.line);
    const auto mentions = [&](const char* word) { return complaint.find(word) != complaint.npos; };
    const char* remedy = "check the indentation, the brackets and the quotes";
    if (mentions("alias") || from(position).starts_with('*')) {
        remedy = "text that starts with '*' needs quotes, as in \"*.v\"";
    } else if (mentions("flow")) {
        remedy = "a bracket or a comma is missing, here or on a line above";
    } else if (mentions("map value")) {
        remedy = "check the indentation, and put text that holds ': ' in quotes";
    } else if (mentions("escape") || mentions("hex")) {
        remedy = "put text that holds a backslash in single quotes";
    }
    return {where, fmt::format("this is not valid YAML ({}); {}", complaint, remedy)};
}

}  // namespace gridwave
