#include <fmt/format.h>

#include <memory>

#include "networks/run/assembly.hpp"
#include "networks/run/step_warnings.hpp"
#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"

namespace gridwave::cli {

void add_check(CLI::App& app) {
    struct Options {
        CaseOptions input;
        bool resolved = false;
    };
    const auto options = std::make_shared<Options>();
    CLI::App& command = *app.add_subcommand("check", "Check a case without running it");
    options->input.add_to(command);
    command.add_flag("--resolved", options->resolved,
                     "Print the case with its includes, overrides and defaults written out");
    command.callback([options] {
        const Case checked = options->input.load();
        check_wiring(checked);
        for (const std::string& warning : step_warnings(checked)) spdlog::warn("{}", warning);
        if (options->resolved) {
            fmt::print("{}", resolved_yaml(checked));
            return;
        }
        fmt::print("{}: ok (buses: {}, components: {}, events: {}, signals: {}, steps: {:.0f})\n",
                   checked.file, checked.buses.size(), checked.components.size(),
                   checked.events.size(), checked.record.signals.size(),
                   checked.settings.stop / checked.settings.step);
    });
}

}  // namespace gridwave::cli
