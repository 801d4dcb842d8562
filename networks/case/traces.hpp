#pragma once

#include <array>
#include <filesystem>

#include "networks/case/parameters.hpp"

namespace gridwave {

struct PhaseVoltages {
    std::vector<double> time;
    std::array<std::vector<double>, 3> phases;  ///< pu
    std::vector<std::string> warnings;
};

/// Reads three channels of a file, or its only three if the names are empty. 1 pu is `peak` volts.
using TraceReader = PhaseVoltages (*)(const std::filesystem::path& file,
                                      const std::array<std::string, 3>& channels, double peak);

/// The readers of waveforms lie in the layer above, so a program hands them in before it starts.
void read_traces_with(TraceReader reader);

/// Whether this is a source with a `trace`.
bool plays_trace(const Component& component);
/// Whether it is one that starts with a negative sequence or harmonics.
bool is_distorted(const Component& component);

/// If a source has a `trace`, checks it, after replacing its file by the samples that the run
/// needs. So a result holds them, and can be repeated without the file.
void read_trace(std::span<const StatedKey> stated, Component& component, Case& source);

}  // namespace gridwave
