#pragma once

#include <array>
#include <map>
#include <span>
#include <tuple>
#include <vector>

#include "components/equations/operation.hpp"

namespace gridwave::equations {

using Operands = std::array<int, 4>;

struct Node {
    Op op = Op::literal;
    Operands in{};
    double value = 0;  ///< of a literal
    int index = 0;     ///< of a constant, an input or a state
    bool varies = false;
    std::size_t place = 0;  ///< in the user's text

    [[nodiscard]] std::span<const int> operands() const {
        return std::span(in).first(static_cast<std::size_t>(operand_count(op)));
    }
};

/// Arithmetic as nodes, each of which occurs once. A node follows its operands, unless it is a
/// name.
class Graph {
public:
    int literal(double value);
    int leaf(Op op, int index);
    /// The node for this arithmetic, or a simpler one with the same value.
    int add(Op op, Operands in);
    /// A new node of a kind that a Linker removes.
    int add_link(Op op, Operands in = {});
    void define(int name, int meaning) { nodes_[name].in[0] = meaning; }

    const Node& operator[](int node) const { return nodes_[node]; }
    [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
    /// The value of every node that does not vary.
    [[nodiscard]] std::vector<double> fixed_values(std::span<const double> constants) const;

    std::size_t place = 0;  ///< is given to new nodes

private:
    [[nodiscard]] bool is(int node, double value) const;
    [[nodiscard]] bool is_condition(int node) const;
    /// Each gives -1 if there is nothing simpler.
    int without_identity(Op op, Operands in);
    int without_negation(Op op, Operands in);
    int simpler_choice(Operands in);
    int intern(Node node);

    std::vector<Node> nodes_;
    std::map<std::tuple<Op, Operands, std::uint64_t, int>, int> known_;
};

}  // namespace gridwave::equations
