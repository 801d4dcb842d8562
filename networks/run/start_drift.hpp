#pragma once

#include <string>
#include <vector>

#include "engine/steady/equilibrium.hpp"

namespace gridwave {

/// A warning for each block with a state that the equilibrium takes as at rest, though its inputs
/// turn with an island that is off the base frequency.
std::vector<std::string> drifts_at_start(const Circuit& circuit, const Equilibrium& point);

}  // namespace gridwave
