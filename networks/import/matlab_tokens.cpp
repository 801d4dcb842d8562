#include "networks/import/matlab_tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/import/notes.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           static_cast<unsigned char>(c) >= 0x80;
}

std::size_t blank_length(std::string_view text) {
    if (text.starts_with("\u00a0")) return 2;
    return text.starts_with(' ') || text.starts_with('\t') || text.starts_with('\r') ? 1 : 0;
}

std::size_t name_length(std::string_view text) {
    std::size_t k = 0;
    while (k < text.size() && blank_length(text.substr(k)) == 0) {
        const bool joins = text[k] == '.' && k + 1 < text.size() && is_letter(text[k + 1]);
        if (!is_letter(text[k]) && !is_digit(text[k]) && !joins) break;
        ++k;
    }
    return k;
}

bool is_elementwise(std::string_view text) {
    return text.starts_with(".*") || text.starts_with("./") || text.starts_with(".^");
}

std::string_view first_line(std::string_view text) { return text.substr(0, text.find('\n')); }

}  // namespace

MatlabTokens::MatlabTokens(std::string_view text, const std::string& file)
    : rest_(text), file_(Location::in(file)) {
    advance();
}

bool MatlabTokens::at_symbol(std::string_view symbols) const {
    return at(MatlabToken::Type::symbol) &&
           symbols.find(next_.text.back()) != std::string_view::npos;
}

MatlabToken MatlabTokens::take() {
    const MatlabToken token = next_;
    advance();
    return token;
}

bool MatlabTokens::accept(std::string_view symbols) {
    if (!at_symbol(symbols)) return false;
    advance();
    return true;
}

void MatlabTokens::expect(std::string_view symbol) {
    if (!accept(symbol)) fail_expecting(fmt::format("'{}'", symbol));
}

void MatlabTokens::fail(const std::string& message) const {
    throw InputError(where(), printable(message));
}

void MatlabTokens::fail_expecting(std::string_view wanted) const {
    if (at(MatlabToken::Type::end)) {
        fail(fmt::format("expected {}, but the file ends; is it cut short?", wanted));
    }
    fail(fmt::format("expected {}, but found {}", wanted,
                     at(MatlabToken::Type::line_break) ? "the end of the line"
                                                       : fmt::format("'{:.40}'", next_.text)));
}

void MatlabTokens::skip_line() {
    rest_.remove_prefix(std::min(first_line(rest_).size() + 1, rest_.size()));
    ++line_;
}

void MatlabTokens::skip_comment() {
    if (at(MatlabToken::Type::line_break) && trim(first_line(rest_)) == "%{") {
        for (int depth = 1; depth > 0 && !rest_.empty();) {
            skip_line();
            const std::string_view line = trim(first_line(rest_));
            depth += static_cast<int>(line == "%{") - static_cast<int>(line == "%}");
        }
    }
    rest_.remove_prefix(first_line(rest_).size());
}

bool MatlabTokens::skip_blanks() {
    for (bool skipped = false;; skipped = true) {
        if (const std::size_t length = blank_length(rest_)) {
            rest_.remove_prefix(length);
        } else if (rest_.starts_with("...")) {
            skip_line();
        } else if (rest_.starts_with('%') || rest_.starts_with('#')) {
            skip_comment();
        } else {
            return skipped;
        }
    }
}

// Takes in letters too, so that "1O0" is reported whole.
std::size_t MatlabTokens::number_length() const {
    std::size_t k = 1;
    for (; k < rest_.size(); ++k) {
        const char c = rest_[k];
        const std::string_view tail = rest_.substr(k);
        if (tail.starts_with("...") || is_elementwise(tail) || blank_length(tail) > 0) break;
        const bool signs_exponent = (c == '+' || c == '-') && (rest_[k - 1] | 0x20) == 'e';
        if (!is_digit(c) && !is_letter(c) && c != '.' && !signs_exponent) break;
    }
    return k;
}

std::size_t MatlabTokens::text_length() const {
    for (std::size_t k = 1; k < rest_.size() && rest_[k] != '\n'; ++k) {
        if (rest_[k] != rest_[0]) continue;
        if (k + 1 == rest_.size() || rest_[k + 1] != rest_[0]) return k + 1;
        ++k;
    }
    fail("this quotation mark is never closed");
}

void MatlabTokens::advance() {
    using enum MatlabToken::Type;
    const bool after_value = at(name) || at(number) || at_symbol(")]}");
    const bool after_space = skip_blanks();
    next_ = {.type = end, .line = line_, .after_space = after_space};
    if (rest_.empty()) return;

    const char c = rest_[0];
    std::size_t length = 1;
    next_.type = symbol;
    if (c == '\n') {
        next_.type = line_break;
        ++line_;
    } else if (is_digit(c) || (c == '.' && rest_.size() > 1 && is_digit(rest_[1]))) {
        next_.type = number;
        length = number_length();
    } else if (is_elementwise(rest_)) {
        length = 2;
    } else if (is_letter(c)) {
        next_.type = name;
        length = name_length(rest_);
    } else if (c == '"' || (c == '\'' && (after_space || !after_value))) {
        next_.type = text;
        length = text_length();
    }
    next_.text = at(text) ? rest_.substr(1, length - 2) : rest_.substr(0, length);
    rest_.remove_prefix(length);
    next_.before_space = blank_length(rest_) > 0;
}

}  // namespace gridwave::importing
