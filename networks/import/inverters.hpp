#pragma once

#include "networks/import/dyr_record.hpp"

// WECC's inverter models in a DYR file: a converter, its electrical control and its plant's.

namespace gridwave::importing {

Fate read_converter(const DyrRecord& record, Grid& grid);
Fate read_electrical_control(const DyrRecord& record, Grid& grid);
Fate read_plant_control(const DyrRecord& record, Grid& grid);

/// Once the power flow is known: joins each unit's records, mends them, and writes their keys.
void fit_inverters(Grid& grid);

}  // namespace gridwave::importing
