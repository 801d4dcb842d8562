#pragma once

#include "engine/steady/admittance.hpp"
#include "engine/steady/newton.hpp"

namespace gridwave {

/// Each state is taken to decay this fast (1/s) within an iteration, so that one which nothing
/// moves stays where it is, and does not make the Jacobian singular.
inline constexpr double inertness = 1e-7;

/// The unknowns of a whole circuit's steady state. Equations have the same numbers.
struct Unknowns {
    const Topology& topology;
    const Islands& islands;
    std::vector<double> x, reach;
    std::vector<int> owners;
    SlipUnknowns slips;
    std::vector<int> of_slot;  ///< the real part of its voltage, or -1 if it is dead
    /// While states follow their own dynamics: where the step began, and 1 over its length.
    std::vector<double> drifted_from;
    double per_drift_step = 0;

    int add(double value, int owner, double furthest = std::numeric_limits<double>::infinity()) {
        x.push_back(value);
        reach.push_back(furthest);
        owners.push_back(owner);
        return static_cast<int>(x.size()) - 1;
    }
    [[nodiscard]] int island_of(int node) const { return islands.of_slot[topology.slot(node)]; }

    // These make unknowns inputs of `local`, with their values in `at`.
    void take_voltage(int node, std::span<const double> at, LocalEquations& local) const {
        const int column = of_slot[topology.slot(node)];
        for (const int part : {0, 1}) {
            local.take(column < 0 ? -1 : column + part, column < 0 ? 0 : at[column + part]);
        }
    }
    void take_slip(int island, std::span<const double> at, LocalEquations& local) const {
        local.take(slips.column(island), slips.value(island, at));
    }
    /// A state also gives `local` the row for its rate.
    void take_state(int column, bool drifts, std::span<const double> at, LocalEquations& local,
                    Linearised& system) const {
        const double drag = drifts ? per_drift_step : 0;
        if (drag > 0) system.residuals[column] -= drag * (at[column] - drifted_from[column]);
        system.jacobian.push_back({column, column, -inertness - drag});
        local.take(column, at[column]);
        local.rows.push_back(column);
    }
};

}  // namespace gridwave
