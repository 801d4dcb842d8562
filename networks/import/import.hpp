#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "networks/import/grid.hpp"

namespace gridwave::importing {

struct Options {
    /// The type of component for generators without dynamic data, one of `unit_types()`.
    std::string units{machine_type};
    /// `impedance`, `current` or `power`. If empty, a load with parts of its own keeps them.
    std::string loads;
    /// Hz. Else the file's, else 60.
    std::optional<double> frequency;
    /// Generators hold the voltages of the file's stored solution, and not their set points.
    bool stored_voltages = false;
    /// Whether the power flow has reactive limits and remote regulation. Else as the file's format.
    std::optional<bool> limits;
    /// A PSS/E sequence-data file, or empty.
    std::filesystem::path sequence_data;
    /// Branches get the resistance that keeps their X/R to this.
    std::optional<double> max_x_over_r;
    /// Files whose `models` may serve for DYR records.
    std::vector<std::filesystem::path> models;
    /// Whether to find out if the case is stable at rest.
    bool checks_stability = true;
    /// The `model` of lines: "pi" or "distributed".
    std::string lines = "pi";
};

[[nodiscard]] inline bool applies_limits(const Grid& grid, const Options& options) {
    return options.limits.value_or(grid.limits_by_default && !options.stored_voltages);
}

struct Imported {
    std::string yaml;
    /// What was substituted or left out. The head of `yaml` says the same, and names everything.
    std::vector<std::string> notes;
    std::vector<std::string> table;  ///< of the dynamic records, line by line
    std::string verdict;             ///< on the steady start
    bool verdict_warns = false;
};

std::vector<std::string> unit_types();

/// Turns a grid into a case that has a steady state, as far as the grid allows.
Imported to_case(Grid grid, const Options& options);

/// Reads a MATPOWER or RAW file, and PSS/E dynamic data unless `dyr` is empty.
Imported import_files(const std::filesystem::path& file, const std::filesystem::path& dyr,
                      const Options& options);

}  // namespace gridwave::importing
