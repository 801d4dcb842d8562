#pragma once

#include "engine/stepping/integrator.hpp"

namespace gridwave {

/// A device's present states, with each filter that its new constants bring in at rest on its
/// input. `circuit` has those constants, and the run still has the old ones. Such a filter's state
/// is one that had no rate whatever its value, and now has one that draws it back.
std::vector<double> states_with_new_filters(const Circuit& circuit, int device,
                                            const Integrator& run, const Instant& now);

}  // namespace gridwave
