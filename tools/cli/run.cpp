#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>

#include "networks/analysis/undisturbed.hpp"
#include "networks/run/step_check.hpp"
#include "networks/run/step_warnings.hpp"
#include "tools/cli/case_options.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/pacing.hpp"
#include "tools/cli/progress.hpp"
#include "tools/results/result_writer.hpp"
#include "tools/results/run_header.hpp"

namespace gridwave::cli {
namespace {

struct RunOptions {
    CaseOptions input;
    std::string output;
    bool real_time = false;
    bool check_step = false;
    bool strict = false;
};

/// Passes a run's output on, and shows its warnings as they come.
class WarningTee final : public Sink {
public:
    WarningTee(Sink& next, ProgressBar& bar) : next_(next), bar_(bar) {}
    void samples(std::span<const double> rows) override { next_.samples(rows); }
    void event(const LoggedEvent& event) override {
        next_.event(event);
        if (!event.warning || (event.is_finding() && ++counts_[event.kind] > most_shown)) return;
        bar_.clear();
        spdlog::warn("at {:.9g} s: {}", event.time, event.text);
    }

private:
    /// Of each kind of finding. When a large grid falls apart, the result lists the rest.
    static constexpr int most_shown = 10;

    std::map<std::string, int> counts_;
    Sink& next_;
    ProgressBar& bar_;
};

void run_in_slices(Simulation& run, const StartReview& review, Sink& sink, Pacer& pacer) {
    ProgressBar bar;
    WarningTee tee(sink, bar);
    review.pass_on(run, tee);
    const double stop = run.source().settings.stop;
    while (run.step() < run.last_step() && !StopRequest::made()) {
        run.advance_to(std::min(run.last_step(), run.step() + pacer.slice()), tee);
        const double time = run.stepper().time();
        pacer.reached(time);
        bar.show(time / stop, fmt::format("{:.3f} of {:g} s", time, stop));
    }
}

/// Returns whether none has failed.
bool report_expectations(const Simulation& run) {
    const std::vector<Verdict> verdicts = run.verdicts();
    std::array<int, 3> counts{};
    for (std::size_t k = 0; k < verdicts.size(); ++k) {
        const Verdict& verdict = verdicts[k];
        ++counts[verdict.outcome];
        if (verdict.outcome == Verdict::met) continue;
        if (verdict.outcome == Verdict::not_reached && counts[verdict.outcome] > 1) continue;
        spdlog::log(verdict.outcome == Verdict::failed ? spdlog::level::err : spdlog::level::warn,
                    "{}", verdict_text(run.source(), run.source().expectations[k], verdict));
    }
    if (verdicts.empty()) return true;
    fmt::print("expectations: {} of {} met", counts[Verdict::met], verdicts.size());
    if (counts[Verdict::not_reached] > 0)
        fmt::print(", {} not reached", counts[Verdict::not_reached]);
    fmt::print("\n");
    return counts[Verdict::failed] == 0;
}

void print_findings(const std::vector<Finding>& findings) {
    std::map<Finding::Kind, int> counts;
    for (const Finding& finding : findings) ++counts[finding.kind];
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [kind, count] : counts) {
        parts.push_back(fmt::format("{} {}", count, kind_name(kind)));
    }
    if (!parts.empty()) fmt::print("findings: {}\n", fmt::join(parts, ", "));
}

void print_step_errors(const Case& source, const std::vector<StepCheck::Worst>& errors) {
    const std::vector<SignalInfo> signals = signal_infos(source, source.record.signals);
    std::vector<std::size_t> order(signals.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t k) { return errors[k].error; });
    std::size_t width = 6;
    for (const SignalInfo& signal : signals) width = std::max(width, signal.name().size());
    fmt::print("estimated error at a step of {:g} us, from a run at half of it:\n",
               source.settings.step * 1e6);
    fmt::print("{:<{}}  {:>9}  {:<6} {}\n", "signal", width, "error", "unit", "at (s)");
    for (const std::size_t k : order) {
        fmt::print("{:<{}}  {:9.2e}  {:<6} {:.9g}\n", signals[k].name(), width, errors[k].error,
                   signals[k].unit, errors[k].time);
    }
}

void check_step(const Simulation& done, const std::shared_ptr<const Case>& source) try {
    StepCheck check(source);
    ProgressBar bar;
    Pacer pacer(source->settings.step, false);
    while (check.step() < done.step() && !StopRequest::made()) {
        check.advance_to(std::min(done.step(), check.step() + pacer.slice()));
        const double time = done.clock().seconds({check.step()});
        pacer.reached(time);
        bar.show(time / source->settings.stop, "checking the step");
    }
    bar.clear();
    if (check.step() < done.step()) {
        spdlog::error("stopped --check-step; the result is complete");
        throw CLI::RuntimeError(StopRequest::exit_status());
    }
    print_step_errors(*source, check.errors());
} catch (const SolveError& error) {
    throw SolveError(
        fmt::format("{}\nThis happened in the rerun at half the step, so do not trust the result.",
                    error.what()));
}

void run_case(const RunOptions& options) {
    const auto source = std::make_shared<const Case>(options.input.load());
    std::filesystem::path output = options.output;
    if (output.empty())
        output = std::filesystem::path(options.input.path).filename().replace_extension(".h5");
    for (const auto& written : {output, partial_path(output)}) {
        refuse_to_overwrite(options.input.path, written);
        refuse_to_overwrite_case(*source, written);
    }
    for (const char* other : {".csv", ".cfg", ".html"}) {
        if (output.extension() != other) continue;
        throw InputError(
            fmt::format("{}: a run writes HDF5; name it .h5, and then use 'export' or 'plot'",
                        output.string()));
    }
    check_wiring(*source);
    for (const std::string& warning : step_warnings(*source)) spdlog::warn("{}", warning);
    Simulation run(source);
    const StartReview review = review_start(run);

    const StopRequest stop_request;
    ResultWriter writer(output, header_of(*source));
    Pacer pacer(source->settings.step, options.real_time);
    try {
        run_in_slices(run, review, writer, pacer);
    } catch (const SolveError& error) {
        throw SolveError(fmt::format("{}\nIts samples are in {}.", error.what(),
                                     writer.finish(Status::diverged).string()));
    }
    const double time = run.stepper().time();
    if (run.step() < run.last_step()) {
        spdlog::error("stopped at {:.9g} s; the samples so far are in {}", time,
                      writer.finish(Status::interrupted).string());
        throw CLI::RuntimeError(StopRequest::exit_status());
    }
    writer.finish(Status::complete);
    const double elapsed = pacer.elapsed();
    fmt::print("{}: {} signals, {:g} s in {} steps, took {:.3g} s ({:.4g} times real time)\n",
               output.string(), source->record.signals.size(), time, run.step(), elapsed,
               time / elapsed);
    if (options.real_time) fmt::print("{}\n", pacer.report());
    const bool as_expected = report_expectations(run);
    print_findings(run.findings());
    if (options.check_step) check_step(run, source);
    if (!as_expected || (options.strict && !run.findings().empty())) throw CLI::RuntimeError(1);
}

}  // namespace

void add_run(CLI::App& app) {
    const auto options = std::make_shared<RunOptions>();
    CLI::App& command = *app.add_subcommand("run", "Simulate a case");
    options->input.add_to(command);
    command
        .add_option("-o,--output", options->output,
                    "The result file; by default CASE.h5 in the current folder")
        ->type_name("OUT.h5");
    command.add_flag("--real-time", options->real_time,
                     "Run in step with the wall clock, and report overruns");
    command.add_flag("--check-step", options->check_step,
                     "Rerun at half the step, and report each signal's error");
    command.add_flag("--strict", options->strict,
                     "Exit with status 1 if the run has a finding, such as a loss of synchronism");
    command.callback([options] { run_case(*options); });
}

}  // namespace gridwave::cli
