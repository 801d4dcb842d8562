#include "tools/assess/assess.hpp"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <memory>

#include "tools/assess/report.hpp"
#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/stopwatch.hpp"

namespace gridwave::cli {
namespace {

struct AssessArguments {
    std::string plant, folder, printed_suite;
    assess::Options options;
};

void print_bench(const assess::Bench& bench) {
    const auto met = std::ranges::count(bench.criteria, true, &assess::Criterion::passed);
    fmt::print("  {}  {:<26} {} of {}\n", met == std::ssize(bench.criteria) ? "pass" : "FAIL",
               bench.name, met, bench.criteria.size());
    for (const assess::Criterion& criterion : bench.criteria) {
        if (criterion.passed) continue;
        const std::string found = given(criterion.measured)
                                      ? assess::measured_text(criterion) + ", and must be " +
                                            assess::limit_text(criterion)
                                      : criterion.note;
        fmt::print("          {}: {}\n", criterion.name, found);
    }
}

void run_assess(AssessArguments arguments) {
    if (!arguments.printed_suite.empty())
        return fmt::print("{}", assess::suite_text(arguments.printed_suite));
    if (arguments.plant.empty()) throw CLI::RequiredError("PLANT");
    if (arguments.options.suites.empty()) throw CLI::RequiredError("--suite");
    if (arguments.folder.empty()) {
        arguments.folder = std::filesystem::path(arguments.plant).stem().string() + "-assessment";
    }
    const Stopwatch watch;
    ProgressBar bar;
    arguments.options.progress = [&](double share, const std::string& bench) {
        bar.show(share, bench);
    };
    const assess::Assessment result =
        assess::assess(arguments.plant, arguments.folder, arguments.options);
    bar.clear();
    for (const std::string& warning : result.warnings) spdlog::warn("{}", warning);
    for (const assess::SuiteResult& suite : result.suites) {
        fmt::print("{}\n", suite.name);
        for (const assess::Bench& bench : suite.benches) print_bench(bench);
    }
    fmt::print("{}: {} of {} criteria met, took {:.3g} s\n", result.report.string(),
               result.criteria - result.failed, result.criteria, watch.seconds());
    if (result.failed > 0) throw CLI::RuntimeError(1);
}

}  // namespace

void add_assess(CLI::App& app) {
    const auto arguments = std::make_shared<AssessArguments>();
    CLI::App& command = *app.add_subcommand(
        "assess", "Put a plant through a grid code's tests, into a page of verdicts");
    CLI::Option* plant =
        command.add_option("PLANT", arguments->plant, "A YAML case with the key 'plant'")
            ->type_name("");
    const auto add_repeated = [&](const char* name, std::vector<std::string>& values,
                                  const char* type, const char* help) {
        command.add_option(name, values, help)->allow_extra_args(false)->type_name(type);
    };
    add_repeated("--suite", arguments->options.suites, "SUITE",
                 "miso-gfm, miso-ibr or a YAML file; may be repeated");
    command
        .add_option("-o,--output", arguments->folder,
                    "The folder for table.csv and report.html, by default named after the plant")
        ->type_name("DIR");
    add_repeated("--set", arguments->options.overrides, "PATH=VALUE",
                 "Override a value of the plant, as in inverters.h=2; may be repeated");
    add_repeated("--let", arguments->options.values, "NAME=VALUE",
                 "Override a value of the suite, as in scr=2; may be repeated");
    add_allow_code(command, arguments->options.allow_code);
    command
        .add_option("--print-suite", arguments->printed_suite,
                    "Print a built-in suite, to be copied and changed, and run nothing")
        ->excludes(plant)
        ->type_name("SUITE");
    command.callback([arguments] { run_assess(*arguments); });
}

}  // namespace gridwave::cli
