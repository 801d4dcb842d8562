#include <fmt/core.h>

#include <memory>

#include "networks/run/simulation.hpp"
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
};

/// Passes a run's output on, and shows its warnings as they come.
class WarningTee final : public Sink {
public:
    WarningTee(Sink& next, ProgressBar& bar) : next_(next), bar_(bar) {}
    void samples(std::span<const double> rows) override { next_.samples(rows); }
    void event(const LoggedEvent& event) override {
        next_.event(event);
        if (!event.warning) return;
        bar_.clear();
        spdlog::warn("at {:.9g} s: {}", event.time, event.text);
    }

private:
    Sink& next_;
    ProgressBar& bar_;
};

void run_in_slices(Simulation& run, Sink& sink, Pacer& pacer) {
    ProgressBar bar;
    WarningTee tee(sink, bar);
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

void run_case(const RunOptions& options) {
    const auto source = std::make_shared<const Case>(options.input.load());
    std::filesystem::path output = options.output;
    if (output.empty())
        output = std::filesystem::path(options.input.path).filename().replace_extension(".h5");
    for (const auto& written : {output, partial_path(output)}) {
        refuse_to_overwrite(options.input.path, written);
        refuse_to_overwrite_case(*source, written);
    }
    check_wiring(*source);
    Simulation run(source);

    const StopRequest stop_request;
    ResultWriter writer(output, header_of(*source));
    Pacer pacer(source->settings.step, options.real_time);
    try {
        run_in_slices(run, writer, pacer);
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
    if (!report_expectations(run)) throw CLI::RuntimeError(1);
}

}  // namespace

void add_run(CLI::App& app) {
    const auto options = std::make_shared<RunOptions>();
    CLI::App& command = *app.add_subcommand("run", "Simulate a case");
    options->input.add_to(command);
    command
        .add_option("-o,--output", options->output,
                    "The result; by default the case's name with .h5, here")
        ->type_name("OUT.h5");
    command.add_flag("--real-time", options->real_time,
                     "Pace the run to the clock, and report its overruns");
    command.callback([options] { run_case(*options); });
}

}  // namespace gridwave::cli
