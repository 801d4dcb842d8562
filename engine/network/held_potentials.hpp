#pragma once

#include <functional>

#include "engine/network/ports.hpp"

namespace gridwave {

/// The pin of a part whose zero sequence floats, and the potential at which it holds that part.
struct HeldPotential {
    int slot = 0;
    double voltage = 0;
};

/// Any stray capacitance keeps the common potential that a part has when it comes to float. This
/// takes the same stray at each node. `zero_voltage` gives a node's zero sequence just before.
/// Parts at no potential are left out.
std::vector<HeldPotential> held_potentials(const Circuit& circuit, const Topology& topology,
                                           const Ports& ports,
                                           const std::function<double(int node)>& zero_voltage);

}  // namespace gridwave
