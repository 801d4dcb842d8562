#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/results/foreign_options.hpp"

namespace gridwave {

struct PlotOptions {
    std::vector<std::string> signals;  ///< patterns; none means all that fit on a page
    Window window;
    std::string x;  ///< the signal along the horizontal axis, in place of time
    bool si = false;
    std::string title;
    ForeignOptions foreign;
};

/// Writes one page, SVG or PNG for results, other tools' waveforms, sweep tables and the JSON of
/// `modes` and `response`, which are told apart by their content. Returns warnings.
std::vector<std::string> plot(const std::vector<std::filesystem::path>& inputs,
                              const std::filesystem::path& output, const PlotOptions& options = {});

}  // namespace gridwave
