#pragma once

#include <string_view>
#include <vector>

#include "networks/import/matlab_script.hpp"
#include "networks/import/matlab_tokens.hpp"

namespace gridwave::importing {

/// `bus` for `mpc.bus`, whatever the structure is called.
std::string_view without_structure(std::string_view name);

/// Reads arithmetic on numbers, variables and parts of matrices, element by element.
class MatlabExpression {
public:
    using Values = std::vector<double>;

    MatlabExpression(MatlabTokens& tokens, const MatlabVariables& variables)
        : tokens_(tokens), variables_(variables) {}

    /// Between brackets, `1 -2` is two elements and not a difference.
    Values sum(bool in_brackets = false);
    double scalar(bool in_brackets = false);
    /// Reads `(rows, columns)`, and gives the places in `matrix.values` that it selects.
    std::vector<std::size_t> selection(const MatlabMatrix& matrix);
    [[nodiscard]] const MatlabMatrix& variable(std::string_view name) const;

private:
    Values product();
    Values signed_power();
    Values operand();
    Values named(std::string_view name);
    std::vector<std::size_t> indices(std::size_t size);
    Values combine(Values left, char operation, Values right);
    void spend(std::size_t values);

    MatlabTokens& tokens_;
    const MatlabVariables& variables_;
    int depth_ = 0;
    std::size_t spent_ = 0;
};

}  // namespace gridwave::importing
