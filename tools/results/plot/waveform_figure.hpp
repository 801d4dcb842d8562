#pragma once

#include <vector>

#include "tools/results/plot/figure.hpp"
#include "tools/results/plot/plot.hpp"

namespace gridwave {

/// The runs overlaid, with a panel for each quantity, and thinned to suit a page. The runs
/// are left as `overlay` makes them.
Figure waveform_figure(std::vector<Waveforms>& runs, PlotOptions options);

}  // namespace gridwave
