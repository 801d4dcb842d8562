#include "engine/linear/elimination.hpp"

#include <fmt/format.h>

#include <queue>

namespace gridwave {
namespace {

/// A sum this much smaller than its largest term is zero.
constexpr double cancelled = 1e-10;
/// So is an entry this much smaller than the largest in its row.
constexpr double negligible = 1e-14;
/// The state that a constraint removes has at least this share of its largest weight.
constexpr double least_pivot = 1e-3;

}  // namespace

Buckets<Elimination::Term> Elimination::rows_of(int size, std::span<const Entry<double>> matrix) {
    std::vector<std::pair<int, Term>> terms;
    for (const auto& [row, column, value] : matrix) terms.push_back({row, {column, value}});
    return {size, terms};
}

Elimination::Elimination(const std::vector<Variable>& variables,
                         std::span<const Entry<double>> matrix)
    : variables_(variables),
      rows_(rows_of(static_cast<int>(variables.size()), matrix)),
      pivot_of_(variables.size(), -1),
      sums_(variables.size()),
      scales_(variables.size()) {
    // Each equation is a weighted sum of the matrix's rows.
    std::queue<std::pair<int, Row>> equations;
    for (int k = 0; k < std::ssize(variables); ++k) {
        if (variables[k].kind == Variable::algebraic) equations.push({k, {{k, 1}}});
    }
    for (; !equations.empty(); equations.pop()) {
        const int origin = equations.front().first;
        const Row row = reduce(equations.front().second);
        if (row.empty()) {
            throw SolveError(fmt::format(
                "nothing determines '{}' near the equilibrium, so there is no linear model",
                variables[origin].name));
        }
        const Term chosen = choose_pivot(row);
        pivot_of_[chosen.column] = static_cast<int>(pivots_.size());
        Pivot& pivot = pivots_.emplace_back(Pivot{chosen.column});
        for (const auto& [column, value] : row) {
            if (column != chosen.column) pivot.sum.push_back({column, -value / chosen.value});
        }
        if (variables[chosen.column].kind != Variable::algebraic) equations.emplace(origin, row);
    }
}

Elimination::Row Elimination::reduce(const Row& weighted_rows) {
    std::vector<int> touched;
    std::priority_queue<int, std::vector<int>, std::greater<>> pending;
    const auto add = [&](std::span<const Term> terms, double weight) {
        for (const auto& [column, value] : terms) {
            const double term = weight * value;
            if (term == 0) continue;
            if (scales_[column] == 0) {
                touched.push_back(column);
                if (pivot_of_[column] >= 0) pending.push(pivot_of_[column]);
            }
            sums_[column] += term;
            scales_[column] = std::max(scales_[column], std::abs(term));
        }
    };
    const auto take = [&](int column) {
        const double sum = std::exchange(sums_[column], 0);
        return std::abs(sum) > cancelled * std::exchange(scales_[column], 0) ? sum : 0;
    };
    for (const auto& [row, weight] : weighted_rows) add(rows_[row], weight);
    while (!pending.empty()) {
        const Pivot& pivot = pivots_[pending.top()];
        pending.pop();
        add(pivot.sum, take(pivot.column));
    }
    Row row;
    double largest = 0;
    for (const int column : touched) {
        row.push_back({column, take(column)});
        largest = std::max(largest, std::abs(row.back().value));
    }
    std::erase_if(row, [&](Term term) { return std::abs(term.value) <= negligible * largest; });
    return row;
}

Elimination::Term Elimination::choose_pivot(const Row& row) const {
    const auto size = [](const Term& term) { return std::abs(term.value); };
    const double largest = size(std::ranges::max(row, {}, size));
    return std::ranges::max(row, {}, [&](const Term& term) {
        const Variable::Kind kind = variables_[term.column].kind;
        const bool algebraic = kind == Variable::algebraic;
        return std::tuple{algebraic,
                          algebraic ? size(term) : 0,
                          size(term) >= least_pivot * largest,
                          -kind,
                          term.column / 2,
                          size(term)};
    });
}

std::vector<int> Elimination::states() const {
    std::vector<int> states;
    for (int k = 0; k < std::ssize(variables_); ++k) {
        if (pivot_of_[k] < 0 && !rows_[k].empty()) states.push_back(k);
    }
    return states;
}

void Elimination::rates(int moved, std::span<const int> states, std::span<double> result) const {
    std::vector<double> z(variables_.size());
    const auto sum_of = [&](std::span<const Term> terms) {
        double sum = 0, scale = 0;
        for (const auto& [column, value] : terms) {
            sum += value * z[column];
            scale = std::max(scale, std::abs(value * z[column]));
        }
        return std::abs(sum) > cancelled * scale ? sum : 0;
    };
    z[moved] = 1;
    for (std::size_t k = pivots_.size(); k-- > 0;) z[pivots_[k].column] = sum_of(pivots_[k].sum);
    for (std::size_t k = 0; k < states.size(); ++k) result[k] = sum_of(rows_[states[k]]);
}

}  // namespace gridwave
