#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "engine/sparse_lu.hpp"

namespace gridwave {

/// Equations at one point. Unknowns and equations share their numbering.
struct Linearised {
    std::vector<double> residuals;
    std::vector<Entry<double>> jacobian;

    /// Adds `value`, as two real equations, to the rows from `row` on.
    void add(int row, Complex value) {
        residuals[row] += value.real();
        residuals[row + 1] += value.imag();
    }
    /// The same for its derivative by one unknown. A negative column is a known value.
    void add(int row, int column, Complex slope) {
        if (column < 0) return;
        jacobian.insert(jacobian.end(),
                        {{row, column, slope.real()}, {row + 1, column, slope.imag()}});
    }
};

/// A few equations in a few unknowns, whose derivatives come from central differences.
struct LocalEquations {
    std::vector<int> columns;  ///< by input; negative for a known value
    std::vector<double> inputs;
    std::vector<int> rows;

    void take(int column, double value) {
        columns.push_back(column);
        inputs.push_back(value);
    }
    using Function = std::function<void(std::span<const double> inputs, std::span<double> outputs)>;
    void add_to(Linearised& system, const Function& function);
};

struct NewtonProblem {
    std::function<void(std::span<const double> x, Linearised&)> linearise;
    /// The furthest that each unknown may move in one iteration.
    std::vector<double> reach;
    double tolerance = 0;  ///< on a move
    int most_iterations = 60;
};

struct NewtonFailure {
    /// The equation that is furthest from holding, or the unknown that nothing fixes.
    int index = 0;
    bool singular = false;
};

/// Improves `x` until it solves the problem. After a failure `x` is as it was.
std::optional<NewtonFailure> solve_by_newton(const NewtonProblem& problem, std::vector<double>& x);

}  // namespace gridwave
