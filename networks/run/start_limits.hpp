#pragma once

#include "networks/run/assembly.hpp"
#include "networks/run/findings.hpp"

namespace gridwave {

/// One for each connected unit that a limit keeps from its references at an equilibrium.
std::vector<Finding> limits_at_start(const Assembly& assembly, const Equilibrium& point);

}  // namespace gridwave
