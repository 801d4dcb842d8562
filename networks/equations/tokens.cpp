#include "networks/equations/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "networks/case/limits.hpp"
#include "networks/equations/limits.hpp"
#include "networks/text/words.hpp"

namespace gridwave::equations {
namespace {

/// What may be typed or pasted from a paper, and its plain spelling. The longest come first.
constexpr auto sign_spellings = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"≤", "<="}, {"≥", ">="},
    {"≠", "!="}, {"−", "-"},   {"–", "-"},   {"·", "*"},   {"⋅", "*"},   {"×", "*"},  {"′", "'"},
    {"’", "'"},  {"²", "²"},   {"+", "+"},   {"-", "-"},   {"*", "*"},   {"/", "/"},  {"^", "^"},
    {"<", "<"},  {">", ">"},   {"=", "="},   {"(", "("},   {")", ")"},   {"[", "["},  {"]", "]"},
    {",", ","},  {"|", "|"},   {"'", "'"},
});

bool is_operator_word(std::string_view word) {
    return word == "and" || word == "or" || word == "not";
}

std::string_view first_character(std::string_view text) {
    std::size_t length = 1;
    while (length < text.size() && continues_character(text[length])) ++length;
    return text.substr(0, length);
}

/// Latin and Greek letters. UTF-8 sorts as its code points do.
bool is_letter(std::string_view c) {
    return (c >= "a" && c <= "z") || (c >= "A" && c <= "Z") || c == "_" || c == "µ" ||
           (c >= "À" && c <= "ž" && c != "×" && c != "÷") || (c >= "Α" && c <= "ϵ");
}

/// The length of the name with which `text` starts.
std::size_t name_length(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size()) {
        const std::string_view c = first_character(text.substr(length));
        const bool digit = is_digit(c[0]) || (c >= "₀" && c <= "₉");
        if (!is_letter(c) && !(digit && length > 0)) break;
        length += c.size();
    }
    return length;
}

std::size_t number_length(std::string_view text) {
    const auto skip = [&](std::size_t from, std::string_view characters) {
        return std::min(text.find_first_not_of(characters, from), text.size());
    };
    const std::size_t length = skip(0, "0123456789.");
    if (length == 0 || length == text.size() || (text[length] != 'e' && text[length] != 'E')) {
        return length;
    }
    const std::size_t digits = std::min(skip(length + 1, "+-"), length + 2);
    const std::size_t end = skip(digits, "0123456789");
    return end > digits ? end : length;
}

std::string_view advice_on(std::string_view character) {
    if (character == "&" || character == "!" || character == "~") return "; write and, or and not";
    if (character == "%") return "; a comment starts with #, and a remainder is mod(a, b)";
    if (character == "?" || character == ":") return "; write if(condition, a, b)";
    if (character == "{" || character == "}") return "; use round brackets";
    return "";
}

class Lexer {
public:
    explicit Lexer(const Source& source) : source_(source), text_(source.node.text) {}

    std::vector<std::vector<Token>> split() {
        while (place_ < text_.size()) read();
        finish();
        return std::move(equations_);
    }

private:
    void read() {
        const std::string_view rest = text_.substr(place_), c = first_character(rest);
        if (c == "#") {
            place_ += std::min(rest.find('\n'), rest.size());
        } else if (c == ";" || trim(c).empty()) {
            if (c == ";") finish();
            new_line_ = new_line_ || c == "\n";
            place_ += c.size();
        } else if (const std::size_t letters = name_length(rest)) {
            read_word(rest.substr(0, letters));
        } else if (is_digit(c[0]) || (c == "." && rest.size() > 1 && is_digit(rest[1]))) {
            read_number(rest.substr(0, number_length(rest)));
        } else {
            read_sign(rest);
        }
    }

    void read_word(std::string_view word) {
        if (word.size() > limits::name_bytes) {
            source_.refuse(place_, fmt::format("this name is longer than the limit of {} bytes",
                                               limits::name_bytes));
        }
        add({is_operator_word(word) ? Token::sign : Token::name, std::string(word)}, word.size());
    }

    void read_number(std::string_view digits) {
        const std::optional<double> value = parse_number(digits);
        if (!value) {
            source_.refuse(place_, fmt::format("'{}' is not a finite number", shortened(digits)));
        }
        add({Token::number, std::string(digits), 0, *value}, digits.size());
        const std::string_view rest = text_.substr(place_);
        if (rest.substr(0, name_length(rest)) == "j") add({Token::sign, "*"}, 0);
    }

    void read_sign(std::string_view rest) {
        const auto* found = std::ranges::find_if(
            sign_spellings, [&](const auto& each) { return rest.starts_with(each.first); });
        if (found == sign_spellings.end()) refuse_character(first_character(rest));
        const auto [written, plain] = *found;
        if (plain == "'") {
            mark_rate();
            place_ += written.size();
        } else if (plain == "²") {
            add({Token::sign, "^"}, 0);
            add({Token::number, "2", 0, 2}, written.size());
        } else {
            add({Token::sign, std::string(plain)}, written.size());
        }
    }

    [[noreturn]] void refuse_character(std::string_view c) const {
        if (c == "." && !tokens_.empty() && tokens_.back().kind == Token::name) {
            source_.refuse(
                place_,
                "a name in equations has no dot; a signal comes in through 'inputs', and "
                "the parts of a phasor are re(z) and im(z)");
        }
        source_.refuse(place_, fmt::format("the character {} has no meaning here{}", yaml_quoted(c),
                                           advice_on(c)));
    }

    void mark_rate() {
        const Token::Kind before = tokens_.empty() || new_line_ ? Token::end : tokens_.back().kind;
        if (before == Token::rate) {
            source_.refuse(place_,
                           "a second derivative takes two states, as in x' = v and v' = ...");
        }
        if (before != Token::name)
            source_.refuse(place_, "a prime must follow the name of a state");
        tokens_.back().kind = Token::rate;
    }

    static bool joins(const Token& token) {
        return token.kind == Token::sign && token.text.find_first_of("()[]|") == std::string::npos;
    }

    /// Whether the line that starts here is an equation of its own.
    [[nodiscard]] bool line_has_equals() const {
        const std::string_view line =
            text_.substr(place_, text_.find_first_of("#;\n", place_) - place_);
        for (std::size_t k = 1; k < line.size(); ++k) {
            if (line[k] == '=' && std::string_view("<>=!").find(line[k - 1]) == line.npos &&
                line.substr(k + 1, 1) != "=")
                return true;
        }
        return false;
    }

    void add(Token token, std::size_t length) {
        if (std::exchange(new_line_, false) && !tokens_.empty()) {
            const bool goes_on = open_ > 0 || joins(tokens_.back()) || joins(token);
            if (!goes_on || line_has_equals()) finish();
        }
        if (tokens_.size() >= limits::equation_tokens) {
            source_.refuse(tokens_[0].place,
                           fmt::format("this equation has more than the limit of {} names, numbers "
                                       "and signs; give names to its parts",
                                       limits::equation_tokens));
        }
        if (token.is("(") || token.is("[")) ++open_;
        if (token.is(")") || token.is("]")) --open_;
        token.place = place_;
        tokens_.push_back(std::move(token));
        last_end_ = place_ += length;
    }

    void finish() {
        if (tokens_.empty()) return;
        if (equations_.size() >= limits::model_names) {
            source_.refuse(tokens_[0].place, fmt::format("the model has more than the limit of {} "
                                                         "equations",
                                                         limits::model_names));
        }
        tokens_.push_back({Token::end, "", last_end_});
        equations_.push_back(std::exchange(tokens_, {}));
        open_ = 0;
    }

    const Source& source_;
    std::string_view text_;
    std::size_t place_ = 0, last_end_ = 0;
    int open_ = 0;
    bool new_line_ = false;
    std::vector<Token> tokens_;
    std::vector<std::vector<Token>> equations_;
};

}  // namespace

std::vector<std::vector<Token>> split_equations(const Source& source) {
    if (source.node.text.size() > limits::model_bytes) {
        source.refuse(0, fmt::format("the equations are longer than the limit of {} bytes",
                                     limits::model_bytes));
    }
    return Lexer(source).split();
}

bool is_name(std::string_view text) {
    return !text.empty() && text.size() <= limits::name_bytes && name_length(text) == text.size() &&
           !is_operator_word(text);
}

}  // namespace gridwave::equations
