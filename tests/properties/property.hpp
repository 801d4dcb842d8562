#pragma once

#include <functional>
#include <string>

#include "networks/run/simulation.hpp"

namespace gridwave::test {

/// Whether a property holds for every case that RapidCheck draws. A case may be refused only for
/// shorting or joining ideal sources. `RC_PARAMS="seed=7 max_success=10000"` draws other cases.
bool holds(const std::function<void()>& property);

/// Fails the property at hand, with the smallest case that RapidCheck can find.
[[noreturn]] void refute(const std::string& reason);

/// The start of a run. The text is shown if the property fails.
Simulation start(const std::string& yaml);

}  // namespace gridwave::test
