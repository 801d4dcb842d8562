#pragma once

#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Finds the spike that follows when a `set` raises an impedance at once, while an inductor keeps
/// its current.
class SpikeWatch {
public:
    void take_in_events(const Scene& scene);
    /// The step at which it wants `look_again`.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look_again(const Scene& scene);

private:
    std::int64_t next_ = no_look;
    Change change_;
    double time_ = 0;
    int bus_ = -1;  ///< the highest just after it, or -1 until then
    double spike_ = 0;
    std::vector<Complex> before_;  ///< by bus
};

}  // namespace gridwave
