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

inline constexpr double missing_sample = std::numeric_limits<double>::quiet_NaN();

/// What another tool's file tells of a channel, besides its name and its unit.
struct ChannelTraits {
    std::string panel;     ///< the title of the panel that it shares with its like
    std::string left_out;  ///< why it is not used unless it is asked for: "it holds text"
    std::string note;      ///< a warning for whoever uses it
};

/// Signals on one time axis, from a result or from another tool's file.
struct Waveforms {
    std::string file;
    bool foreign = false;  ///< whether it is anything but a result
    std::string title;
    Status status = Status::complete;
    double base_frequency = 0;
    std::vector<LoggedEvent> events;
    std::vector<double> time;  ///< it never goes back
    std::vector<std::string> names;
    /// These two take a place in `names`, and may read the file.
    std::function<SignalInfo(std::size_t)> info;
    std::function<std::vector<double>(std::size_t, Rows)> values;
    std::vector<ChannelTraits> traits;  ///< one for each name, or none
    std::string time_column;            ///< its name, in a table
    std::vector<std::string> notes;     ///< warnings about the file as a whole

    [[nodiscard]] ChannelTraits traits_of(std::size_t signal) const {
        return traits.empty() ? ChannelTraits{} : traits[signal];
    }
    /// Moves the samples and the events to a later time.
    void shift(double seconds) {
        for (double& instant : time) instant += seconds;
        for (LoggedEvent& event : events) event.time += seconds;
    }
    /// Throws InputError if the window holds no sample.
    [[nodiscard]] Rows rows_in(const Window& window) const;
    /// What a user must know of a run that is not complete, or nothing.
    [[nodiscard]] std::optional<std::string> caveat() const;
};

Waveforms read_result_waveforms(const std::filesystem::path& path);

}  // namespace gridwave
