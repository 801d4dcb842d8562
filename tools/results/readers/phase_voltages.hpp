#pragma once

#include "networks/case/traces.hpp"

namespace gridwave {

/// The TraceReader for every kind of file that `read_waveforms` takes.
PhaseVoltages read_phase_voltages(const std::filesystem::path& file,
                                  const std::array<std::string, 3>& channels, double peak);

}  // namespace gridwave
