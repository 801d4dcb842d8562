#pragma once

#include "networks/run/simulation.hpp"
#include "tools/api/added_events.hpp"
#include "tools/api/recording.hpp"
#include "tools/api/sample_store.hpp"

namespace gridwave {

/// What a run has recorded so far. It does not follow the run any further.
std::unique_ptr<Recording> recording_of(const Simulation& run, const AddedEvents& added,
                                        SampleStore samples, Status status);

}  // namespace gridwave
