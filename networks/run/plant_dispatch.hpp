#pragma once

#include "networks/run/assembly.hpp"

namespace gridwave {

/// Gives the circuit the dispatches that plant controllers state for their units.
void share_plant_dispatches(Assembly& assembly);

}  // namespace gridwave
