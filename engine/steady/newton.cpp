#include "engine/steady/newton.hpp"

#include <limits>

#include "engine/differences.hpp"

namespace gridwave {
namespace {

/// Equations that hold this well are solved, whatever round-off does along a neutral direction.
constexpr double solved_residual = 1e-10;
constexpr double round_off_move = 1e-6;
/// After a move this small, the same factors serve the next.
constexpr double same_jacobian_move = 1e-3;

struct Largest {
    double size = 0;
    int index = 0;
};

Largest largest_of(std::span<const double> values) {
    Largest largest;
    for (int k = 0; k < std::ssize(values); ++k) {
        if (std::isnan(values[k])) return {std::numeric_limits<double>::infinity(), k};
        if (std::abs(values[k]) > largest.size) largest = {std::abs(values[k]), k};
    }
    return largest;
}

}  // namespace

void LocalEquations::add_to(Linearised& system, const Function& function) {
    std::vector<double> outputs(rows.size());
    function(inputs, outputs);
    for (std::size_t k = 0; k < rows.size(); ++k) system.residuals[rows[k]] += outputs[k];
    Differences differences(Differences::second_order, rows.size());
    for (std::size_t input = 0; input < inputs.size(); ++input) {
        if (columns[input] < 0) continue;
        const auto& slopes =
            differences.by(inputs[input], [&](auto out) { function(inputs, out); });
        for (std::size_t k = 0; k < rows.size(); ++k) {
            if (slopes[k] != 0) system.jacobian.push_back({rows[k], columns[input], slopes[k]});
        }
    }
}

std::optional<NewtonFailure> solve_by_newton(const NewtonProblem& problem, std::vector<double>& x) {
    const std::vector<double> start = x;
    Linearised system;
    std::optional<SparseLu<double>> factors;
    Largest nearest{std::numeric_limits<double>::infinity()};
    std::optional<NewtonFailure> failure;
    double last_moved = nearest.size;
    for (int iteration = 0; iteration < problem.most_iterations && !failure; ++iteration) {
        system.residuals.assign(x.size(), 0);
        system.jacobian.clear();
        problem.linearise(x, system);
        const Largest residual = largest_of(system.residuals);
        if (residual.size < solved_residual && nearest.size < solved_residual) return std::nullopt;
        if (residual.size < nearest.size || iteration <= 1) nearest = residual;
        if (std::isinf(residual.size)) break;

        if (last_moved > same_jacobian_move || iteration % 4 == 0) {
            factors.emplace(static_cast<int>(x.size()), system.jacobian);
        }
        if (factors->singular_column() >= 0) {
            if (residual.size < solved_residual) return std::nullopt;
            if (iteration == 0) failure = {factors->singular_column(), true};
            break;
        }
        std::vector<double>& move = system.residuals;
        factors->solve(move);
        double share = 1;
        for (std::size_t k = 0; k < x.size(); ++k) {
            share = min(problem.reach[k] / std::abs(move[k]), share);
        }
        for (std::size_t k = 0; k < x.size(); ++k) x[k] -= share * move[k];
        const double moved = largest_of(move).size;
        if (moved < problem.tolerance) return std::nullopt;
        // Round-off in a huge admittance can keep small moves from getting any smaller.
        if (moved < round_off_move && moved >= last_moved) return std::nullopt;
        last_moved = moved;
    }
    x = start;
    return failure.value_or(NewtonFailure{nearest.index});
}

}  // namespace gridwave
