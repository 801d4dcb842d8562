#pragma once

#include <array>

namespace gridwave {

/// One term of a wired constant: `scale` times a value in one of a bank's arrays.
struct Feed {
    enum Array { signals, states, constants, sensed, array_count };
    int array = signals;
    int from = 0;
    double scale = 1;
    /// For the last term of a sum: where it goes among the constants, and into how many lanes.
    int to = 0, lanes = 0;
    int wire = -1;  ///< none for the constant's own value

    bool operator==(const Feed&) const = default;
};

struct FeedArrays {
    std::array<const double*, Feed::array_count> from{};
    double* constants = nullptr;
    bool ganged = false;  ///< each term is then a row of scenarios
};

/// Sums the terms into their constants. Returns a bit for each lane in which a sum is not finite.
using FeedKernel = unsigned (*)(const FeedArrays&, const Feed* first, const Feed* last);
FeedKernel feed_kernel();

}  // namespace gridwave
