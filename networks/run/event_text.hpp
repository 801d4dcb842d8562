#pragma once

#include "engine/stepping/opening_poles.hpp"
#include "networks/run/assembly.hpp"
#include "networks/run/recording.hpp"

// The words in which a result lists what happened.

namespace gridwave {

/// Adds a line to `log` for each event, and one for all the changes of a `set`.
void describe_events(std::span<const Event> events, const Assembly& assembly, double time,
                     std::vector<LoggedEvent>& log);

LoggedEvent describe_pole(const PoleReport& report, const Assembly& assembly);

}  // namespace gridwave
