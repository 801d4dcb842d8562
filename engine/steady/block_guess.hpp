#pragma once

#include "engine/steady/equilibrium.hpp"
#include "engine/steady/islands.hpp"

namespace gridwave {

/// Adds the blocks to a first guess at the network and the units, whose inputs hold the values that
/// they want. Each block is put at a rest of its own that gives the outputs wanted from it, by its
/// states, by a reference that a dispatch frees, and last of all by other values of its inputs.
void guess_blocks(Circuit& circuit, const Topology& topology, const Islands& islands,
                  Equilibrium& guess);

/// Looks for states `x` and a reference with which one block rests at a `wanted` output, while its
/// inputs stay as they are. `x` is the first guess, unless it is empty. Returns whether it has.
bool settle_alone(const BlockType& type, std::vector<double>& constants, int reference,
                  const Outlet& output, double wanted, std::vector<double>& x);

}  // namespace gridwave
