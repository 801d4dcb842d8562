#pragma once

#include <string>

#include "networks/case/case.hpp"
#include "networks/import/import.hpp"

// The steps from a grid as read to a case, in their order.
namespace gridwave::importing {

/// PSS/E ignores generators at load buses, but some programs that write its format rely on them.
void settle_ignored_units(Grid& grid, const Options& options);

/// Fills in missing bases, and replaces branches and loads that no component can be.
void adapt_network(Grid& grid, const Options& options);

/// Gives transformers their vector groups, and makes their stars passive.
void adapt_transformers(Grid& grid, const Options& options);
std::string raised_resistance_note(double max_x_over_r);

/// Decides each unit's type and what it holds, so that every live island has a reference.
void assign_dispatch(Grid& grid, const Options& options);

/// Replaces the file's voltages and units' outputs, which are often stale, by solved ones.
/// Returns whether there is a solution.
bool solve_outputs(Grid& grid, const Options& options);

/// Turns each into an inverter that gives the same power at the solved voltage.
void replace_negative_conductances(Grid& grid);

/// Gives each unit a rating and machine data with which it can deliver its output.
void fit_units(Grid& grid);

/// Widens the limits of exciters and governors that could not hold that output.
void fit_limits(Grid& grid);

/// Gives travelling waves to the lines that can have them.
void distribute_lines(Grid& grid);

std::string write_case(const Grid& grid);

/// The written case, whose components have the last word on values that the formats allow.
/// Throws InputError in the name of `file`.
Case read_back(const std::string& yaml, const std::string& file);

/// A message about that case, without the line in a text that the user has not seen.
std::string without_place(const Error& error);

}  // namespace gridwave::importing
