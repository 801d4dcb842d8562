#pragma once

#include <CLI/CLI.hpp>

namespace gridwave::cli {

// Each function adds one subcommand, whose callback does the work. A callback reports a failure
// by throwing an Error, or `CLI::RuntimeError(1)` for a failed expectation or comparison.

void add_run(CLI::App& app);
void add_flow(CLI::App& app);
void add_diagram(CLI::App& app);
void add_modes(CLI::App& app);
void add_response(CLI::App& app);
void add_check(CLI::App& app);
void add_components(CLI::App& app);
void add_sweep(CLI::App& app);
void add_assess(CLI::App& app);
void add_compare(CLI::App& app);
void add_plot(CLI::App& app);
void add_export(CLI::App& app);
void add_import(CLI::App& app);
void add_library(CLI::App& app);

}  // namespace gridwave::cli
