#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/results/compare/deviation.hpp"
#include "tools/results/plot/figure.hpp"

namespace gridwave {

/// A value for the signals that fit a pattern, or for all if there is none.
struct SignalSetting {
    std::string pattern;
    double value = 0;
};

struct CompareOptions {
    std::vector<std::string> signals;  ///< patterns
    Window window;
    std::vector<SignalSetting> absolute, relative, time;

    // These three describe the CSV side, or the reference if both sides are of one kind.
    std::vector<std::pair<std::string, std::string>> columns;  ///< signal (or "time"), column
    std::vector<SignalSetting> scale;
    double shift = 0;  ///< seconds added to its time

    bool draw = false;  ///< whether to keep figures for a page
};

struct SignalVerdict {
    struct Worst {
        double error = 0;
        double time = 0;
        double allowed = 0;
    };

    std::string name;
    std::string unit;
    std::optional<Worst> worst;  ///< absent if the signal could not be compared
    std::string failure;         ///< empty if it passes
};

/// The comparison of two files.
struct FileVerdict {
    std::string tested, reference;
    std::vector<std::string> failures;  ///< of the files as a whole
    std::vector<SignalVerdict> signals;
    Figure figure;

    [[nodiscard]] std::size_t failure_count() const;
};

/// Compares two files, or the files of the same name in two folders. Throws InputError for a
/// pattern that no signal fits.
std::vector<FileVerdict> compare(const std::filesystem::path& tested,
                                 const std::filesystem::path& reference,
                                 const CompareOptions& options);

}  // namespace gridwave
