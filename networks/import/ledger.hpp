#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gridwave::importing {

enum class Fate : std::uint8_t { kept, replaced, dropped, out_of_service };

/// What became of one record of dynamic data.
struct LedgerEntry {
    std::string model;
    Fate fate = Fate::kept;
    std::string unit;      ///< the generator that it belongs to, if any
    double megawatts = 0;  ///< if it belongs to none
};

class Grid;

/// The lines of a table of the grid's records by model, or none if it had no dynamic data.
std::vector<std::string> ledger_table(const Grid& grid);

}  // namespace gridwave::importing
