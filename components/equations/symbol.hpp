#pragma once

#include <algorithm>

#include "components/equations/graph.hpp"

namespace gridwave::equations {

/// A number type that records its arithmetic in a graph. Users' equations call the library of
/// blocks with it, so they run the very functions that compiled models do.
class Symbol {
public:
    Symbol(double number = 0) : number_(number) {}  // NOLINT(google-explicit-constructor)
    Symbol(Graph& graph, int node) : graph_(&graph), node_(node) {}

    [[nodiscard]] int node_in(Graph& graph) const {
        return graph_ ? node_ : graph.literal(number_);
    }

    static Symbol of(Op op, Symbol a, Symbol b = {}, Symbol c = {}, Symbol d = {}) {
        const std::array all{a, b, c, d};
        const auto* recorded = std::ranges::find_if(all, [](const Symbol& x) { return x.graph_; });
        if (recorded == all.end()) return calculate(op, a.number_, b.number_, c.number_, d.number_);
        Graph& graph = *recorded->graph_;
        Operands in{};
        for (int k = 0; k < operand_count(op); ++k) in[k] = all[k].node_in(graph);
        return {graph, graph.add(op, in)};
    }

    friend Symbol operator+(Symbol a, Symbol b) { return of(Op::add, a, b); }
    friend Symbol operator-(Symbol a, Symbol b) { return of(Op::subtract, a, b); }
    friend Symbol operator*(Symbol a, Symbol b) { return of(Op::multiply, a, b); }
    friend Symbol operator/(Symbol a, Symbol b) { return of(Op::divide, a, b); }
    friend Symbol operator-(Symbol a) { return of(Op::negate, a); }
    friend Symbol min(Symbol a, Symbol b) { return of(Op::least, a, b); }
    friend Symbol max(Symbol a, Symbol b) { return of(Op::greatest, a, b); }
    friend Symbol sqrt(Symbol a) { return of(Op::root, a); }
    friend Phasor<Symbol> cis(Symbol a) { return {of(Op::cosine, a), of(Op::sine, a)}; }

private:
    Graph* graph_ = nullptr;  ///< null for a plain number
    int node_ = 0;
    double number_ = 0;
};

struct Exceeds {
    Symbol greater, less;
};

inline Exceeds operator>(Symbol a, Symbol b) { return {a, b}; }
inline Exceeds operator<(Symbol a, Symbol b) { return {b, a}; }
/// A recording skips nothing.
inline bool any(const Exceeds& /*condition*/) { return true; }
inline Symbol select(const Exceeds& m, Symbol yes, Symbol no) {
    return Symbol::of(Op::choose, m.greater, m.less, yes, no);
}

}  // namespace gridwave::equations
