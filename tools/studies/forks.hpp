#pragma once

#include <exception>
#include <functional>

#include "networks/run/simulation.hpp"
#include "tools/studies/scenario.hpp"

namespace gridwave::studies {

/// A scenario under way.
struct Run {
    Simulation simulation;
    Gauges gauges;
};

/// Starts scenarios from snapshots of the stretch that they share with those before them.
/// Where a run is forked changes none of its bits.
class Forks {
public:
    /// Takes a run on to a step.
    using Advance = std::function<void(Run&, std::int64_t)>;

    explicit Forks(Advance advance) : advance_(std::move(advance)) {}

    /// `next` is the scenario that will follow, if that is known. Throws what Simulation's
    /// constructor does.
    Run start(const Scenario& scenario, const Scenario* next);

private:
    void settle(const Scenario& scenario);

    Advance advance_;
    std::int64_t network_ = -1;
    std::exception_ptr unsettled_;
    /// The start, the earliest fork that has been needed, and the latest that was made.
    std::optional<Run> origin_, earliest_, latest_;
};

}  // namespace gridwave::studies
