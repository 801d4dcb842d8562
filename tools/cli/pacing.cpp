#include "tools/cli/pacing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <thread>

namespace gridwave::cli {
namespace {

constexpr double frame_seconds = 1e-3;
constexpr double slice_seconds = 0.02;

}  // namespace

Pacer::Pacer(double step, bool real_time) : real_time_(real_time), step_(step) {
    if (real_time) slice_ = std::max<std::int64_t>(1, std::llround(frame_seconds / step));
}

void Pacer::reached(double time) {
    const double now = elapsed();
    if (!real_time_) {
        const double taken = now - last_elapsed_;
        last_elapsed_ = now;
        if (taken < slice_seconds) slice_ *= 2;
        if (taken > 4 * slice_seconds) slice_ = slice_ / 4 + 1;
        return;
    }
    ++frames_;
    if (now > time) {
        ++overruns_;
        worst_overrun_ = std::max(worst_overrun_, now - time);
        return;
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(time - now));
}

std::string Pacer::report() const {
    const std::string count =
        fmt::format("real time: {} overruns in {} frames of {:.3g} ms", overruns_, frames_,
                    1e3 * step_ * static_cast<double>(slice_));
    return overruns_ == 0 ? count
                          : fmt::format("{}, the worst by {:.3g} ms", count, 1e3 * worst_overrun_);
}

}  // namespace gridwave::cli
