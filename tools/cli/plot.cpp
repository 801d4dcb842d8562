#include "tools/results/plot/plot.hpp"

#include <spdlog/spdlog.h>

#include <iostream>

#include "tools/cli/commands.hpp"
#include "tools/cli/waveform_options.hpp"

namespace gridwave::cli {

void add_plot(CLI::App& app) {
    struct Arguments {
        std::vector<std::string> inputs;
        std::string output;
        PlotOptions options;
    };
    const auto given = std::make_shared<Arguments>();
    PlotOptions& options = given->options;
    CLI::App& command =
        *app.add_subcommand("plot", "Draw results on a page that works offline, or as SVG or PNG");
    command
        .add_option("RESULT", given->inputs,
                    "Results, CSV, COMTRADE or PSCAD files, the JSON of modes or response, or a "
                    "sweep's table")
        ->required();
    command
        .add_option("-o,--output", given->output,
                    "OUT.html, OUT.svg or OUT.png (default: the first name, as .html)")
        ->type_name("FILE");
    add_waveform_options(command, options.signals, options.window);
    command
        .add_option("-x,--x", options.x,
                    "The x axis: one signal, or a pattern like '*.p' for each device's own")
        ->type_name("SIGNAL");
    add_foreign_options(command, options.foreign);
    command.add_flag("--si", options.si, "SI units in place of per unit");
    command.add_option("--title", options.title, "The heading");
    command.callback([given] {
        std::filesystem::path output = given->output;
        if (output.empty()) {
            const std::filesystem::path first = given->inputs.front();
            output = is_directory(first) ? first / "table" : first;
            output.replace_extension(".html");
        }
        check_report_name(output);
        const std::vector<std::filesystem::path> inputs(given->inputs.begin(), given->inputs.end());
        for (const auto& warning : plot(inputs, output, given->options))
            spdlog::warn("{}", warning);
        std::cout << output.string() << '\n';
    });
}

}  // namespace gridwave::cli
