#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "networks/import/matlab_script.hpp"
#include "networks/import/matlab_tokens.hpp"

namespace gridwave::importing {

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
    /// Counts towards the limit on computed values.
    void spend(std::size_t values);

private:
    Values range(bool in_brackets);
    Values product();
    Values signed_power();
    Values operand();
    Values named(std::string_view name);
    std::vector<std::size_t> indices(std::size_t size);
    Values combine(Values left, char operation, Values right, bool by_element = false);

    MatlabTokens& tokens_;
    const MatlabVariables& variables_;
    std::optional<std::size_t> last_index_;  ///< what `end` stands for
    int depth_ = 0;
    std::size_t spent_ = 0;
};

}  // namespace gridwave::importing
