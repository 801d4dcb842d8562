#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>
#include <cstdio>
#include <iostream>
#include <system_error>

#include "engine/error.hpp"
#include "engine/memory.hpp"
#include "networks/text/words.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/memory_limit.hpp"
#include "tools/results/readers/phase_voltages.hpp"
#include "version.hpp"

namespace gridwave::cli {
namespace {

enum ExitStatus { success = 0, bad_input = 2, no_solution = 3, failed_io = 4, internal_error = 70 };

/// In the order of `--help`.
void add_commands(CLI::App& app) {
    add_run(app);
    add_check(app);
    add_flow(app);
    add_diagram(app);
    add_modes(app);
    add_response(app);
    add_components(app);
    add_sweep(app);
    add_assess(app);
    add_compare(app);
    add_plot(app);
    add_export(app);
    add_import(app);
    add_library(app);
}

int report_failure(const std::string& message, ExitStatus status) {
    spdlog::error("{}", message);
    return status;
}

int report_usage(const CLI::App& app, const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    const std::string command = chosen.empty() ? "gridwave" : "gridwave " + chosen[0]->get_name();
    std::string message = error.what();
    if (const auto unknown = app.remaining(); chosen.empty() && !unknown.empty()) {
        std::vector<std::string> names;
        for (const CLI::App* known : app.get_subcommands({})) names.push_back(known->get_name());
        message = "unknown command '" + unknown[0] + "'" + suggestion(unknown[0], names);
    }
    return report_failure(message + "\nSee '" + command + " --help'.", bad_input);
}

int dispatch(int argc, char** argv) {
    CLI::App app("Electromagnetic-transient simulator for power networks full of inverters",
                 "gridwave");
    app.set_version_flag("--version", std::string("gridwave ") + version);
    app.require_subcommand(1);
    add_commands(app);
    app.footer(
        "Exit status: 0 success, 1 a failed expectation, criterion or comparison, 2 bad input,\n"
        "3 no steady state or a diverged run, 4 a failed read or write.");
    if (argc < 2) {
        std::cerr << app.help();
        return bad_input;
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::RuntimeError& verdict) {
        return verdict.get_exit_code();
    } catch (const CLI::ParseError& error) {
        return error.get_exit_code() == success ? app.exit(error) : report_usage(app, error);
    }
    return success;
}

int dispatch_and_report(int argc, char** argv) {
    try {
        return dispatch(argc, argv);
    } catch (const InputError& error) {
        return report_failure(error.what(), bad_input);
    } catch (const SolveError& error) {
        return report_failure(error.what(), no_solution);
    } catch (const FileError& error) {
        return report_failure(error.what(), failed_io);
    } catch (const std::system_error& error) {
        return report_failure(explain(error), failed_io);
    } catch (const std::bad_alloc&) {
        return report_failure(out_of_memory, bad_input);
    } catch (const std::exception& error) {
        return report_failure(std::string("a defect in gridwave: ") + error.what(), internal_error);
    }
}

}  // namespace
}  // namespace gridwave::cli

int main(int argc, char** argv) {
    using namespace gridwave::cli;
    prepare_for_lack_of_memory(bad_input);
    spdlog::set_default_logger(spdlog::stderr_color_mt("gridwave"));
    spdlog::set_pattern("%^%l%$: %v");
    std::signal(SIGXFSZ, SIG_IGN);  // a file-size limit is then a failed write like any other

    gridwave::read_traces_with(gridwave::read_phase_voltages);

    const int status = dispatch_and_report(argc, argv);
    const bool printed = std::cout.flush() && std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    if (printed || status == failed_io) return status;
    return report_failure("cannot write to standard output", failed_io);
}
