#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "tools/results/compare/compare.hpp"

namespace gridwave {

/// Two files to compare. One that is not `found` is named as it would have been.
struct FilePair {
    std::filesystem::path tested, reference;
    bool tested_found = false;
    bool reference_found = false;

    /// Whether this is a record without a partner, such as an export that lies among results.
    [[nodiscard]] bool is_lone_record() const;
};

/// The results, CSV files and records under two folders, paired by their names without endings.
std::vector<FilePair> pair_files(const std::filesystem::path& tested,
                                 const std::filesystem::path& reference);

/// One signal's place in each of two files, where it is present.
struct SignalPair {
    std::string name;
    std::optional<std::size_t> native, foreign;
};

/// The signals that two files must agree on. `foreign` is the one that the column map describes.
std::vector<SignalPair> pair_signals(const Waveforms& native, const Waveforms& foreign,
                                     bool foreign_is_reference, const CompareOptions& options);

}  // namespace gridwave
