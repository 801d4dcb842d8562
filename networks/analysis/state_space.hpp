#pragma once

#include <optional>
#include <string>
#include <vector>

#include "networks/case/case.hpp"

namespace gridwave {

/// dx/dt = A·x + B·u and y = C·x + D·u + E·du/dt, in deviations from an equilibrium.
struct StateSpace {
    std::vector<std::string> states, inputs, outputs;
    std::vector<double> a, b, c, d, e;  ///< column by column
};

/// The inputs and outputs are those of a `ResponseRequest`. With neither, the states are those of
/// `find_modes`. Throws as `find_response` does.
StateSpace find_state_space(const Case& source, const std::vector<std::string>& inputs,
                            const std::vector<std::string>& outputs, std::optional<double> at);

}  // namespace gridwave
