#include "networks/case/yaml_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "networks/text/words.hpp"

namespace gridwave {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

// Bytes that UTF-8 never has stand in for characters that yaml-cpp would misread.
constexpr char hidden_question_mark = '\xF8';
constexpr char hidden_star = '\xF9';

bool is_one_of(char c, std::string_view set) { return set.find(c) != nowhere; }

/// The code of the character that `text` starts with if YAML forbids it, and otherwise -1.
int forbidden_code(std::string_view text) {
    const auto byte = [&](std::size_t k) { return static_cast<unsigned char>(text[k]); };
    if ((byte(0) < 0x20 && !is_one_of(text[0], "\t\n")) || byte(0) == 0x7F) return byte(0);
    if (byte(0) == 0xC2 && text.size() > 1 && byte(1) < 0xA0) return byte(1);
    if (text.starts_with("\xEF\xBF\xBE")) return 0xFFFE;
    return text.starts_with("\xEF\xBF\xBF") ? 0xFFFF : -1;
}

/// YAML allows tabs on an empty line, before a comment and after a list's dash.
void replace_harmless_tabs(std::string& text) {
    for (std::size_t tab = 0; (tab = text.find('\t', tab)) != nowhere;) {
        const std::size_t end = std::min(text.find_first_not_of(" \t", tab), text.size());
        const std::size_t before = text.find_last_not_of(' ', tab - (tab > 0 ? 1 : 0));
        const bool ends_line = end == text.size() || text[end] == '\n' || text[end] == '#';
        const bool starts_line = tab == 0 || before == nowhere || text[before] == '\n';
        if (starts_line ? ends_line : text[before] == '-') {
            text.replace(tab, end - tab, end - tab, ' ');
        }
        tab = end;
    }
}

/// Inside brackets yaml-cpp ends a word at '?', even where that cannot mark a key.
void hide_question_marks(std::string& text) {
    for (std::size_t at = 1; (at = text.find('?', at)) != nowhere; ++at) {
        const std::size_t before = text.find_last_not_of(" \t", at - 1);
        const char previous = before == nowhere ? '\n' : text[before];
        const bool stands_alone = is_one_of(text[at - 1], " \t\n") &&
                                  (at + 1 == text.size() || is_one_of(text[at + 1], " \t\n"));
        if (is_one_of(previous, "[{,") || (stands_alone && is_one_of(previous, "\n-?:"))) continue;
        text[at] = hidden_question_mark;
    }
}

/// In `*name: value` yaml-cpp takes the colon for a part of the name.
void hide_alias_keys(std::string& text) {
    for (std::size_t at = 1; (at = text.find('*', at)) != nowhere; ++at) {
        const std::string_view rest = std::string_view(text).substr(at + 1);
        const std::size_t length = anchor_name(rest).size();
        if (length > 0 && rest.substr(length).starts_with(':') &&
            is_one_of(text[at - 1], " \t\n[{,")) {
            text[at] = hidden_star;
        }
    }
}

/// The position of the first character that is neither blank nor in a comment.
std::size_t skip_blanks(std::string_view text, std::size_t at) {
    while ((at = text.find_first_not_of(" \t\n", at)) != nowhere && text[at] == '#') {
        at = text.find('\n', at);
    }
    return std::min(at, text.size());
}

}  // namespace

std::string_view anchor_name(std::string_view text) {
    return text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-"
                                                 "ABCDEFGHIJKLMNOPQRSTUVWXYZ"));
}

YamlSource::YamlSource(std::string_view original, Location origin, bool has_lines)
    : origin_(std::move(origin)), has_lines_(has_lines) {
    while (original.starts_with("\uFEFF")) original.remove_prefix(3);
    take_characters(original);
    replace_harmless_tabs(text_);
    hide_question_marks(text_);
    hide_alias_keys(text_);

    // A bracket that starts a line may be a key, so yaml-cpp would hold all of a JSON file as
    // tokens until it knows. No key can follow '---'.
    const std::size_t first = skip_blanks(text_, 0);
    if (first < text_.size() && is_one_of(text_[first], "[{")) {
        constexpr std::string_view start = "--- ";
        added_at_ = static_cast<std::size_t>(line_at(first).data() - text_.data());
        added_ = start.size();
        text_.insert(added_at_, start);
    }
}

void YamlSource::take_characters(std::string_view original) {
    text_.reserve(original.size());
    char quote = 0;
    for (std::size_t k = 0; k < original.size(); ++k) {
        const char c = original[k];
        if (c == '\n' || c == quote) {
            quote = 0;
        } else if (quote == 0 && (c == '"' || c == '\'')) {
            quote = c;
        }
        if (c >= ' ' && c <= '~') {
            text_ += c;
            continue;
        }
        const std::string_view rest = original.substr(k);
        // Text pasted from a page has no-break spaces, which YAML takes as letters, and may have
        // Unicode's own line breaks.
        if (rest.starts_with("\u00A0") || rest.starts_with("\xC2\x85")) {
            text_ += rest[1] == '\x85' ? '\n' : ' ';
            k += 1;
        } else if (quote == 0 && (rest.starts_with("\u2028") || rest.starts_with("\u2029"))) {
            text_ += '\n';
            k += 2;
        } else if (const int code = forbidden_code(rest); code >= 0) {
            throw InputError({origin_.file, place(text_.size()).line},
                             fmt::format("a control character (code {}); delete it", code));
        } else {
            text_ += c;
        }
    }
}

std::string_view YamlSource::from(std::size_t position) const {
    return text().substr(std::min(position, text_.size()));
}

std::string_view YamlSource::line_at(std::size_t position) const {
    const std::string_view rest = from(text().substr(0, position).rfind('\n') + 1);
    return rest.substr(0, rest.find('\n'));
}

std::size_t YamlSource::after_properties(std::size_t position) const {
    while (position < text_.size() && is_one_of(text_[position], "&!")) {
        if (text_.compare(position, 2, "!<") == 0) position = text_.find('>', position);
        position = skip_blanks(text_, text_.find_first_of(" \t\n,[]{}", position));
    }
    return position;
}

bool YamlSource::follows_tab_indent(std::size_t position) const {
    const std::string_view before = text().substr(0, position);
    const std::size_t blanks = before.find_last_not_of(" \t") + 1;
    return (blanks == 0 || before[blanks - 1] == '\n') && before.find('\t', blanks) != nowhere;
}

/// Without lines the column is never printed, but it still tells one node from another.
Location YamlSource::place(std::size_t position) const {
    position = std::min(position, text_.size());
    const auto is_counted = [&](std::size_t at) {
        return !continues_character(text_[at]) && (at < added_at_ || at >= added_at_ + added_);
    };
    auto& [at, line, column] = cursor_;
    // Going back over a line's end loses the column, so then go on to the start of a line.
    for (bool lost = false; at > position || (lost && at > 0 && text_[at - 1] != '\n');) {
        --at;
        if (has_lines_ && text_[at] == '\n') {
            --line;
            lost = true;
        }
        column = lost ? 1 : column - (is_counted(at) ? 1 : 0);
    }
    for (; at < position; ++at) {  // NOLINT(bugprone-infinite-loop): it misses the binding
        if (has_lines_ && text_[at] == '\n') {
            ++line;
            column = 1;
        } else if (is_counted(at)) {
            ++column;
        }
    }
    return {origin_.file, has_lines_ ? line : 0, column};
}

bool YamlSource::is_alias_key(std::string_view scalar) { return scalar.starts_with(hidden_star); }

std::string YamlSource::restored(std::string scalar) {
    if (std::ranges::all_of(scalar, [](unsigned char c) { return c < 0x80; })) return scalar;
    std::string text;
    int awaited = 0;  // bytes that the current character still needs
    for (const char c : scalar) {
        if (c == hidden_question_mark || c == hidden_star) {
            text += c == hidden_star ? '*' : '?';
            continue;
        }
        if (!continues_character(c)) {
            awaited = std::countl_one(static_cast<unsigned char>(c)) - 1;
        } else if (awaited-- <= 0) {
            text += '\xC2';  // yaml-cpp gives the escapes \N and \_ only their last byte
        }
        text += c;
    }
    return text;
}

}  // namespace gridwave
