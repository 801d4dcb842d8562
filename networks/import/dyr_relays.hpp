#pragma once

#include "networks/import/dyr_record.hpp"

namespace gridwave::importing {

/// VTGTPAT and FRQTPAT.
Fate read_trip_relay(const DyrRecord& dyr, Grid& grid);

/// Makes components of the relays of those units that are still in the grid.
void add_trip_relays(Grid& grid);

}  // namespace gridwave::importing
