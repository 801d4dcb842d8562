#pragma once

#include "engine/network/network.hpp"
#include "engine/stepping/unit_bank.hpp"

namespace gridwave {

/// Throws SolveError, naming the time and the bus or component that has run away furthest, if a
/// value is not finite or is beyond `divergence_bound`.
void require_bounded(const Circuit& circuit, const Network& network, const UnitBank& units,
                     double time);

/// The error for a run that has diverged at `owner`.
SolveError divergence_at(const Owner& owner, double time);

}  // namespace gridwave
