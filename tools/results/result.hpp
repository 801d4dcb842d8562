#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "networks/run/recording.hpp"

namespace gridwave {

/// The `format` attribute of the results that this version writes.
inline constexpr int result_format = 1;

enum class Status : std::uint8_t { running, complete, interrupted, diverged };

/// As the `status` attribute spells it.
constexpr const char* status_name(Status status) {
    switch (status) {
        case Status::complete:
            return "complete";
        case Status::interrupted:
            return "interrupted";
        case Status::diverged:
            return "diverged";
        default:
            return "running";
    }
}

/// The samples from `first` on, `count` of them.
struct Rows {
    std::size_t first = 0;
    std::size_t count = 0;
};

/// What is known of a result before its run starts.
struct ResultHeader {
    std::vector<SignalInfo> signals;
    std::string case_text;  ///< the resolved case, as YAML
    std::string title;
    double base_frequency = 0;  ///< Hz
    /// The rows that a complete run records, or 0 if unknown. It only sizes the file's chunks.
    std::uint64_t expected_samples = 0;
};

}  // namespace gridwave
