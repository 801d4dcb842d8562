#pragma once

#include "engine/lanes.hpp"

// Blocks that remember. Each returns its output and writes `next`, which becomes its memory once
// the step has been accepted. A condition is 1 or 0.

namespace gridwave {

/// The threshold lies halfway, so that a numerical derivative never crosses it.
template <class T>
auto holds(const T& condition) {
    return condition > 0.5;
}

/// For how long the condition has held without a break, up to the step before: so a relay may act
/// on what it measures without an algebraic loop. `interval` is the time until the next step.
template <class T>
T timer(const T& condition, const T& interval, const T& elapsed, T& next) {
    next = select(holds(condition), elapsed + interval, T(0.0));
    return elapsed;
}

/// 1 from when `set` holds until `reset` does. If both hold, `reset` wins.
template <class T>
T latch(const T& set, const T& reset, const T& memory, T& next) {
    next = select(holds(reset), T(0.0), select(holds(set), T(1.0), memory));
    return next;
}

}  // namespace gridwave
