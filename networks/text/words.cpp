#include "networks/text/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace gridwave {
namespace {

/// ASCII white space, then the no-break, figure, thin, narrow and zero-width spaces.
constexpr std::array<std::string_view, 11> blanks{
    " ", "\t", "\n", "\r", "\f", "\v", "\u00A0", "\u2007", "\u2009", "\u202F", "\u200B"};

char lower_letter(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

bool same_letter(char a, char b) { return lower_letter(a) == lower_letter(b); }

/// Insertions, deletions, replacements and swaps of neighbours, whatever the case of the letters.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
    for (std::size_t j = 0; j <= b.size(); ++j) row[j] = j;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(last);
        last.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t replace = last[j - 1] + (same_letter(a[i - 1], b[j - 1]) ? 0 : 1);
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, replace});
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1])) {
                row[j] = std::min(row[j], older[j - 2] + 1);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
    const auto visible = [](char c) { return c > ' ' && c <= '~'; };
    for (std::size_t before = 0; before != text.size();) {
        if (text.empty() || (visible(text.front()) && visible(text.back()))) break;
        before = text.size();
        for (const std::string_view blank : blanks) {
            if (text.starts_with(blank)) text.remove_prefix(blank.size());
            if (text.ends_with(blank)) text.remove_suffix(blank.size());
        }
    }
    return text;
}

std::optional<double> parse_number(std::string_view text) {
    constexpr std::string_view typeset_minus = "\u2212";
    const bool negate = text.starts_with(typeset_minus);
    if (negate || text.starts_with('+')) {
        text.remove_prefix(negate ? typeset_minus.size() : 1);
        if (text.starts_with('-')) return std::nullopt;
    }
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
    return negate ? -value : value;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
    constexpr std::size_t longest_word = 100;
    if (word.size() > longest_word) return {};
    std::size_t best = 1 + std::clamp<std::size_t>((word.size() + 1) / 3, word.size() > 1, 3);
    const std::string* nearest = nullptr;
    for (const std::string& candidate : candidates) {
        if (candidate.size() >= word.size() + best || word.size() >= candidate.size() + best) {
            continue;
        }
        if (const std::size_t distance = edit_distance(word, candidate); distance < best) {
            best = distance;
            nearest = &candidate;
        }
    }
    return nearest ? "; did you mean '" + *nearest + "'?" : "";
}

bool matches(std::string_view pattern, std::string_view text) {
    std::size_t star = pattern.find('*');
    if (star == std::string_view::npos) return pattern == text;
    if (!text.starts_with(pattern.substr(0, star))) return false;
    text.remove_prefix(star);
    pattern.remove_prefix(star + 1);
    // Taking each middle piece as early as possible leaves the most room for the rest.
    while ((star = pattern.find('*')) != std::string_view::npos) {
        const std::size_t found = text.find(pattern.substr(0, star));
        if (found == std::string_view::npos) return false;
        text.remove_prefix(found + star);
        pattern.remove_prefix(star + 1);
    }
    return text.ends_with(pattern);
}

std::string lower_case(std::string text) {
    for (char& letter : text) letter = lower_letter(letter);
    return text;
}

bool same_word(std::string_view a, std::string_view b) {
    return std::ranges::equal(a, b, same_letter);
}

}  // namespace gridwave
