#pragma once

#include "engine/steady/equilibrium.hpp"
#include "engine/steady/islands.hpp"

namespace gridwave {

/// Newton's method on the whole circuit, with the units' own equations. It improves `point` and
/// the references of dispatched units, or throws SolveError.
void solve_full_equations(Circuit& circuit, const Topology& topology, const Islands& islands,
                          double step, Equilibrium& point);

}  // namespace gridwave
