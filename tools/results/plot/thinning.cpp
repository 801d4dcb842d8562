#include "tools/results/plot/thinning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gridwave {
namespace {

/// Visits the first row and the size of each of `count` equal stretches.
template <class Visit>
void for_each_stretch(std::size_t size, std::size_t count, Visit visit) {
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t first = k * size / count;
        visit(first, (k + 1) * size / count - first);
    }
}

/// The rows of the lowest and the highest value, the earlier first.
std::pair<std::size_t, std::size_t> extreme_rows(std::span<const double> values, std::size_t first,
                                                 std::size_t count) {
    std::size_t low = first;
    std::size_t high = first;
    for (std::size_t row = first; row < first + count; ++row) {
        if (values[row] < values[low] || std::isnan(values[low])) low = row;
        if (values[row] > values[high] || std::isnan(values[high])) high = row;
    }
    return std::minmax(low, high);
}

}  // namespace

std::vector<double> thin_values(std::span<const double> values, std::size_t points) {
    if (values.size() <= points) return {values.begin(), values.end()};
    std::vector<double> kept;
    for_each_stretch(values.size(), points / 2, [&](std::size_t first, std::size_t count) {
        const auto [earlier, later] = extreme_rows(values, first, count);
        kept.insert(kept.end(), {values[earlier], values[later]});
    });
    return kept;
}

std::vector<double> thin_time(std::span<const double> time, std::size_t points) {
    if (time.size() <= points) return {time.begin(), time.end()};
    std::vector<double> kept;
    for_each_stretch(time.size(), points / 2, [&](std::size_t first, std::size_t count) {
        kept.insert(kept.end(), {time[first], time[first + count - 1]});
    });
    return kept;
}

std::vector<std::size_t> thin_trajectory(std::span<const double> x, std::span<const double> y,
                                         std::size_t points) {
    std::vector<std::size_t> rows;
    if (x.size() <= points) {
        rows.resize(x.size());
        std::iota(rows.begin(), rows.end(), 0);
        return rows;
    }
    rows = {0, x.size() - 1};
    for_each_stretch(x.size(), (points - 2) / 4, [&](std::size_t first, std::size_t count) {
        for (const auto values : {x, y}) {
            const auto [earlier, later] = extreme_rows(values, first, count);
            rows.insert(rows.end(), {earlier, later});
        }
    });
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return rows;
}

}  // namespace gridwave
