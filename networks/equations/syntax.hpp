#pragma once

#include <string>
#include <vector>

#include "networks/equations/source.hpp"

namespace gridwave::equations {

struct Expression {
    enum Form {
        number,
        name,
        rate,   ///< of the state that `text` names
        call,   ///< of a function or an operator
        group,  ///< several values in brackets, such as a point of a table
    };
    Form form = number;
    std::string text;
    std::size_t place = 0;
    double value = 0;
    std::vector<Expression> operands;
};

struct Equation {
    enum Gives {
        values,  ///< `y = ...` or `a, b = ...`
        rate,    ///< `x' = ...`
        start,   ///< `x(0) = ...`
    };
    Gives gives = values;
    std::vector<Expression> names;
    Expression right;
};

/// An equation such as `T*x' + x = u` comes back solved for its rate.
std::vector<Equation> parse_equations(const Source& source);

}  // namespace gridwave::equations
