#pragma once

#include <exception>
#include <span>

#include "networks/run/simulation.hpp"

namespace gridwave::studies {

/// The most scenarios that a worker advances together.
inline constexpr int batch_size = 8;

struct Lane {
    Simulation* simulation = nullptr;
    Sink* sink = nullptr;
    std::int64_t end = 0;      ///< the step to reach
    std::exception_ptr error;  ///< what kept it from getting there
};

/// Takes each simulation to its end. They may be of different networks, and at different steps.
inline void advance_together(std::span<Lane> lanes) {
    for (Lane& lane : lanes) {
        try {
            lane.simulation->advance_to(lane.end, *lane.sink);
        } catch (const Error&) {
            lane.error = std::current_exception();
        }
    }
}

}  // namespace gridwave::studies
