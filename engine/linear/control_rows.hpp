#pragma once

#include "engine/linear/variables.hpp"

// What blocks, wires and sensors add to a descriptor model.

namespace gridwave {

/// A device's constants, with those that are wired read from the variables.
std::vector<double> constants_of(const Circuit& circuit, const Variables& variables, int device,
                                 const Values& values);

/// The value that a wire from this outlet carries.
double outlet_value(const Circuit& circuit, const Variables& variables, const Outlet& outlet,
                    const Values& values);

/// A few rows of F, from `first` on.
struct Rows {
    int first = 0;
    std::function<std::vector<double>(const Values&)> function;
};
/// They refer to the circuit and the variables.
std::vector<Rows> control_rows(const Circuit& circuit, const Variables& variables);

}  // namespace gridwave
