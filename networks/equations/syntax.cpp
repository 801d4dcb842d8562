#include "networks/equations/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "networks/equations/limits.hpp"
#include "networks/equations/tokens.hpp"

namespace gridwave::equations {
namespace {

template <class... Operands>
Expression call_of(std::string function, std::size_t place, Operands... operands) {
    Expression result{Expression::call, std::move(function), place};
    (result.operands.push_back(std::move(operands)), ...);
    return result;
}

int rates_in(const Expression& expression) {
    int count = expression.form == Expression::rate ? 1 : 0;
    for (const Expression& operand : expression.operands) count += rates_in(operand);
    return count;
}

/// Turns `dx/dt` and `d(x)/dt` before the equals sign into `x'`.
void read_leibniz_notation(std::vector<Token>& tokens) {
    for (auto at = tokens.begin(); at->kind != Token::end && !at->is("="); ++at) {
        if (at->kind != Token::name || at->text[0] != 'd') continue;
        const auto left = tokens.end() - at;
        const bool bracketed = at->text == "d" && left > 4 && at[1].is("(") &&
                               at[2].kind == Token::name && at[3].is(")");
        const auto slash = at + (bracketed ? 4 : 1);
        const std::string state = bracketed ? at[2].text : at->text.substr(1);
        if (!is_name(state) || !slash->is("/") || slash[1].text != "dt") continue;
        *at = {Token::rate, state, at->place};
        tokens.erase(at + 1, slash + 2);
    }
}

class Parser {
public:
    Parser(const Source& source, std::vector<Token> tokens)
        : source_(source), tokens_(std::move(tokens)) {
        read_leibniz_notation(tokens_);
    }

    Equation equation() {
        std::vector<Expression> left = list();
        if (peek().kind == Token::end) {
            source_.refuse(tokens_[0].place, "this is no equation; write y = ... or x' = ...");
        }
        if (!take("=")) refuse_next("'='");
        Expression right = disjunction();
        if (peek().is("=")) {
            source_.refuse(peek().place,
                           "an equation has one '='; put each on a line of its own, "
                           "and compare with ==");
        }
        if (peek().kind != Token::end) refuse_next("the end of the equation");
        return classified(std::move(left), std::move(right));
    }

private:
    [[nodiscard]] Equation classified(std::vector<Expression> left, Expression right) const {
        Expression& first = left[0];
        if (left.size() == 1 && rates_in(first) > 0)
            return solved(std::move(first), std::move(right));
        if (left.size() == 1 && first.form == Expression::call && is_name(first.text) &&
            first.operands.size() == 1 && first.operands[0].form == Expression::number &&
            first.operands[0].value == 0) {
            return {Equation::start, std::move(left), std::move(right)};
        }
        if (left.size() == 1 && first.form == Expression::group) left = std::vector(first.operands);
        for (const Expression& each : left) {
            if (each.form == Expression::name) continue;
            source_.refuse(tokens_[0].place,
                           "the left side must be a name, a rate such as x' or T*x', or a start "
                           "such as x(0); solve the equation for one of them");
        }
        return {Equation::values, std::move(left), std::move(right)};
    }

    /// Moves all that surrounds the rate to the right side.
    [[nodiscard]] Equation solved(Expression left, Expression right) const {
        if (rates_in(left) > 1) {
            source_.refuse(tokens_[0].place, "the left side has several rates; keep one there");
        }
        while (left.form != Expression::rate) {
            const std::string sign = left.text;
            const bool in_first = rates_in(left.operands[0]) > 0;
            Expression inner = std::move(left.operands[in_first ? 0 : 1]);
            const auto undo = [&](const char* inverse) {
                return call_of(inverse, left.place, std::move(right),
                               std::move(left.operands[in_first ? 1 : 0]));
            };
            if (sign == "+" || sign == "*") {
                right = undo(sign == "+" ? "-" : "/");
            } else if (sign == "-" && left.operands.size() == 1) {
                right = call_of("-", left.place, std::move(right));
            } else if (sign == "-" && !in_first) {
                right = call_of("-", left.place, std::move(left.operands[0]), std::move(right));
            } else if (in_first && (sign == "-" || sign == "/")) {
                right = undo(sign == "-" ? "+" : "*");
            } else {
                source_.refuse(left.place,
                               "the left side cannot be solved for its rate; write x' = ...");
            }
            left = std::move(inner);
        }
        return {Equation::rate, {std::move(left)}, std::move(right)};
    }

    [[nodiscard]] const Token& peek() const { return tokens_[next_]; }

    const Token* take(std::string_view sign) { return take_any({sign}); }

    const Token* take_any(std::initializer_list<std::string_view> signs) {
        const bool found = std::ranges::any_of(signs, [&](auto sign) { return peek().is(sign); });
        return found ? &tokens_[next_++] : nullptr;
    }

    /// For a token that follows a complete value.
    [[noreturn]] void refuse_next(std::string_view expected) const {
        const Token& found = peek();
        const std::string text = shortened(found.text);
        if (found.text == "if" || found.text == "else") {
            source_.refuse(found.place, "write a choice as if(condition, a, b)");
        }
        if (found.kind != Token::sign || found.is("(") || found.is("[")) {
            const bool unit = tokens_[next_ - 1].kind == Token::number && found.kind == Token::name;
            source_.refuse(
                found.place,
                fmt::format("an operator such as * is missing before '{}'{}", text,
                            unit ? "; a value with a unit belongs in 'parameters'" : ""));
        }
        const bool comma = found.is(",") && tokens_[next_ - 1].kind == Token::number;
        source_.refuse(found.place,
                       fmt::format("expected {}, but found '{}'{}", expected, text,
                                   comma ? "; write numbers with a decimal point" : ""));
    }

    std::vector<Expression> list() {
        std::vector<Expression> items;
        do {
            items.push_back(disjunction());
        } while (take(","));
        return items;
    }

    Expression chain(std::initializer_list<std::string_view> signs,
                     Expression (Parser::*operand)()) {
        Expression left = (this->*operand)();
        while (const Token* sign = take_any(signs)) {
            left = call_of(sign->text, sign->place, std::move(left), (this->*operand)());
        }
        return left;
    }

    Expression nested(Expression (Parser::*part)()) {
        if (++depth_ > limits::equation_depth) {
            source_.refuse(peek().place, fmt::format("this is nested deeper than the limit of {}; "
                                                     "give names to its parts",
                                                     limits::equation_depth));
        }
        Expression result = (this->*part)();
        --depth_;
        return result;
    }

    Expression disjunction() { return chain({"or"}, &Parser::conjunction); }
    Expression conjunction() { return chain({"and"}, &Parser::negation); }

    Expression negation() {
        const Token* sign = take("not");
        return sign ? call_of("not", sign->place, nested(&Parser::negation)) : comparison();
    }

    /// `a < x < b` stands for `a < x and x < b`.
    Expression comparison() {
        const auto relation = [&] { return take_any({"<", ">", "<=", ">=", "==", "!="}); };
        Expression left = sum();
        const Token* first = relation();
        if (!first) return left;
        Expression result = call_of(first->text, first->place, std::move(left), sum());
        if (const Token* second = relation()) {
            Expression upper = call_of(second->text, second->place, result.operands[1], sum());
            if (size_of(upper) > limits::equation_tokens) {
                source_.refuse(second->place, "these comparisons are nested too deep");
            }
            return call_of("and", second->place, std::move(result), std::move(upper));
        }
        return result;
    }

    static std::size_t size_of(const Expression& expression) {
        std::size_t size = 1;
        for (const Expression& operand : expression.operands) size += size_of(operand);
        return size;
    }

    Expression sum() { return chain({"+", "-"}, &Parser::product); }
    Expression product() { return chain({"*", "/"}, &Parser::signed_power); }

    Expression signed_power() {
        if (take("+")) return nested(&Parser::signed_power);
        if (const Token* minus = take("-")) {
            return call_of("-", minus->place, nested(&Parser::signed_power));
        }
        Expression base = primary();
        const Token* sign = take("^");
        return sign ? call_of("^", sign->place, std::move(base), nested(&Parser::signed_power))
                    : base;
    }

    void close(const Token& opening) {
        const std::string_view closing = opening.is("(") ? ")" : opening.is("[") ? "]" : "|";
        if (take(closing)) return;
        if (peek().kind != Token::end) refuse_next(fmt::format("'{}'", closing));
        source_.refuse(opening.place, fmt::format("this '{}' is never closed", opening.text));
    }

    Expression bracketed() {
        const Token& opening = tokens_[next_ - 1];
        Expression group{Expression::group, "", opening.place};
        group.operands = list();
        close(opening);
        return group;
    }

    Expression primary() {
        if (take_any({"(", "["})) {
            Expression group = nested(&Parser::bracketed);
            return group.operands.size() == 1 ? std::move(group.operands[0]) : std::move(group);
        }
        if (const Token* bar = take("|")) {
            Expression inside = nested(&Parser::sum);
            close(*bar);
            return call_of("abs", bar->place, std::move(inside));
        }
        const Token& token = peek();
        if (token.kind == Token::end) source_.refuse(token.place, "a value is missing at the end");
        if (token.kind == Token::sign) {
            source_.refuse(token.place, fmt::format("a value is missing before '{}'", token.text));
        }
        ++next_;
        if (token.kind == Token::number) return {Expression::number, "", token.place, token.value};
        if (token.kind == Token::rate) return {Expression::rate, token.text, token.place};
        if (!take("(")) return {Expression::name, token.text, token.place};
        Expression call = call_of(token.text, token.place);
        if (!take(")")) call.operands = nested(&Parser::bracketed).operands;
        return call;
    }

    const Source& source_;
    std::vector<Token> tokens_;
    std::size_t next_ = 0;
    int depth_ = 0;
};

}  // namespace

std::vector<Equation> parse_equations(const Source& source) {
    std::vector<Equation> parsed;
    for (std::vector<Token>& tokens : split_equations(source)) {
        parsed.push_back(Parser(source, std::move(tokens)).equation());
    }
    return parsed;
}

}  // namespace gridwave::equations
