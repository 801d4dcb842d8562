#include "components/equations/linker.hpp"

#include <algorithm>

namespace gridwave::equations {

std::span<const int> Linker::needs(int node, Purpose purpose) const {
    const std::span<const int> all = draft_[node].operands();
    if (draft_[node].op == Op::by_purpose) return all.subspan(static_cast<std::size_t>(purpose), 1);
    if (draft_[node].op == Op::breakable) return all.subspan(is_broken(node) ? 1 : 0, 1);
    return all;
}

std::size_t Linker::break_loop(const std::vector<int>& path, int first) {
    const auto start = std::ranges::find(path, first);
    auto best = path.end();
    const auto rank_of = [&](int node) {
        return ranks_.contains(node) ? ranks_.at(node) : HUGE_VAL;
    };
    for (auto at = start; at != path.end(); ++at) {
        if (draft_[*at].op != Op::breakable || is_broken(*at)) continue;
        if (best == path.end() || rank_of(*at) > rank_of(*best)) best = at;
    }
    if (best == path.end()) throw Loop{{start, path.end()}};
    broken_.insert(*best);
    return static_cast<std::size_t>(best - path.begin()) + 1;
}

int Linker::copy(int node, Purpose purpose, const std::vector<int>& copies) {
    const Node& original = draft_[node];
    const std::span<const int> operands = needs(node, purpose);
    linked_.place = original.place;
    if (original.op == Op::literal) return linked_.literal(original.value);
    if (operands.empty()) return linked_.leaf(original.op, original.index);
    Operands in{};
    std::ranges::transform(operands, in.begin(), [&](int operand) { return copies[operand]; });
    return is_arithmetic(original.op) ? linked_.add(original.op, in) : in[0];
}

// A depth-first walk with its own stack, since a chain may be as long as the model.
int Linker::link(int node, Purpose purpose) {
    constexpr int unvisited = -1, on_path = -2;
    std::vector<int>& copies = copies_[purpose];
    copies.resize(static_cast<std::size_t>(draft_.size()), unvisited);
    std::vector<int> path;
    if (copies[node] < 0) path.push_back(node);
    while (!path.empty()) {
        const int last = path.back();
        copies[last] = on_path;
        const std::span<const int> operands = needs(last, purpose);
        const auto next =
            std::ranges::find_if(operands, [&](int each) { return copies[each] < 0; });
        if (next == operands.end()) {
            copies[last] = copy(last, purpose, copies);
            path.pop_back();
        } else if (copies[*next] == unvisited) {
            path.push_back(*next);
        } else {
            for (const std::size_t left = break_loop(path, *next); path.size() > left;
                 path.pop_back())
                copies[path.back()] = unvisited;
        }
    }
    return copies[node];
}

}  // namespace gridwave::equations
