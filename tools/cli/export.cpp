#include "tools/results/export/export.hpp"

#include <spdlog/spdlog.h>

#include "tools/cli/commands.hpp"
#include "tools/cli/waveform_options.hpp"

namespace gridwave::cli {

void add_export(CLI::App& app) {
    struct Arguments {
        std::string result, output;
        ExportOptions options;
    };
    const auto given = std::make_shared<Arguments>();
    ExportOptions& options = given->options;
    CLI::App& command = *app.add_subcommand("export", "Write a result as CSV or COMTRADE");
    command.add_option("RESULT", given->result, "A result (.h5)")->required();
    command
        .add_option("-o,--output", given->output,
                    "OUT.csv, OUT.cfg for COMTRADE, or OUT.yaml for the stored case")
        ->type_name("FILE")
        ->required();
    add_waveform_options(command, options.signals, options.window);
    command.add_flag("--si", options.si, "SI units in place of per unit");
    command.add_option("--every", options.every, "Keep one sample in every N")
        ->check(CLI::Range(1, 1'000'000'000))
        ->option_text("N");
    command.add_option("--digits", options.digits, "CSV: significant digits (default: exact)")
        ->check(CLI::Range(1, 17))
        ->option_text("N");
    command.add_flag("--unit-row", options.unit_row, "CSV: a row of units under the names");
    command.add_flag("--binary", options.binary, "COMTRADE: 32-bit floats in place of text");
    command.callback([given] {
        for (const auto& warning : export_result(given->result, given->output, given->options)) {
            spdlog::warn("{}", warning);
        }
    });
}

}  // namespace gridwave::cli
