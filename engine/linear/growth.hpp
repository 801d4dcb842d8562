#pragma once

#include <optional>
#include <string>

#include "engine/steady/equilibrium.hpp"

namespace gridwave {

struct GrowingMode {
    Complex eigenvalue;
    std::string state;  ///< that takes the largest part in it
};

/// Looks for the fastest-growing mode in a time that is linear in the circuit's size. What it finds
/// is a true eigenvalue, but it may miss one that grows slowly.
std::optional<GrowingMode> search_for_growth(const Circuit& circuit, const Equilibrium& point);

}  // namespace gridwave
