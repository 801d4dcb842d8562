#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/results/compare/deviation.hpp"
#include "tools/results/foreign_options.hpp"
#include "tools/results/plot/figure.hpp"

namespace gridwave {

struct CompareOptions {
    std::vector<std::string> signals;  ///< patterns
    Window window;
    std::vector<SignalSetting> absolute, relative, time;

    /// For the side that is not a result, or for the reference if both sides are of one kind.
    ForeignOptions foreign;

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
    std::vector<std::string> warnings;     ///< about how the files were read
    std::vector<std::string> differences;  ///< between the cases of two results
    std::vector<std::size_t>
        tolerances_used;  ///< the places of the absolute ones that suit a signal

    [[nodiscard]] std::size_t failure_count() const;
};

/// Compares two files, or the files of the same name in two folders. Throws InputError for a
/// pattern that no signal fits.
std::vector<FileVerdict> compare(const std::filesystem::path& tested,
                                 const std::filesystem::path& reference,
                                 const CompareOptions& options);

}  // namespace gridwave
