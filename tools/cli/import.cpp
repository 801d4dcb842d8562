#include "networks/import/import.hpp"

#include <spdlog/spdlog.h>

#include <iostream>

#include "networks/text/text_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/results/file_kind.hpp"

namespace gridwave::cli {
namespace {

struct ImportArguments {
    std::string file;
    std::string dyr;
    std::string output;
    importing::Options options;
};

void import_grid(const ImportArguments& arguments) {
    if (!arguments.output.empty()) {
        refuse_to_overwrite(arguments.file, arguments.output);
        if (!arguments.dyr.empty()) refuse_to_overwrite(arguments.dyr, arguments.output);
        for (const auto& models : arguments.options.models)
            refuse_to_overwrite(models.string(), arguments.output);
        refuse_to_overwrite(arguments.options.sequence_data, arguments.output);
        check_replaceable(arguments.output, FileKind::case_file);
    }
    const auto imported = importing::import_files(arguments.file, arguments.dyr, arguments.options);
    for (const std::string& note : imported.notes) spdlog::warn("{}", note);
    for (const std::string& line : imported.table) spdlog::info("{}", line);
    if (!imported.verdict.empty()) {
        spdlog::log(imported.verdict_warns ? spdlog::level::warn : spdlog::level::info, "{}",
                    imported.verdict);
    }
    if (arguments.output.empty()) {
        std::cout << imported.yaml;
        return;
    }
    write_text(arguments.output, imported.yaml);
    spdlog::info("wrote {0}; next: gridwave flow {0}, or gridwave run {0}", arguments.output);
}

}  // namespace

void add_import(CLI::App& app) {
    const auto arguments = std::make_shared<ImportArguments>();
    importing::Options& options = arguments->options;
    CLI::App* command = app.add_subcommand("import", "Turn a MATPOWER or PSS/E file into a case");
    command->add_option("FILE", arguments->file, "MATPOWER .m, or PSS/E .raw of version 23 to 36")
        ->required();
    command->add_option("--dyr", arguments->dyr, "PSS/E dynamic data for the generators");
    command
        ->add_option("--models", options.models,
                     "A YAML file of your own models, for DYR records that have none here")
        ->allow_extra_args(false)
        ->needs("--dyr");
    command->add_flag("!--skip-stability", options.checks_stability,
                      "Do not find out whether the case is stable at rest");
    command->add_option("--seq,--sequence", options.sequence_data, "PSS/E sequence data");
    command->add_option("-o,--output", arguments->output, "The case; default: standard output");
    command->add_option("--units", options.units, "Type of the generators without dynamic data")
        ->check(CLI::IsMember(importing::unit_types()))
        ->capture_default_str();
    command
        ->add_option("--loads", options.loads,
                     "What loads of constant power become; default: impedances, unless they have "
                     "other parts too")
        ->check(CLI::IsMember({"impedance", "current", "power"}));
    command->add_option("--frequency", options.frequency, "In Hz; default: the file's, or 60")
        ->check(CLI::Range(1.0, 1e4));
    CLI::Option* stored = command->add_flag(
        "--stored-voltages", options.stored_voltages,
        "Generators hold the voltages of the file's solution, not their set points");
    CLI::Option* unlimited = command->add_flag_callback(
        "--ignore-limits", [&options] { options.limits = false; },
        "No reactive limits or remote regulation; the default for MATPOWER files");
    command
        ->add_flag_callback(
            "--limits,--enforce-limits", [&options] { options.limits = true; },
            "Reactive limits and remote regulation; the default for RAW files")
        ->excludes(stored, unlimited);
    command
        ->add_option("--max-xr", options.max_x_over_r,
                     "Add resistance to branches whose X/R is higher; changes the power flow")
        ->check(CLI::Range(1.0, 1e6));
    command->add_option("--lines", options.lines, "Lines as π sections, or with travelling waves")
        ->check(CLI::IsMember({"pi", "distributed"}))
        ->capture_default_str();
    command->callback([arguments] { import_grid(*arguments); });
}

}  // namespace gridwave::cli
