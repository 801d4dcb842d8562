#pragma once

#include "tools/studies/sweep.hpp"

// The program's side of a sweep on Dask. tools/python/gridwave/_dask_driver.py has one process
// collect the rows, and has workers print them. This exchange is private to one version of
// gridwave.
namespace gridwave::studies {

/// Holds the folder as `sweep` does, but takes the rows from standard input. It first prints one
/// line: the number of rows that are done and of scenarios, and the paths of the libraries. A line
/// `file NAME SIZE` among the rows comes before the bytes of a scenario's result.
SweepSummary collect_rows(const Study& study, const std::filesystem::path& folder,
                          const SweepOptions& options);

/// Runs the scenarios from index `first` up to `end` on one core, and prints their rows.
void print_rows(const Study& study, std::int64_t first, std::int64_t end,
                const std::filesystem::path& waveform_folder);

/// Replaces this process by Python running the driver, which hands `options` to the collecting
/// `sweep`. Throws InputError if there is no Python.
[[noreturn]] void become_cluster_driver(const std::string& scheduler, const std::string& study,
                                        const std::string& folder,
                                        const std::vector<std::string>& options);

}  // namespace gridwave::studies
