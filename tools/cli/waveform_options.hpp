#pragma once

#include <CLI/CLI.hpp>

#include "tools/results/foreign_options.hpp"

namespace gridwave::cli {

/// A time as typed after `option`: `0.5`, `20ms` or `50 us`. Throws InputError.
double parse_seconds(const std::string& option, std::string_view text);

/// A number or a percentage, as typed after `option`. Throws InputError.
double parse_factor(const std::string& option, std::string_view text);

/// Each text is `VALUE` or `SIGNAL=VALUE`.
std::vector<SignalSetting> parse_settings(const std::string& option,
                                          const std::vector<std::string>& texts,
                                          decltype(parse_factor) parse = parse_factor);

/// Adds `--map`, `--scale` and `--shift`, which describe another tool's file.
void add_foreign_options(CLI::App& command, ForeignOptions& options);

/// Adds `--signals`, `--from` and `--to`, which mean the same to every command that reads results.
void add_waveform_options(CLI::App& command, std::vector<std::string>& signals, Window& window);

/// Throws InputError for a page or report that is named like data, as `-o *.h5` would have it.
void check_report_name(const std::filesystem::path& report);

}  // namespace gridwave::cli
