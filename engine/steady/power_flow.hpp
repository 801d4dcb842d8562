#pragma once

#include "engine/steady/islands.hpp"

namespace gridwave {

/// The network outside the units, with each unit reduced to its Behaviour.
struct PowerFlow {
    std::vector<Complex> voltages;  ///< by slot
    std::vector<Complex> powers;    ///< by unit: into its bus, on its own rating
    std::vector<double> slips;      ///< by island
    /// Why the values are only a flat guess, if they are.
    std::optional<SolveError> failure;
};

/// Newton's method in polar form, which finds its way from a flat start on large grids.
PowerFlow solve_power_flow(const Circuit& circuit, const Topology& topology, const Islands& islands,
                           double flat_voltage = 1);

}  // namespace gridwave
