#pragma once

#include <chrono>
#include <cstdint>
#include <string>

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
    [[nodiscard]] double elapsed() const;
    /// The overruns, in words.
    [[nodiscard]] std::string report() const;

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    bool real_time_;
    double step_;
    std::int64_t slice_ = 1;
    double last_elapsed_ = 0;
    std::int64_t frames_ = 0, overruns_ = 0;
    double worst_overrun_ = 0;
};

}  // namespace gridwave::cli
