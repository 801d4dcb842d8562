#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "tools/results/waveforms.hpp"

namespace gridwave {

struct ExportOptions {
    std::vector<std::string> signals;  ///< patterns; none means all
    Window window;
    std::size_t every = 1;  ///< keeps one sample in so many
    bool si = false;
    bool unit_row = false;  ///< CSV: a row of units under the names
    int digits = 0;         ///< CSV: significant digits; 0 keeps every bit
    bool binary = false;    ///< COMTRADE: 32-bit floats in place of text
};

/// Writes CSV, COMTRADE or the stored case, as the output's extension says. Returns warnings.
std::vector<std::string> export_result(const std::filesystem::path& result,
                                       const std::filesystem::path& output,
                                       const ExportOptions& options);

}  // namespace gridwave
