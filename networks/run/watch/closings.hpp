#pragma once

#include "networks/run/watch/scene.hpp"

// What is wrong with a switch in the instant in which it closes. The scene still has the islands
// and the voltages from before.

namespace gridwave {

/// Reports a breaker that joins two live islands at an angle.
void look_at_breaker(const Scene& scene, const Switch& breaker);

/// Reports an unbalanced fault to ground in an island that states nothing of its zero sequence.
void look_at_fault(const Scene& scene, const Switch& fault);

}  // namespace gridwave
