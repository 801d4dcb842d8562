#include "components/equations/graph.hpp"

#include <algorithm>
#include <bit>

namespace gridwave::equations {

int Graph::intern(Node node) {
    const auto [found, is_new] = known_.try_emplace(
        {node.op, node.in, std::bit_cast<std::uint64_t>(node.value), node.index}, size());
    node.place = place;
    if (is_new) nodes_.push_back(node);
    return found->second;
}

int Graph::literal(double value) { return intern({.value = value + 0.0}); }

int Graph::leaf(Op op, int index) {
    return intern({.op = op, .index = index, .varies = op != Op::constant});
}

int Graph::add_link(Op op, Operands in) {
    nodes_.push_back({.op = op, .in = in, .varies = true, .place = place});
    return size() - 1;
}

bool Graph::is(int node, double value) const {
    return nodes_[node].op == Op::literal && nodes_[node].value == value;
}

bool Graph::is_condition(int node) const {
    const auto [a, b, yes, no] = nodes_[node].in;
    return nodes_[node].op == Op::choose &&
           ((is(yes, 1) && is(no, 0)) || (is(yes, 0) && is(no, 1)));
}

int Graph::without_identity(Op op, Operands in) {
    const int a = in[0], b = in[1];
    if (op == Op::add) return is(a, 0) ? b : is(b, 0) ? a : -1;
    if (op == Op::subtract) return is(b, 0) ? a : is(a, 0) ? add(Op::negate, {b}) : -1;
    if (op != Op::multiply && op != Op::divide) return -1;
    if (is(a, 0) || is(b, 1)) return a;
    if (op == Op::multiply) return is(b, 0) || is(a, 1) ? b : -1;
    // The reciprocal is worked out once, outside the step.
    if (!nodes_[a].varies || nodes_[b].varies) return -1;
    return add(Op::multiply, {a, add(Op::divide, {literal(1), b})});
}

/// Moves a minus sign outward, until a sum or a constant absorbs it.
int Graph::without_negation(Op op, Operands in) {
    const auto negated = [&](int node) {
        return nodes_[node].op == Op::negate && nodes_[node].varies ? nodes_[node].in[0] : -1;
    };
    if (op == Op::negate) return negated(in[0]);
    if (op != Op::add && op != Op::subtract && op != Op::multiply) return -1;
    if (op != Op::subtract && negated(in[0]) >= 0) std::swap(in[0], in[1]);
    const int a = in[0], b = negated(in[1]);
    if (b < 0) return -1;
    if (op != Op::multiply) return add(op == Op::add ? Op::subtract : Op::add, {a, b});
    if (!nodes_[a].varies) return add(op, {add(Op::negate, {a}), b});
    return add(Op::negate, {add(op, {a, b})});
}

int Graph::simpler_choice(Operands in) {
    const auto [a, b, yes, no] = in;
    if (yes == no) return yes;
    if (nodes_[a].op == Op::literal && nodes_[b].op == Op::literal) {
        return nodes_[a].value > nodes_[b].value ? yes : no;
    }
    if (!is_condition(a) || !is(b, 0.5)) return -1;
    const Operands test = nodes_[a].in;
    const bool direct = is(test[2], 1);
    return intern({.op = Op::choose,
                   .in = {test[0], test[1], direct ? yes : no, direct ? no : yes},
                   .varies = nodes_[a].varies || nodes_[yes].varies || nodes_[no].varies});
}

int Graph::add(Op op, Operands in) {
    Node node{op, in};
    std::array<double, 4> values{};
    bool all_literal = true;
    for (int k = 0; k < operand_count(op); ++k) {
        const Node& operand = nodes_[in[k]];
        values[k] = operand.value;
        all_literal = all_literal && operand.op == Op::literal;
        node.varies = node.varies || operand.varies;
    }
    if (all_literal) return literal(calculate(op, values[0], values[1], values[2], values[3]));
    int simpler = op == Op::choose ? simpler_choice(in) : without_identity(op, in);
    if (simpler < 0) simpler = without_negation(op, in);
    if (simpler >= 0) return simpler;
    if ((op == Op::add || op == Op::multiply) && in[0] > in[1]) std::swap(node.in[0], node.in[1]);
    return intern(node);
}

std::vector<double> Graph::fixed_values(std::span<const double> constants) const {
    std::vector<double> values(nodes_.size());
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
        const Node& node = nodes_[k];
        if (node.varies) continue;
        const auto [a, b, c, d] = node.in;
        values[k] = node.op == Op::literal ? node.value
                    : node.op == Op::constant
                        ? constants[node.index]
                        : calculate(node.op, values[a], values[b], values[c], values[d]);
    }
    return values;
}

}  // namespace gridwave::equations
