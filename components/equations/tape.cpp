#include "components/equations/tape.hpp"

#include <algorithm>

namespace gridwave::equations {

int DerivedConstants::place_of(int node) {
    const auto [found, is_new] = places.try_emplace(node, first + static_cast<int>(nodes.size()));
    if (is_new) nodes.push_back(node);
    return found->second;
}

class Tape::Writer {
public:
    Writer(Tape& tape, const Graph& graph, DerivedConstants& derived)
        : tape_(tape),
          graph_(graph),
          derived_(derived),
          uses_(graph.size()),
          rows_(graph.size(), -1) {}

    void write(std::span<const int> results) {
        tape_.rows_ = static_cast<int>(results.size());
        for (int k = 0; k < std::ssize(results); ++k) {
            ++uses_[results[k]];
            if (rows_[results[k]] < 0) rows_[results[k]] = k;
        }
        for (const auto& [node, work] : plan()) emit(node, work);
        for (int k = 0; k < std::ssize(results); ++k) {
            if (rows_[results[k]] == k) continue;
            tape_.code_.push_back({Op::copy, static_cast<std::uint32_t>(k), {row(results[k])}});
        }
    }

private:
    [[nodiscard]] bool is_work(int node) const {
        return graph_[node].varies && is_arithmetic(graph_[node].op);
    }

    /// The nodes that the results need, each with what it does once it has absorbed its operands.
    std::vector<std::pair<int, Node>> plan() {
        for (int node = graph_.size() - 1; node >= 0; --node) {
            if (uses_[node] == 0 || !is_work(node)) continue;
            for (const int operand : graph_[node].operands()) ++uses_[operand];
        }
        std::vector<std::pair<int, Node>> planned;
        for (int node = graph_.size() - 1; node >= 0; --node) {
            if (uses_[node] > 0)
                planned.emplace_back(node, is_work(node) ? fused(node) : graph_[node]);
        }
        std::ranges::reverse(planned);
        // Work that waits for nothing stands side by side, where the processor overlaps it.
        std::vector<int> depths(graph_.size());
        for (const auto& [node, work] : planned) {
            if (!is_work(node)) continue;
            for (const int operand : work.operands())
                depths[node] = std::max(depths[node], depths[operand] + 1);
        }
        std::ranges::stable_sort(planned, {}, [&](const auto& each) { return depths[each.first]; });
        return planned;
    }

    /// Takes over an operand of this kind that nothing else needs.
    const Operands* absorb(int node, Op op) {
        if (graph_[node].op != op || !is_work(node) || uses_[node] != 1) return nullptr;
        uses_[node] = 0;
        return &graph_[node].in;
    }

    Node fused(int node) {
        const Op op = graph_[node].op;
        const int a = graph_[node].in[0], b = graph_[node].in[1];
        if (op == Op::add || op == Op::subtract) {
            const bool sum = op == Op::add;
            const Operands *x = absorb(a, Op::multiply), *y = absorb(b, Op::multiply);
            if (x && y) {
                return {sum ? Op::add_products : Op::subtract_products,
                        {(*x)[0], (*x)[1], (*y)[0], (*y)[1]}};
            }
            if (x) return {sum ? Op::multiply_add : Op::multiply_subtract, {(*x)[0], (*x)[1], b}};
            if (y) return {sum ? Op::multiply_add : Op::subtract_product, {(*y)[0], (*y)[1], a}};
        } else if (op == Op::multiply) {
            for (const auto& [first, second] : {std::pair{a, b}, std::pair{b, a}}) {
                if (const Operands* x = absorb(first, Op::subtract))
                    return {Op::scale_difference, {(*x)[0], (*x)[1], second}};
            }
        } else if (op == Op::least) {
            if (const Operands* x = absorb(a, Op::greatest))
                return {Op::clamp, {(*x)[0], (*x)[1], b}};
        }
        return graph_[node];
    }

    std::uint32_t row(int node) {
        if (rows_[node] < 0) rows_[node] = tape_.rows_++;
        return static_cast<std::uint32_t>(rows_[node]);
    }

    void emit(int node, const Node& work) {
        if (!is_work(node)) {
            const bool stored = work.varies || work.op == Op::constant;
            const int from = stored ? work.index : derived_.place_of(node);
            (work.op == Op::state ? tape_.states_ : tape_.constants_)
                .push_back({static_cast<std::uint32_t>(from), row(node)});
            return;
        }
        Instruction instruction{work.op, row(node), {}};
        std::ranges::transform(work.operands(), instruction.in.begin(),
                               [&](int operand) { return row(operand); });
        if (!joins_its_twin(instruction)) tape_.code_.push_back(instruction);
    }

    /// The sine and the cosine of one angle share most of their work.
    bool joins_its_twin(const Instruction& next) {
        if (next.op != Op::sine && next.op != Op::cosine) return false;
        const auto [found, is_first] = trigonometry_.try_emplace(next.in[0], tape_.code_.size());
        if (is_first) return false;
        Instruction& twin = tape_.code_[found->second];
        const bool sine = next.op == Op::sine;
        twin = {Op::cosine_and_sine,
                sine ? twin.out : next.out,
                {next.in[0], sine ? next.out : twin.out}};
        return true;
    }

    Tape& tape_;
    const Graph& graph_;
    DerivedConstants& derived_;
    std::vector<int> uses_, rows_;
    std::map<std::uint32_t, std::size_t> trigonometry_;  ///< from an angle's row to its instruction
};

Tape::Tape(const Graph& graph, std::span<const int> results, DerivedConstants& derived) {
    Writer(*this, graph, derived).write(results);
}

}  // namespace gridwave::equations
