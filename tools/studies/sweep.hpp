#pragma once

#include <functional>
#include <map>

#include "tools/studies/study.hpp"

// The way in for programs: `sweep(load_study(path), folder)`, or `parse_study` for text.
namespace gridwave::studies {

struct SweepOptions {
    int jobs = 0;          ///< threads; 0 for one on each core
    bool restart = false;  ///< discards the sweep that is in the folder
    /// Is called on the caller's thread, ten times a second. False or an exception stops the sweep.
    std::function<bool(std::int64_t done, std::int64_t scenarios)> progress;
};

struct SweepSummary {
    std::filesystem::path table;  ///< `table.csv`, or `table.partial.csv` if it was stopped
    std::int64_t scenarios = 0;
    std::int64_t done = 0;                         ///< rows in the table
    std::int64_t resumed = 0;                      ///< those that were there before
    std::map<std::string, std::int64_t> statuses;  ///< how many rows have each
    std::map<std::string, std::int64_t> findings;  ///< how many rows have each kind
    std::int64_t coarse = 0;                       ///< how many have a warning about the step

    [[nodiscard]] bool complete() const { return done == scenarios; }
    /// Such as "overvoltage in 3 scenarios"; empty if there are none.
    [[nodiscard]] std::string findings_text() const;
};

/// Runs a study into a folder, from where an earlier sweep of it stopped. Throws InputError if the
/// folder is another study's, and FileError if it is in use or cannot be written.
SweepSummary sweep(const Study& study, const std::filesystem::path& folder,
                   const SweepOptions& options = {});

/// The resolved case of a scenario, by its number in the table.
std::string scenario_case(const Study& study, std::int64_t number);

}  // namespace gridwave::studies
