#pragma once

#include <vector>

#include "tools/results/plot/plot.hpp"

namespace gridwave {

/// Applies `--map`, `--scale` and `--shift` to the runs that they describe, and gives signals that
/// share a name one unit. Returns the patterns of the signals to draw. What the user should know
/// goes to the notes and traits of the runs.
std::vector<std::string> overlay(std::vector<Waveforms>& runs, const PlotOptions& options);

}  // namespace gridwave
