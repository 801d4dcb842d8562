#pragma once

#include <span>

#include "engine/steady/equilibrium.hpp"
#include "engine/steady/islands.hpp"

namespace gridwave {

/// Calls visit(row slot, column slot, y, dy/dω) for each entry that a path adds to the nodal
/// admittance matrix.
template <class Visit>
void stamp_admittance(const Path& path, const Topology& topology, double omega, double step,
                      const Visit& visit) {
    constexpr double nudge = 1e-3;
    const auto at = [&](double speed) { return path.admittance_at(laplace_variable(speed, step)); };
    const Complex y = at(omega);
    const Complex slope = (at(omega + nudge) - at(omega - nudge)) / (2 * nudge);
    const auto entry = [&](int row, int column, Complex factor) {
        visit(topology.slot(row), topology.slot(column), factor * y, factor * slope);
    };
    entry(path.from, path.from, norm(path.ratio));
    if (path.to == ground) return;
    entry(path.to, path.to, 1);
    entry(path.to, path.from, -path.ratio);
    entry(path.from, path.to, -conj(path.ratio));
}

/// The islands' slips, some of which are unknowns of a system of equations.
class SlipUnknowns {
public:
    SlipUnknowns() = default;
    /// Appends an unknown to `x` for each island that nothing holds to a frequency, and perhaps
    /// for those that wires steer.
    SlipUnknowns(const Islands& islands, std::vector<double>& x, bool steered_too = false) {
        for (const Island& island : islands.list) {
            fixed_.push_back(island.slip.value_or(0));
            const bool known = island.slip && !(steered_too && island.steered);
            columns_.push_back(known ? -1 : static_cast<int>(x.size()));
            if (!known) x.push_back(0);
        }
    }

    /// -1 for a slip that is known, as that of no island is.
    [[nodiscard]] int column(int island) const { return island < 0 ? -1 : columns_[island]; }
    [[nodiscard]] double value(int island, std::span<const double> x) const {
        if (island < 0) return 0;
        return columns_[island] < 0 ? fixed_[island] : x[columns_[island]];
    }

private:
    std::vector<int> columns_;
    std::vector<double> fixed_;
};

}  // namespace gridwave
