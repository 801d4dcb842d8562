#pragma once

#include <span>

#include "engine/graph.hpp"
#include "engine/linear/variables.hpp"

namespace gridwave {

/// Expresses every variable of a descriptor model by its independent states.
///
/// The algebraic equations go through Gaussian elimination one by one. An equation that is left
/// with states alone is a constraint, as an inductor cut set or a capacitor loop is. It makes one
/// state dependent, and its derivative in time takes its place among the equations.
class Elimination {
public:
    /// Throws SolveError if the equations leave a variable undetermined.
    Elimination(const std::vector<Variable>& variables, std::span<const Entry<double>> matrix);

    /// The independent states, without those whose rates are constant.
    [[nodiscard]] std::vector<int> states() const;
    /// The rates of `states` when the state `moved` is 1, and the other independent ones are 0.
    void rates(int moved, std::span<const int> states, std::span<double> result) const;

private:
    struct Term {
        int column = 0;
        double value = 0;
    };
    using Row = std::vector<Term>;
    /// A variable as a sum of others, none of which has an earlier pivot.
    struct Pivot {
        int column = 0;
        Row sum;
    };

    static Buckets<Term> rows_of(int size, std::span<const Entry<double>> matrix);
    Row reduce(const Row& weighted_rows);
    [[nodiscard]] Term choose_pivot(const Row& row) const;

    const std::vector<Variable>& variables_;
    Buckets<Term> rows_;
    std::vector<Pivot> pivots_;
    std::vector<int> pivot_of_;          ///< by column, or -1
    std::vector<double> sums_, scales_;  ///< of the row at hand, and its largest terms
};

}  // namespace gridwave
