#pragma once

#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Finds an oscillation above a quarter of the sampling rate that does not die away. It takes the
/// voltages' third differences, which pass little else.
class OscillationWatch {
public:
    /// A look sees two samples. If they differ enough, it wants `look_again` two steps later.
    void look(const Scene& scene);
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look_again(const Scene& scene);
    /// An event rings, so what has been seen before it says nothing of growth.
    void forget();

private:
    /// A few looks in a row, since one alone may fall on a zero.
    struct Window {
        int looks = 0;
        double second = 0, third = 0;  ///< the sums of the squared differences
        double largest = 0;            ///< of the third
        int node = 0;                  ///< where that was
    };

    void count_look(const Scene& scene);

    std::vector<std::array<Complex, 2>> samples_;  ///< by slot; empty unless it wants to look again
    std::int64_t next_ = no_look;
    Window window_;
    double first_third_ = 0;  ///< of the first window in a row that oscillates
    double first_time_ = 0;
    bool reported_ = false;
};

}  // namespace gridwave
