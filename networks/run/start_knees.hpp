#pragma once

#include "engine/steady/equilibrium.hpp"
#include "networks/run/findings.hpp"

// A steady state has only the linear parts of cores and arresters.

namespace gridwave {

/// Those that are beyond their knees there. The caller ends each sentence with what that means.
std::vector<Finding> knees_at_start(const Circuit& circuit, const Equilibrium& point);

/// A warning for each core that is live there, and so loses its residual flux.
std::vector<std::string> unused_residuals(const Circuit& circuit, const Equilibrium& point);

}  // namespace gridwave
