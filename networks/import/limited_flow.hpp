#pragma once

#include "networks/import/grid.hpp"

namespace gridwave::importing {

/// Solves the power flow with reactive limits, remote regulation and loads that depend on voltage,
/// from the grid's present voltages. Then each unit holds what gives the same flow without those
/// features. Returns false, and changes nothing, if no solution is found.
bool solve_limited_flow(Grid& grid);

}  // namespace gridwave::importing
