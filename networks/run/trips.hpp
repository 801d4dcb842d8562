#pragma once

#include "engine/stepping/stepper.hpp"
#include "networks/run/assembly.hpp"

// Between a case's commands to breakers and the run.

namespace gridwave {

/// The outputs behind the case's commands, in their order.
std::vector<Outlet> command_outlets(const Case& source, const Assembly& assembly);

/// Who gives a command and why, as in "guard: the voltage at poi was under 0.49 pu for 1.25 s".
std::string command_cause(const Command& command, const Assembly& assembly, const Stepper& stepper);

}  // namespace gridwave
