#pragma once

#include "networks/run/simulation.hpp"

namespace gridwave {

/// One run's call of `advance_to`.
struct Advance {
    Simulation* run = nullptr;
    std::int64_t end = 0;
    Sink* sink = nullptr;
    std::exception_ptr error;  ///< receives the Error that the call would have thrown
};

/// Does all those calls, to the same bits. Wherever runs have the same balanced network they are
/// stepped as lanes of one register, so `most_lanes` of them at a time is best.
void advance_together(std::span<Advance> calls);

}  // namespace gridwave
