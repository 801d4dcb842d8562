#pragma once

#include <span>
#include <vector>

namespace gridwave {

/// At most `points` values that look like the whole: the lowest and the highest of each stretch,
/// in their order, so that no spike is lost.
std::vector<double> thin_values(std::span<const double> values, std::size_t points);

/// The times that go with `thin_values`: the first and the last of each stretch.
std::vector<double> thin_time(std::span<const double> time, std::size_t points);

/// At most `points` rows that keep the ends of a trajectory, and its extremes in each stretch.
std::vector<std::size_t> thin_trajectory(std::span<const double> x, std::span<const double> y,
                                         std::size_t points);

}  // namespace gridwave
