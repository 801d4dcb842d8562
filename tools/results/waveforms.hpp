#pragma once

#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/results/result.hpp"

namespace gridwave {

/// A stretch of time in seconds, with both its ends.
struct Window {
    double from = -std::numeric_limits<double>::infinity();
    double to = std::numeric_limits<double>::infinity();

    /// The samples of a rising time axis that lie inside, round-off aside.
    [[nodiscard]] Rows rows_of(std::span<const double> time) const;
    bool operator==(const Window&) const = default;
};

/// Signals on one time axis, from a result or from another tool's CSV.
struct Waveforms {
    std::string file;
    bool from_csv = false;
    std::string title;
    Status status = Status::complete;
    double base_frequency = 0;
    std::vector<LoggedEvent> events;
    std::vector<double> time;  ///< it never goes back
    std::vector<std::string> names;
    /// These two take a place in `names`, and may read the file.
    std::function<SignalInfo(std::size_t)> info;
    std::function<std::vector<double>(std::size_t, Rows)> values;

    /// Throws InputError if the window holds no sample.
    [[nodiscard]] Rows rows_in(const Window& window) const;
    /// What a user must know of a run that is not complete, or nothing.
    [[nodiscard]] std::optional<std::string> caveat() const;
};

Waveforms read_result_waveforms(const std::filesystem::path& path);

/// `time_column` is a column's name or number. If it is empty, the header tells.
Waveforms read_csv_waveforms(std::string_view text, const std::string& file,
                             const std::string& time_column = {});

/// Either of the two, by the file's content.
Waveforms read_waveforms(const std::filesystem::path& path, const std::string& time_column = {});

/// The place of the column that has this name, whatever its letters' case, its spaces and its
/// underscores if no name is exact.
std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name);

/// The seconds in a unit such as `ms`, or nothing if it is not a unit of time.
std::optional<double> seconds_in(std::string_view unit);

}  // namespace gridwave
