#include "engine/network/ordering.hpp"

#include <queue>
#include <tuple>

#include "engine/graph.hpp"
#include "engine/sparse_lu.hpp"

namespace gridwave {
namespace {

/// Below this many vertices, two threads spend more on waiting than they save.
constexpr int least_to_split = 3000;
/// Runs of this many vertices stay in the first-level cache.
constexpr int run_length = 256;

/// The elimination tree. Vertex `size` is the root of all, and parents come after their children.
struct EliminationTree {
    std::vector<int> parent, weight, height;

    EliminationTree(int size, const std::vector<std::pair<int, int>>& later_and_earlier)
        : parent(size, size), weight(size + 1, 1), height(size + 1, 0) {
        const Buckets<int> earlier(size, later_and_earlier);
        std::vector<int> shortcut(size, size);
        for (int vertex = 0; vertex < size; ++vertex) {
            for (int k : earlier[vertex]) {
                while (k < vertex) {
                    const int next = std::exchange(shortcut[k], vertex);
                    if (next == size) parent[k] = vertex;
                    k = next;
                }
            }
        }
        for (int vertex = 0; vertex < size; ++vertex) {
            weight[parent[vertex]] += weight[vertex];
            height[parent[vertex]] = std::max(height[parent[vertex]], height[vertex] + 1);
        }
    }

    [[nodiscard]] int size() const { return static_cast<int>(parent.size()); }

    [[nodiscard]] std::vector<int> postorder_positions() const {
        std::vector<int> position(size() + 1, size()), next_child(size() + 1, size());
        for (int vertex = size() - 1; vertex >= 0; --vertex) {
            position[vertex] = next_child[vertex] = next_child[parent[vertex]] - 1;
            next_child[parent[vertex]] -= weight[vertex];
        }
        return position;
    }

    /// 0 or 1 for the halves, and 2 for the trunk, which grows until the halves balance.
    [[nodiscard]] std::vector<int> split() const {
        std::vector<std::pair<int, int>> links;
        for (int vertex = 0; vertex < size(); ++vertex) links.emplace_back(parent[vertex], vertex);
        const Buckets<int> children(size() + 1, links);
        std::vector<int> part(size() + 1, -1);
        std::priority_queue<std::pair<int, int>> subtrees;
        subtrees.emplace(weight[size()], size());
        std::array<int, 2> load{};
        while (!subtrees.empty()) {
            const int root = subtrees.top().second;
            subtrees.pop();
            const int lighter = load[1] < load[0] ? 1 : 0;
            if (load[lighter] + weight[root] <= 0.505 * size()) {
                part[root] = lighter;
                load[lighter] += weight[root];
                continue;
            }
            part[root] = 2;
            for (const int child : children[root]) subtrees.emplace(weight[child], child);
        }
        for (int vertex = size() - 1; vertex >= 0; --vertex) {
            if (part[vertex] < 0) part[vertex] = part[parent[vertex]];
        }
        return part;
    }
};

}  // namespace

Ordering order_for_solving(int vertex_count, int leaf_count,
                           const std::vector<std::pair<int, int>>& edges, bool may_split) {
    std::vector<Entry<double>> pattern;
    for (int vertex = 0; vertex < vertex_count; ++vertex) pattern.push_back({vertex, vertex, 1});
    for (const auto& [a, b] : edges) pattern.insert(pattern.end(), {{a, b, 1}, {b, a, 1}});
    std::vector<int> sparse = fill_reducing_order(vertex_count, pattern);
    std::stable_partition(sparse.begin(), sparse.end(),
                          [&](int vertex) { return vertex < leaf_count; });

    std::vector<int> rank(vertex_count);
    for (int k = 0; k < vertex_count; ++k) rank[sparse[k]] = k;
    std::vector<std::pair<int, int>> ranked;
    for (const auto& [a, b] : edges) {
        ranked.emplace_back(std::max(rank[a], rank[b]), std::min(rank[a], rank[b]));
    }
    const EliminationTree tree(vertex_count, ranked);
    const std::vector<int> part = may_split && vertex_count >= least_to_split
                                      ? tree.split()
                                      : std::vector<int>(vertex_count, 0);

    // Any order that puts children first has the same fill. Within a run of the postorder, going
    // by height puts independent eliminations side by side, so that the processor overlaps them.
    const std::vector<int> postorder = tree.postorder_positions();
    std::vector<std::tuple<int, int, int, int, int>> keys;
    Ordering ordering;
    for (int k = 0; k < vertex_count; ++k) {
        keys.emplace_back(part[k], postorder[k] / run_length, tree.height[k], postorder[k],
                          sparse[k]);
        for (int half = part[k]; half < 2; ++half) ++ordering.half_ends[half];
    }
    std::ranges::sort(keys);
    for (const auto& key : keys) ordering.vertices.push_back(std::get<4>(key));
    return ordering;
}

}  // namespace gridwave
