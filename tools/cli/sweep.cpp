#include "tools/studies/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <memory>

#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/cli/stopwatch.hpp"
#include "tools/studies/cluster.hpp"
#include "tools/studies/limits.hpp"

namespace gridwave::cli {
namespace {

struct SweepArguments {
    std::string study, folder, scheduler;
    std::vector<std::string> overrides;
    studies::SweepOptions options;
    bool waveforms = false;
    bool strict = false;
    bool allow_code = false;
    std::optional<std::int64_t> printed_case;
    bool collect = false;
    std::vector<std::int64_t> part;
};

/// Shows how far a sweep is.
class SweepProgress {
public:
    bool operator()(std::int64_t done, std::int64_t scenarios) {
        const std::string text = fmt::format("{} of {} scenarios", done, scenarios);
        bar_.show(static_cast<double>(done) / static_cast<double>(scenarios), text);
        return !StopRequest::made();
    }

private:
    ProgressBar bar_;
};

void report_sweep(const studies::SweepSummary& summary, double seconds, bool strict) {
    if (!summary.complete()) {
        spdlog::error("stopped after {} of {} scenarios, which are in {}; the same command resumes",
                      summary.done, summary.scenarios, summary.table.string());
        throw CLI::RuntimeError(StopRequest::exit_status());
    }
    std::vector<std::string> counts;
    for (const auto& [status, count] : summary.statuses) {
        counts.insert(status == "ok" ? counts.begin() : counts.end(),
                      fmt::format("{} {}", count, status));
    }
    fmt::print("{}: {} scenario{} ({})", summary.table.string(), summary.scenarios,
               summary.scenarios == 1 ? "" : "s", fmt::join(counts, ", "));
    const auto fresh = static_cast<double>(summary.done - summary.resumed);
    if (summary.resumed > 0) fmt::print(", {} of them done before", summary.resumed);
    if (fresh > 0) fmt::print(", took {:.3g} s ({:.4g} a second)", seconds, fresh / seconds);
    fmt::print("\n");
    const std::string found = summary.findings_text();
    if (!found.empty()) fmt::print("findings: {}\n", found);
    if (summary.coarse > 0) {
        spdlog::warn("the step is too coarse in {} scenario{}; see the table's 'message' column",
                     summary.coarse, summary.coarse == 1 ? "" : "s");
    }
    const bool all_ok = counts.size() == 1 && summary.statuses.contains("ok");
    if (!all_ok || (strict && !found.empty())) throw CLI::RuntimeError(1);
}

/// `faults` for faults.study.yaml.
std::string default_sweep_folder(const std::filesystem::path& study) {
    const std::filesystem::path name = study.stem();
    if (name == study.filename()) return name.string() + "-sweep";
    return (name.extension() == ".study" ? name.stem() : name).string();
}

void run_sweep(SweepArguments arguments) {
    if (arguments.waveforms) arguments.overrides.emplace_back("waveforms=all");
    if (arguments.folder.empty()) arguments.folder = default_sweep_folder(arguments.study);
    if (!arguments.scheduler.empty()) {
        std::vector<std::string> options;
        for (const std::string& each : arguments.overrides) options.push_back("--set=" + each);
        if (arguments.options.restart) options.emplace_back("--restart");
        if (arguments.strict) options.emplace_back("--strict");
        if (arguments.allow_code) options.emplace_back("--allow-code");
        studies::become_cluster_driver(arguments.scheduler, arguments.study, arguments.folder,
                                       options);
    }
    const Stopwatch watch;
    const studies::Study study =
        studies::load_study(arguments.study, arguments.overrides, arguments.allow_code);
    if (!arguments.part.empty()) {
        return studies::print_rows(study, arguments.part[0], arguments.part[1], arguments.folder);
    }
    for (const std::string& warning : study.warnings) spdlog::warn("{}", warning);
    if (arguments.printed_case) {
        return fmt::print("{}", studies::scenario_case(study, *arguments.printed_case));
    }

    studies::SweepSummary summary;
    {
        const StopRequest stop_request;
        SweepProgress progress;
        arguments.options.progress = std::ref(progress);
        summary = (arguments.collect ? studies::collect_rows : studies::sweep)(
            study, arguments.folder, arguments.options);
    }
    report_sweep(summary, watch.seconds(), arguments.strict);
}

}  // namespace

void add_sweep(CLI::App& app) {
    const auto arguments = std::make_shared<SweepArguments>();
    CLI::App& command = *app.add_subcommand("sweep", "Run the scenarios of a study into a table");
    command.add_option("STUDY", arguments->study, "A YAML study")->required()->type_name("");
    command
        .add_option(
            "-o,--output", arguments->folder,
            "The output folder, by default named after the study; a stopped sweep resumes there")
        ->type_name("DIR");
    CLI::Option* jobs = command
                            .add_option("-j,--jobs", arguments->options.jobs,
                                        "The number of threads; by default one per core")
                            ->check(CLI::Range(0, limits::jobs).description(""))
                            ->type_name("N");
    command
        .add_option("--set", arguments->overrides,
                    "Override a value, as in inv.mu=30 or draws=10; may be repeated")
        ->allow_extra_args(false)
        ->type_name("PATH=VALUE");
    command.add_flag("--waveforms", arguments->waveforms, "Also save each scenario's waveforms");
    command.add_flag("--restart", arguments->options.restart,
                     "Discard the sweep in the output folder and start again");
    command.add_flag(
        "--strict", arguments->strict,
        "Exit with status 1 if a scenario has a finding, such as a loss of synchronism");
    add_allow_code(command, arguments->allow_code);
    CLI::Option* scheduler =
        command.add_option("--scheduler", arguments->scheduler, "Run on this Dask cluster")
            ->excludes(jobs)
            ->type_name("ADDRESS");
    command
        .add_option("--print-case", arguments->printed_case,
                    "Print the case of this scenario, and run nothing")
        ->excludes(scheduler)
        ->type_name("N");
    // The two ends of a sweep on a cluster, which only its driver calls.
    command.add_flag("--collect", arguments->collect)->group("");
    command.add_option("--part", arguments->part)->expected(2)->group("");
    command.callback([arguments] { run_sweep(*arguments); });
}

}  // namespace gridwave::cli
