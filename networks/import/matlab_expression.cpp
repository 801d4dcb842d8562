#include "networks/import/matlab_expression.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

constexpr int max_expression_depth = 32;
constexpr std::size_t max_computed_values = 30'000'000;

/// The columns that MATPOWER's idx_bus, idx_gen and idx_brch name, and MATLAB's own constants.
std::optional<double> matlab_constant(std::string_view name) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
    // clang-format off
    static const std::map<std::string_view, double> constants{
        {"PQ", 1}, {"PV", 2}, {"REF", 3}, {"NONE", 4},
        {"BUS_I", 1}, {"BUS_TYPE", 2}, {"PD", 3}, {"QD", 4}, {"GS", 5}, {"BS", 6}, {"BUS_AREA", 7},
        {"VM", 8}, {"VA", 9}, {"BASE_KV", 10}, {"ZONE", 11}, {"VMAX", 12}, {"VMIN", 13},
        {"GEN_BUS", 1}, {"PG", 2}, {"QG", 3}, {"QMAX", 4}, {"QMIN", 5}, {"VG", 6}, {"MBASE", 7},
        {"GEN_STATUS", 8}, {"PMAX", 9}, {"PMIN", 10},
        {"F_BUS", 1}, {"T_BUS", 2}, {"BR_R", 3}, {"BR_X", 4}, {"BR_B", 5}, {"RATE_A", 6},
        {"RATE_B", 7}, {"RATE_C", 8}, {"TAP", 9}, {"SHIFT", 10}, {"BR_STATUS", 11},
        {"pi", std::numbers::pi}, {"Inf", infinity}, {"inf", infinity}, {"NaN", not_a_number},
        {"nan", not_a_number},
    };
    // clang-format on
    const auto found = constants.find(name);
    return found == constants.end() ? std::nullopt : std::optional(found->second);
}

using MatlabFunction = double (*)(double);

MatlabFunction matlab_function(std::string_view name) {
    if (name == "sqrt") return [](double x) { return std::sqrt(x); };
    if (name == "abs") return [](double x) { return std::abs(x); };
    if (name == "sin") return [](double x) { return std::sin(x); };
    if (name == "cos") return [](double x) { return std::cos(x); };
    if (name == "tan") return [](double x) { return std::tan(x); };
    if (name == "acos") return [](double x) { return std::acos(x); };
    return nullptr;
}

double calculate(double left, char operation, double right) {
    switch (operation) {
        case '+':
            return left + right;
        case '-':
            return left - right;
        case '*':
            return left * right;
        case '/':
            return left / right;
        default:
            return std::pow(left, right);
    }
}

}  // namespace

const MatlabMatrix& MatlabExpression::variable(std::string_view name) const {
    const auto found = variables_.matrices.find(name);
    if (found != variables_.matrices.end()) return found->second;
    tokens_.fail(
        fmt::format("'{:.40}' is not a number or a known variable. If the file is a "
                    "program, run it in MATPOWER and import what savecase writes",
                    name));
}

void MatlabExpression::spend(std::size_t values) {
    spent_ += values;
    if (spent_ > max_computed_values) {
        tokens_.fail(fmt::format("the file computes more than {} values, which is the limit",
                                 max_computed_values));
    }
}

auto MatlabExpression::combine(Values left, char operation, Values right, bool by_element)
    -> Values {
    spend(std::max(left.size(), right.size()));
    if (right.size() == 1) {
        for (double& value : left) value = calculate(value, operation, right[0]);
        return left;
    }
    const bool adds = by_element || operation == '+' || operation == '-';
    if (left.size() == 1 && (adds || operation == '*')) {
        left.resize(right.size(), left.front());
    } else if (!adds || left.size() != right.size()) {
        tokens_.fail(fmt::format("'{}' needs a single number on its right here", operation));
    }
    for (std::size_t k = 0; k < left.size(); ++k) left[k] = calculate(left[k], operation, right[k]);
    return left;
}

auto MatlabExpression::sum(bool in_brackets) -> Values {
    if (++depth_ > max_expression_depth) {
        tokens_.fail(fmt::format("brackets are nested more than {} deep, which is the limit",
                                 max_expression_depth));
    }
    Values result = product();
    while (tokens_.at_symbol("+-")) {
        if (in_brackets && tokens_.peek().after_space && !tokens_.peek().before_space) break;
        const char operation = tokens_.take().text[0];
        result = combine(std::move(result), operation, product());
    }
    --depth_;
    return result;
}

double MatlabExpression::scalar(bool in_brackets) {
    const Values values = sum(in_brackets);
    if (values.size() != 1) tokens_.fail("expected a single number here, but found a matrix");
    return values[0];
}

auto MatlabExpression::product() -> Values {
    Values result = signed_power();
    while (tokens_.at_symbol("*/")) {
        const std::string_view operation = tokens_.take().text;
        result = combine(std::move(result), operation.back(), signed_power(), operation.size() > 1);
    }
    return result;
}

auto MatlabExpression::signed_power() -> Values {
    const auto sign = [this] {
        double result = 1;
        while (tokens_.at_symbol("+-")) result *= tokens_.take().text == "-" ? -1 : 1;
        return result;
    };
    const double outer = sign();
    Values result = operand();
    while (tokens_.at_symbol("^")) {
        const bool by_element = tokens_.take().text.size() > 1;
        if (!by_element && result.size() != 1) tokens_.fail("'^' needs a single number; use '.^'");
        const double inner = sign();
        result = combine(std::move(result), '^', combine(operand(), '*', {inner}), by_element);
    }
    for (double& value : result) value *= outer;
    return result;
}

auto MatlabExpression::operand() -> Values {
    if (tokens_.at(MatlabToken::Type::name)) return named(tokens_.peek().text);
    if (tokens_.accept("(")) {
        Values result = sum();
        tokens_.expect(")");
        return result;
    }
    const auto number = parse_number(tokens_.peek().text);
    if (!tokens_.at(MatlabToken::Type::number) || !number) tokens_.fail_expecting("a number");
    tokens_.take();
    return {*number};
}

auto MatlabExpression::named(std::string_view name) -> Values {
    if (name == "end" && last_index_) {
        tokens_.take();
        return {static_cast<double>(*last_index_)};
    }
    const bool assigned = variables_.matrices.contains(name);
    if (const auto constant = matlab_constant(name); constant && !assigned) {
        tokens_.take();
        return {*constant};
    }
    if (const MatlabFunction function = matlab_function(name); function && !assigned) {
        tokens_.take();
        tokens_.expect("(");
        Values result = sum();
        tokens_.expect(")");
        for (double& value : result) value = function(value);
        return result;
    }
    const MatlabMatrix& matrix = variable(name);
    tokens_.take();
    if (!tokens_.at_symbol("(") || tokens_.peek().after_space) {
        spend(matrix.values.size());
        return matrix.values;
    }
    Values result;
    for (const std::size_t place : selection(matrix)) result.push_back(matrix.values[place]);
    return result;
}

/// One value, or `first:last`, or `first:step:last`.
auto MatlabExpression::range(bool in_brackets) -> Values {
    Values result = sum(in_brackets);
    if (result.size() != 1 || !tokens_.accept(":")) return result;
    const double first = result[0];
    double step = 1, last = scalar(in_brackets);
    if (tokens_.accept(":")) step = std::exchange(last, scalar(in_brackets));
    const double count = step == 0 ? 0 : std::floor((last - first) / step + 1e-10) + 1;
    result.clear();
    if (!(count >= 1)) return result;
    spend(static_cast<std::size_t>(std::min<double>(count, max_computed_values + 1)));
    for (int k = 0; k < count; ++k) result.push_back(first + k * step);
    return result;
}

std::vector<std::size_t> MatlabExpression::indices(std::size_t size) {
    std::vector<std::size_t> result;
    const auto read_one = [&](bool in_brackets) {
        const auto outer = std::exchange(last_index_, size);
        for (const double index : range(in_brackets)) {
            if (!(index >= 1 && index <= static_cast<double>(size)) || index != std::floor(index)) {
                tokens_.fail(fmt::format("index {} is not one of 1 to {}", index, size));
            }
            result.push_back(static_cast<std::size_t>(index) - 1);
        }
        last_index_ = outer;
    };
    if (tokens_.accept(":")) {
        spend(size);
        result.resize(size);
        std::iota(result.begin(), result.end(), std::size_t{0});
    } else if (tokens_.accept("[")) {
        while (!tokens_.accept("]")) {
            if (!tokens_.accept(",")) read_one(true);
        }
    } else {
        read_one(false);
    }
    return result;
}

std::vector<std::size_t> MatlabExpression::selection(const MatlabMatrix& matrix) {
    tokens_.expect("(");
    const auto rows = indices(matrix.rows());
    tokens_.expect(",");
    const auto columns = indices(matrix.columns);
    tokens_.expect(")");
    spend(rows.size() * columns.size());
    std::vector<std::size_t> places;
    for (const std::size_t row : rows) {
        for (const std::size_t column : columns) places.push_back(row * matrix.columns + column);
    }
    return places;
}

}  // namespace gridwave::importing
