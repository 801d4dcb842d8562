#pragma once

#include <cmath>
#include <functional>
#include <vector>

namespace gridwave {

/// Is told what share of the work is done, on the caller's thread. It may throw to stop the work.
using Progress = std::function<void(double share)>;

/// `count` values from `from` to `to`, evenly spaced or in equal ratios.
inline std::vector<double> spaced(double from, double to, int count, bool logarithmic) {
    std::vector<double> values{from};
    for (int k = 1; k < count - 1; ++k) {
        const double share = static_cast<double>(k) / (count - 1);
        values.push_back(logarithmic ? from * std::pow(to / from, share)
                                     : from + (to - from) * k / (count - 1));
    }
    if (count > 1) values.push_back(to);
    return values;
}

}  // namespace gridwave
