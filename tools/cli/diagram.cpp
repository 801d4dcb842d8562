#include "tools/results/diagram/diagram.hpp"

#include <iostream>

#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/waveform_options.hpp"

namespace gridwave::cli {

void add_diagram(CLI::App& app) {
    struct Arguments {
        CaseOptions input;
        std::string output;
        DiagramOptions options;
    };
    const auto given = std::make_shared<Arguments>();
    CLI::App& command =
        *app.add_subcommand("diagram", "Draw a case's one-line diagram with its power flow");
    given->input.add_to(command);
    command
        .add_option("-o,--output", given->output,
                    "OUT.html, OUT.svg or OUT.png (default: CASE-diagram.html)")
        ->type_name("FILE");
    CLI::Option* around = command
                              .add_option("--around", given->options.around,
                                          "Only the part near these buses or components")
                              ->type_name("NAMES")
                              ->delimiter(',')
                              ->allow_extra_args(false);
    command
        .add_option("--depth", given->options.depth, "How many branches away from them (default 2)")
        ->check(CLI::Range(0, 1'000'000))
        ->option_text("N")
        ->needs(around);
    command.add_option("--title", given->options.title, "The heading");
    command.callback([given] {
        const Case source = given->input.load();
        std::filesystem::path output = given->output;
        if (output.empty())
            output = std::filesystem::path(given->input.path).stem() += "-diagram.html";
        check_report_name(output);
        refuse_to_overwrite_case(source, output);
        for (const auto& warning : write_diagram(source, output, given->options))
            spdlog::warn("{}", warning);
        std::cout << output.string() << '\n';
    });
}

}  // namespace gridwave::cli
