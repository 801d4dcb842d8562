#pragma once

#include "engine/network/network.hpp"
#include "engine/stepping/device_bank.hpp"

namespace gridwave {

/// Steps between looks at every value. Units' voltages and wires are watched at each step.
inline constexpr std::int64_t inspection_interval = 2048;

/// Throws SolveError, naming the time and the bus or component that has run away furthest, if a
/// value is not finite or is beyond `divergence_bound`.
void require_bounded(const Circuit& circuit, const Network& network, const DeviceBank& devices,
                     double time);

/// The error for a run that has diverged at `owner`.
SolveError divergence_at(const Owner& owner, double time);
/// For an output of a block.
SolveError not_finite_at(const Location& where, std::string_view signal, double time);

}  // namespace gridwave
