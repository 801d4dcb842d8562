#pragma once

#include <string>
#include <vector>

#include "networks/run/controller_review.hpp"

namespace gridwave {

/// Where the step is too coarse: at most one message for the controllers, and one for the carriers,
/// as "file:line:column: message". Each names the worst place and a step that would do. Throws
/// InputError for a circuit that cannot be built.
std::vector<std::string> step_warnings(const Case& source, ControllerReview& controllers);
std::vector<std::string> step_warnings(const Case& source);

}  // namespace gridwave
