#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/results/readers/readers.hpp"

namespace gridwave {

/// A value for the signals that fit a pattern, or for all if there is none.
struct SignalSetting {
    std::string pattern;
    double value = 0;
    std::string unit;  ///< of an absolute tolerance, if it is not the signal's own

    bool operator==(const SignalSetting&) const = default;
};

/// The last setting whose pattern fits, or else the last without a pattern.
std::optional<double> setting_for(const std::string& name,
                                  const std::vector<SignalSetting>& settings);

/// How another tool's file relates to a result: `--map`, `--scale` and `--shift`.
struct ForeignOptions {
    std::vector<std::pair<std::string, std::string>> columns;  ///< signal (or "time"), column
    std::vector<SignalSetting> scale;
    double shift = 0;  ///< seconds added to its time

    /// A file that the options do not describe may still have the time column that they name.
    [[nodiscard]] TimeColumn time_column(bool described) const;
    bool operator==(const ForeignOptions&) const = default;
};

/// For each signal of `foreign`, the signal of `native` that has its name, if one has.
std::vector<std::optional<std::size_t>> namesakes(const Waveforms& native,
                                                  const Waveforms& foreign);

/// Throws InputError for a column that `--map` names and `foreign` lacks.
[[noreturn]] void refuse_mapped_column(const Waveforms& foreign, const std::string& column);

struct Conversion {
    std::optional<double> factor;  ///< nothing if the units do not go together
    std::string doubt;             ///< why there is no factor or it is a guess, and the remedy
};

/// From a channel of `foreign` to the unit of a signal of `native`, which the options call `name`.
Conversion conversion(const Waveforms& foreign, std::size_t channel, const Waveforms& native,
                      std::size_t signal, const std::string& name);

}  // namespace gridwave
