#pragma once

#include "networks/case/case.hpp"
#include "networks/run/recording.hpp"

namespace gridwave {

/// Each signal's name and unit. Magnitudes convert to RMS values (voltages line to line), and phase
/// and axis values to instantaneous ones.
std::vector<SignalInfo> signal_infos(const Case& source, std::span<const SignalName> signals);

}  // namespace gridwave
