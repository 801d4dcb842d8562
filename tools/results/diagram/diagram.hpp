#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "networks/case/case.hpp"

namespace gridwave {

struct DiagramOptions {
    std::vector<std::string> around;  ///< buses or components; none means the whole case
    int depth = 2;                    ///< how many branches away from those
    std::string title;
};

/// Draws a case with its power flow, as a page, an SVG or a PNG. Returns warnings. Throws
/// SolveError if there is no steady state.
std::vector<std::string> write_diagram(const Case& source, const std::filesystem::path& output,
                                       const DiagramOptions& options);

}  // namespace gridwave
