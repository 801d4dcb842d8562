#pragma once

#include <map>
#include <set>
#include <vector>

#include "components/equations/graph.hpp"

namespace gridwave::equations {

/// What the equations are evaluated for.
enum class Purpose {
    analysis,
    run,
    guess,  ///< at a steady state: each state stands for its first guess
    rest,   ///< the same for a start from zero
};

/// Nodes of a draft, each of which needs the next, and the last the first.
struct Loop {
    std::vector<int> nodes;
};

/// Copies nodes of a draft, in which equations came in any order, to a graph of plain arithmetic.
class Linker {
public:
    Linker(const Graph& draft, Graph& linked) : draft_(draft), linked_(linked) {}

    /// Throws a Loop that has no breakable node.
    int link(int node, Purpose purpose);
    /// A loop is broken at its node of highest rank. A node without one ranks above all others.
    void rank(int breakable, double rank) { ranks_[breakable] = rank; }
    [[nodiscard]] bool is_broken(int breakable) const { return broken_.contains(breakable); }

private:
    [[nodiscard]] std::span<const int> needs(int node, Purpose purpose) const;
    /// Breaks the loop from `first` to the end of the path, and returns the length that is left.
    std::size_t break_loop(const std::vector<int>& path, int first);
    int copy(int node, Purpose purpose, const std::vector<int>& copies);

    const Graph& draft_;
    Graph& linked_;
    std::map<Purpose, std::vector<int>> copies_;
    std::map<int, double> ranks_;
    std::set<int> broken_;
};

}  // namespace gridwave::equations
