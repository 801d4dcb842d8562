#pragma once

#include <span>

#include "engine/linear/variables.hpp"

// A circuit's continuous equations as E·dz/dt = F(z), one for each of the Variables. E is diagonal:
// 1 for a state, and 0 for an algebraic variable.

namespace gridwave {

struct UnitResults {
    Complex emf;  ///< in its island's frame
    std::vector<double> rates, signals;
};
/// A unit's own equations, as the run steps them.
UnitResults evaluate_unit(const Circuit& circuit, const Variables& variables, int index,
                          const Values& values);

/// F at the equilibrium, for a circuit that fits the variables and may have other values.
std::vector<double> right_hand_sides(const Circuit& circuit, const Variables& variables);

/// A = dF/dz at the equilibrium.
std::vector<Entry<double>> descriptor_matrix(const Circuit& circuit, const Variables& variables);

/// Overwrites each of `columns` with (s·E − A)⁻¹ times it. Returns false if s is a pole.
bool solve_descriptor(const Variables& variables, std::span<const Entry<double>> matrix, Complex s,
                      std::span<std::vector<Complex>> columns);

}  // namespace gridwave
