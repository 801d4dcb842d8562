#pragma once

#include "networks/run/assembly.hpp"

namespace gridwave {

/// Adds a warning if the step is too coarse for some unit's controls at some time of the run.
/// Leaves the assembly with all that is ever closed, and with its last values.
void review_controllers(const Case& source, Assembly& assembly, std::vector<std::string>& warnings);

}  // namespace gridwave
