#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "networks/import/grid.hpp"
#include "networks/import/psse_record.hpp"

namespace gridwave::importing {

/// The lines of one record.
using RawBlock = std::vector<PsseLine>;
using RawSection = std::vector<RawBlock>;

/// A RAW file cut into its records.
struct RawFile {
    int version = 0;
    double base_power = 0;
    double frequency = 0;
    RawSection buses, loads, fixed_shunts, generators, branches, switching_devices, transformers,
        corrections, switched_shunts;
};

/// Equipment of the kinds that cannot be imported goes to `notes`.
RawFile split_raw(std::string_view text, const std::string& file, Notes& notes);

/// Adds the file's transformers, with their star points and magnetising branches.
void add_raw_transformers(const RawFile& raw, Grid& grid);

}  // namespace gridwave::importing
