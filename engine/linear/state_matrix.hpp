#pragma once

#include <string>
#include <vector>

#include "engine/steady/equilibrium.hpp"

namespace gridwave {

/// The most states whose eigenvalues a dense method finds in a few minutes.
inline constexpr int most_dense_states = 6000;

/// dx/dt = A·x near an equilibrium.
struct StateMatrix {
    std::vector<std::string> states;
    std::vector<double> entries;  ///< column by column
};

/// The model in the fewest states. It lacks those that others determine, those that nothing moves
/// and those that move nothing. In an island that is free to turn, angles are measured from that of
/// its leading unit. Throws InputError if there are too many states.
StateMatrix state_matrix(const Circuit& circuit, const Equilibrium& point);

}  // namespace gridwave
