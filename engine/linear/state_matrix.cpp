#include "engine/linear/state_matrix.hpp"

#include <fmt/format.h>

#include "engine/linear/descriptor.hpp"
#include "engine/linear/elimination.hpp"

namespace gridwave {
namespace {

/// A dense matrix from which states are struck out.
class Reduction {
public:
    Reduction(const std::vector<Variable>& variables, const Elimination& elimination,
              std::vector<int> states)
        : variables_(variables), states_(std::move(states)), kept_(states_.size()) {
        const std::size_t size = states_.size();
        entries_.resize(size * size);
        std::iota(kept_.begin(), kept_.end(), 0);
        for (std::size_t k = 0; k < size; ++k) {
            elimination.rates(states_[k], states_, {&entries_[k * size], size});
        }
    }

    /// A state with an empty row or column only adds an eigenvalue of exactly zero.
    void drop_inert_states() {
        std::vector<bool> moved, moves;
        do {
            moved.assign(states_.size(), false);
            moves = moved;
            for (const int column : kept_) {
                for (const int row : kept_) {
                    if (at(row, column) != 0) moved[row] = moves[column] = true;
                }
            }
        } while (std::erase_if(kept_, [&](int k) { return !moved[k] || !moves[k]; }) > 0);
    }

    /// If nothing resists an island's turning, measures its states in the frame of one angle.
    void drop_free_angle(int island, int leading_angle) {
        std::vector<int> turning;
        for (const int k : kept_) {
            if (variable(k).island == island && variable(k).turn != 0) turning.push_back(k);
        }
        if (turning.empty() || resists(turning)) return;
        const int reference = std::ranges::max(turning, {}, [&](int k) {
            return std::tuple{states_[k] == leading_angle, variable(k).kind,
                              std::abs(variable(k).turn)};
        });
        std::erase(kept_, reference);
        std::erase(turning, reference);
        for (const int column : kept_) {
            const double speed = at(reference, column) / variable(reference).turn;
            for (const int row : turning) at(row, column) -= variable(row).turn * speed;
        }
    }

    StateMatrix finish() {
        StateMatrix matrix;
        matrix.entries.reserve(kept_.size() * kept_.size());
        for (const int column : kept_) {
            matrix.states.push_back(variable(column).name);
            for (const int row : kept_) matrix.entries.push_back(at(row, column));
        }
        return matrix;
    }

private:
    double& at(int row, int column) { return entries_[column * states_.size() + row]; }
    [[nodiscard]] const Variable& variable(int k) const { return variables_[states_[k]]; }

    bool resists(const std::vector<int>& turning) {
        constexpr double round_off = 1e-7;
        std::vector<double> rates(states_.size()), scales(states_.size(), 1);
        for (const int column : turning) {
            for (const int row : kept_) {
                rates[row] += at(row, column) * variable(column).turn;
                scales[row] += std::abs(at(row, column) * variable(column).turn);
            }
        }
        return std::ranges::any_of(
            kept_, [&](int row) { return std::abs(rates[row]) > round_off * scales[row]; });
    }

    const std::vector<Variable>& variables_;
    std::vector<int> states_, kept_;
    std::vector<double> entries_;
};

void require_few_states(std::ptrdiff_t count, const char* qualifier) {
    if (count <= most_dense_states) return;
    throw InputError(
        fmt::format("the case has {}{} states, and eigenvalue analysis takes at most {}; analyse a "
                    "part of it, or use 'gridwave response', which has no such limit",
                    qualifier, count, most_dense_states));
}

/// A count that needs no elimination: each live slot can tie up one inductor's current at most.
std::ptrdiff_t least_state_count(const Circuit& circuit, const Variables& variables) {
    std::ptrdiff_t vectors = 0;
    std::vector<bool> charged(variables.size());
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        const int from = variables.voltage(path.from);
        if (from >= 0 && path.l != 0) ++vectors;
        if (from >= 0 && path.is_shunt_capacitor()) charged[from] = true;
    }
    const Topology& topology = variables.topology();
    for (int slot = 0; slot < topology.size(); ++slot) {
        const int place = variables.voltage(topology.node(slot));
        if (place >= 0 && topology.unknown(slot)) vectors += charged[place] ? 1 : -1;
    }
    return 2 * vectors;
}

}  // namespace

StateMatrix state_matrix(const Circuit& circuit, const Equilibrium& point) {
    const Variables variables(circuit, point);
    require_few_states(least_state_count(circuit, variables), "at least ");
    const Elimination elimination(variables.list(), descriptor_matrix(circuit, variables));
    std::vector<int> states = elimination.states();
    require_few_states(std::ssize(states), "");
    Reduction reduction(variables.list(), elimination, std::move(states));
    reduction.drop_inert_states();
    for (int island = 0; island < std::ssize(variables.leading_angles()); ++island) {
        reduction.drop_free_angle(island, variables.leading_angles()[island]);
    }
    return reduction.finish();
}

}  // namespace gridwave
