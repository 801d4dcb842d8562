#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "components/equations/graph.hpp"

namespace gridwave::equations {

/// Places among a block's constants for the values that do not vary, so that no step works them
/// out.
struct DerivedConstants {
    int first = 0;
    std::map<int, int> places;  ///< by node
    std::vector<int> nodes;     ///< by place, from `first` on

    int place_of(int node);
};

/// A graph's arithmetic in order, as instructions on a table of rows. A row holds one number for
/// each lane, so the cost of decoding an instruction is shared by a register of blocks.
class Tape {
public:
    Tape() = default;
    /// Leaves the nodes `results` in the first rows.
    Tape(const Graph& graph, std::span<const int> results, DerivedConstants& derived);

    [[nodiscard]] int rows() const { return rows_; }

    /// `constants` and `states` are anything that an index turns into a T.
    template <class T, class Constants, class States>
    void run(const Constants& constants, const States& states, T* rows) const {
        for (const Load load : constants_) rows[load.to] = constants[load.from];
        for (const Load load : states_) rows[load.to] = states[load.from];
        for (const Instruction& step : code_) {
            const T &a = rows[step.in[0]], &b = rows[step.in[1]];
            const T &c = rows[step.in[2]], &d = rows[step.in[3]];
            switch (step.op) {
#define GRIDWAVE_CASE(name, operands, value) \
    case Op::name:                           \
        rows[step.out] = value;              \
        break;
                GRIDWAVE_OPERATIONS(GRIDWAVE_CASE)
#undef GRIDWAVE_CASE
                case Op::cosine_and_sine: {
                    const Phasor<T> direction = cis(a);
                    rows[step.out] = direction.re;
                    rows[step.in[1]] = direction.im;
                    break;
                }
                default:
                    __builtin_unreachable();
            }
        }
    }

private:
    class Writer;
    struct Load {
        std::uint32_t from, to;
    };
    struct Instruction {
        Op op;
        std::uint32_t out;
        std::array<std::uint32_t, 4> in;
    };

    std::vector<Load> constants_, states_;
    std::vector<Instruction> code_;
    int rows_ = 0;
};

}  // namespace gridwave::equations
