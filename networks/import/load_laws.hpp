#pragma once

#include "networks/import/dyr_record.hpp"
#include "networks/import/import.hpp"

// How loads' powers follow voltage and frequency, from IEEL records, the file or the user's choice.
namespace gridwave::importing {

/// IEELBL, IEELOW, IEELZN, IEELAR and IEELAL. Of those that cover a load, the first in that order
/// wins.
Fate read_ieel(const DyrRecord& record, Grid& grid);

/// Gives each load its `shares`, and splits one whose P and Q follow different laws.
void share_loads(Grid& grid, const Options& options);

}  // namespace gridwave::importing
