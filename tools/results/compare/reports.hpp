#pragma once

#include <string>
#include <vector>

#include "tools/results/compare/compare.hpp"

namespace gridwave {

bool all_pass(const std::vector<FileVerdict>& verdicts);

/// A table of each signal's worst error and its time, for a terminal.
std::string text_report(const std::vector<FileVerdict>& verdicts);
std::string json_report(const std::vector<FileVerdict>& verdicts);
/// JUnit XML: a suite for each pair of files, and a test for each signal.
std::string junit_report(const std::vector<FileVerdict>& verdicts);
/// A page with overlays and errors. The verdicts must have been made with `draw`.
std::string html_report(const std::vector<FileVerdict>& verdicts);

}  // namespace gridwave
