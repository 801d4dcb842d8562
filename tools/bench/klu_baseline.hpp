#pragma once

#include "engine/sparse_lu.hpp"
#include "networks/run/simulation.hpp"

namespace gridwave::bench {

/// The least that a conventional simulator pays for a step: one `klu_solve` of the phase matrix,
/// taken as three uncoupled copies of the bus matrix.
class KluBaseline {
public:
    explicit KluBaseline(const Simulation& run);

    [[nodiscard]] int size() const { return static_cast<int>(unknowns_.size()); }
    void solve() { factors_.solve(unknowns_); }

private:
    /// KLU's work does not depend on the values, and zeros need no refilling between solves.
    std::vector<double> unknowns_;
    SparseLu<double> factors_;
};

}  // namespace gridwave::bench
