#pragma once

#include "networks/run/assembly.hpp"

namespace gridwave {

/// The dispatch of a plant controller or a plant's breaker, on the case's base.
Dispatch stated_dispatch(const Component& plant);

/// Gives the circuit the dispatches that plant controllers state for their units.
void share_plant_dispatches(Assembly& assembly);

}  // namespace gridwave
