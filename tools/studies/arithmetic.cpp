#include "tools/studies/arithmetic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "networks/case/map_reader.hpp"
#include "networks/text/words.hpp"
#include "tools/studies/scale.hpp"

namespace gridwave::studies {
namespace {

bool is_letter(char c) {
    const auto byte = static_cast<unsigned char>(c);
    return byte >= 0x80 || (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

/// Only an exponent has a sign within it.
std::string_view leading_number(std::string_view text) {
    std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
    if (end == text.size() || (text[end] != 'e' && text[end] != 'E')) return text.substr(0, end);
    const std::size_t digits = text.find_first_not_of("+-", end + 1);
    if (digits != text.npos && is_digit(text[digits]))
        end = text.find_first_not_of("0123456789", digits);
    return text.substr(0, end);
}

class Calculator {
public:
    Calculator(std::string_view text, Location where, double frequency)
        : text_(text), rest_(trim(text)), where_(std::move(where)), frequency_(frequency) {}

    std::string result() {
        const Amount amount = sum(0);
        if (!rest_.empty()) refuse(fmt::format("expected + - * or / at '{}'", shortened(rest_)));
        if (!std::isfinite(amount.number)) refuse("the result is not a finite number");
        return fmt::format("{:.14g}{}{}", amount.number + 0.0, amount.unit.empty() ? "" : " ",
                           amount.unit);
    }

private:
    struct Amount {
        double number = 0;
        std::string unit;

        [[nodiscard]] Amount without_percent() const {
            return unit == "%" ? Amount{number / 100, ""} : *this;
        }
    };
    static constexpr int deepest = 64;

    [[noreturn]] void refuse(const std::string& message) const {
        reject(where_, fmt::format("'{}'", shortened(text_)), message);
    }

    bool take(char symbol) {
        if (!rest_.starts_with(symbol)) return false;
        rest_ = trim(rest_.substr(1));
        return true;
    }

    bool take_minus_sign() {
        constexpr std::string_view sign = "\u2212";
        if (!rest_.starts_with(sign)) return false;
        rest_.remove_prefix(sign.size());
        return true;
    }

    /// Brings both to one unit.
    void align(Amount& a, Amount& b) const {
        if (a.unit == b.unit) return;
        a = a.without_percent();
        b = b.without_percent();
        if (b.number == 0 && b.unit.empty()) b.unit = a.unit;
        if (a.number == 0 && a.unit.empty()) a.unit = b.unit;
        if (a.unit == b.unit) return;
        // The result keeps its unit, so that the case still checks what it is a number of.
        Amount &kept = a.unit.empty() ? b : a, &other = a.unit.empty() ? a : b;
        const auto ratio = unit_ratio(other.unit, kept.unit, frequency_);
        if (!ratio || !std::isfinite(*ratio)) {
            refuse(fmt::format("{} cannot be converted to {}; give both one unit",
                               other.unit.empty() ? "a bare number" : other.unit, kept.unit));
        }
        other = {other.number * *ratio, kept.unit};
    }

    Amount sum(int depth) {
        Amount total = product(depth);
        while (true) {
            const bool plus = take('+');
            if (!plus && !take('-')) return total;
            Amount term = product(depth);
            align(total, term);
            total.number += plus ? term.number : -term.number;
        }
    }

    Amount product(int depth) {
        Amount total = factor(depth);
        while (true) {
            const bool times = take('*');
            if (!times && !take('/')) return total;
            Amount other = factor(depth);
            if (!times || !total.unit.empty()) other = other.without_percent();
            if (!other.unit.empty()) total = total.without_percent();
            if (!other.unit.empty() && total.unit.empty() != times) {
                refuse(times ? "only one factor of a product may have a unit"
                             : "a bare number cannot be divided by one with a unit");
            }
            if (times) {
                total = {total.number * other.number, total.unit + other.unit};
            } else if (other.unit.empty()) {
                total.number /= other.number;
            } else {
                align(total, other);
                total = {total.number / other.number, ""};
            }
        }
    }

    Amount factor(int depth) {
        if (depth > deepest) refuse("it is nested too deeply");
        if (take('+')) return factor(depth + 1);
        if (take('-') || take_minus_sign()) {
            const Amount negated = factor(depth + 1);
            return {-negated.number, negated.unit};
        }
        Amount amount;
        if (take('(')) {
            amount = sum(depth + 1);
            if (!take(')')) refuse("a ')' is missing");
        } else {
            const std::string_view digits = leading_number(rest_);
            const auto number = parse_number(digits);
            if (!number) refuse(fmt::format("expected a number at '{}'", shortened(rest_)));
            amount.number = *number;
            rest_ = trim(rest_.substr(digits.size()));
        }
        if (std::string unit = take_unit(); !unit.empty()) {
            if (!amount.unit.empty()) refuse(fmt::format("'{}' is a second unit", shortened(unit)));
            amount.unit = std::move(unit);
        }
        return amount;
    }

    /// A slash between letters belongs to it, as in Hz/s.
    std::string take_unit() {
        std::size_t end = 0;
        const auto letter_at = [&](std::size_t k) {
            return k < rest_.size() && is_letter(rest_[k]);
        };
        while (letter_at(end) || (end > 0 && letter_at(end + 1) && rest_[end] == '/')) ++end;
        if (rest_.starts_with('%')) end = 1;
        std::string unit(trim(rest_.substr(0, end)));
        rest_ = trim(rest_.substr(end));
        return unit;
    }

    std::string_view text_, rest_;
    Location where_;
    double frequency_;
};

}  // namespace

std::string_view operand_name(std::string_view text, std::size_t dollar) {
    const std::string_view rest = text.substr(dollar + 1);
    const std::string_view name(rest.begin(), std::ranges::find_if_not(rest, is_in_name));
    return name.substr(0, name.find("\u00A0"));
}

bool is_arithmetic(std::string_view text) {
    const std::size_t dollar = text.find('$');
    if (dollar == text.npos || text.find('\n') != text.npos) return false;
    if (!is_digit(text[0]) && std::string_view("$(+-.").find(text[0]) == text.npos) return false;
    // A dot beside a placeholder makes a name, as in `$unit.p` or `$plant/inv.*`.
    for (std::size_t k = text.find('.'); k != text.npos; k = text.find('.', k + 1)) {
        if (k + 1 == text.size() || !is_digit(text[k + 1])) return false;
    }
    // A name may have hyphens in it.
    return dollar > 0 || text.find_first_of("$+*/ ", 1) != text.npos;
}

std::string work_out(std::string_view text, const Location& where, double frequency) {
    return Calculator(text, where, frequency).result();
}

}  // namespace gridwave::studies
