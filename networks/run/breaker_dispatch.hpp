#pragma once

#include "networks/run/assembly.hpp"

namespace gridwave {

/// Shares each `plant_breaker`'s dispatch among the dispatched units behind it. Throws InputError
/// if there are none, or if there is another way around the breaker.
void share_breaker_dispatches(Assembly& assembly);

}  // namespace gridwave
