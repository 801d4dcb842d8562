#pragma once

#include <array>
#include <utility>
#include <vector>

namespace gridwave {

/// An elimination order in three runs: two halves that do not touch, then the trunk between them.
/// A small network is all first half.
struct Ordering {
    std::vector<int> vertices;  ///< by position
    std::array<int, 2> half_ends{};
};

/// Orders a graph for a quick solve. Vertices below `leaf_count` come before their neighbours.
Ordering order_for_solving(int vertex_count, int leaf_count,
                           const std::vector<std::pair<int, int>>& edges, bool may_split);

}  // namespace gridwave
