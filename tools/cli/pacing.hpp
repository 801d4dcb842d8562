#pragma once

#include <cstdint>
#include <string>

#include "tools/cli/stopwatch.hpp"

namespace gridwave::cli {

/// Cuts a run into slices, between which it can show progress and be stopped. In real time each
/// slice is a frame, which ends when the clock reaches its time.
class Pacer {
public:
    Pacer(double step, bool real_time);

    /// The steps in the next slice.
    [[nodiscard]] std::int64_t slice() const { return slice_; }
    /// Call it after each slice.
    void reached(double time);
    /// Seconds on the clock since the start.
    [[nodiscard]] double elapsed() const { return watch_.seconds(); }
    /// The overruns, in words.
    [[nodiscard]] std::string report() const;

private:
    Stopwatch watch_;
    bool real_time_;
    double step_;
    std::int64_t slice_ = 1;
    double last_elapsed_ = 0;
    std::int64_t frames_ = 0, overruns_ = 0;
    double worst_overrun_ = 0;
};

}  // namespace gridwave::cli
