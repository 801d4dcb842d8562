#pragma once

#include <vector>

#include "tools/results/plot/figure.hpp"
#include "tools/results/plot/plot.hpp"

namespace gridwave {

/// The runs overlaid, with a panel for each quantity, and thinned to suit a page.
Figure waveform_figure(const std::vector<Waveforms>& runs, const PlotOptions& options);

}  // namespace gridwave
