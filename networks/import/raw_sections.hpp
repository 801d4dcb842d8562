#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "networks/import/grid.hpp"
#include "networks/import/psse_record.hpp"

namespace gridwave::importing {

/// The lines of one record.
using RawBlock = std::vector<PsseLine>;
using RawSection = std::vector<RawBlock>;

// clang-format off
enum class Section {
    buses, loads, fixed_shunts, droop_controls, generators, rating_sets, branches,
    switching_devices, transformers, adjustments, areas, dc_lines, vsc_lines, corrections,
    multi_terminal_lines, multi_section_lines, zones, transfers, owners, facts, switched_shunts,
    general_elements, induction_machines, load_types, interfaces, interface_elements, substations,
    count
};
// clang-format on

inline constexpr int oldest_raw_version = 23, newest_raw_version = 36;

/// Refuses a record with more than `most` fields, since its values may all be shifted.
PsseRecord checked_record(const PsseLine& line, std::string_view kind, std::size_t most,
                          int version);

/// The first line of a RAW file.
struct RawHeading {
    int version = 0;  ///< 0 if neither REV nor the line's comment states it
    double base_power = 0;
    double frequency = 0;
    bool is_change = false;
};

/// A RAW file cut into its records.
struct RawFile : RawHeading {
    std::array<RawSection, static_cast<std::size_t>(Section::count)> sections;

    [[nodiscard]] const RawSection& operator[](Section section) const {
        return sections[static_cast<std::size_t>(section)];
    }
    [[nodiscard]] PsseRecord record(const PsseLine& line, std::string_view kind,
                                    std::size_t most) const {
        return checked_record(line, kind, most, version);
    }
};

RawHeading read_raw_heading(std::string_view text, const std::string& file);

/// Takes the sections in the order of `version`.
RawFile split_raw(std::string_view text, const std::string& file, int version, Notes& notes);

/// Whether the comments that close the network's sections are in another order than `version` has.
bool comments_contradict(std::string_view text, const std::string& file, int version);

/// Refuses a number that must have a decimal comma, and notes one that may.
void check_decimal_commas(const RawFile& raw, Notes& notes);

/// A minus sign on a bus number marks the metered end of a branch.
std::size_t raw_bus(const PsseRecord& record, std::size_t field, const Grid& grid);

/// Adds the file's transformers, with their star points and magnetising branches.
void add_raw_transformers(const RawFile& raw, Grid& grid);

/// Adds the ends of DC lines, and FACTS devices.
void add_raw_converters(const RawFile& raw, Grid& grid);

}  // namespace gridwave::importing
