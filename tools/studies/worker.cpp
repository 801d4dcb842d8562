#include "tools/studies/worker.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "networks/analysis/undisturbed.hpp"
#include "networks/run/step_warnings.hpp"
#include "networks/run/together.hpp"
#include "tools/results/result_writer.hpp"
#include "tools/results/run_header.hpp"

namespace gridwave::studies {
namespace {

/// `unsolved` is what a SolveError means at this stage.
Outcome outcome_of_error(const std::exception_ptr& error, Outcome::Status unsolved) {
    try {
        std::rethrow_exception(error);
    } catch (const SolveError& failure) {
        return {unsolved, failure.what()};
    } catch (const InputError& mistake) {
        return {Outcome::invalid, mistake.what()};
    }
}

Outcome outcome_of_run(const Run& run) {
    const Case& source = run.simulation.source();
    const std::vector<Verdict> verdicts = run.simulation.verdicts();
    std::vector<std::string> reasons = run.gauges.broken_limits();
    int failed = 0;
    for (std::size_t k = 0; k < verdicts.size(); ++k) {
        if (verdicts[k].outcome == Verdict::met || ++failed > 1) continue;
        reasons.push_back(verdict_text(source, source.expectations[k], verdicts[k]));
    }
    const Outcome::Status status = reasons.empty() ? Outcome::ok : Outcome::failed;
    if (!run.gauges.warning().empty()) reasons.push_back(run.gauges.warning());
    return {status, fmt::format("{}", fmt::join(reasons, "; ")), run.gauges.values(),
            static_cast<double>(failed)};
}

void add_warnings(Simulation& simulation, ControllerReview& controllers, Outcome& outcome) {
    const StartReview review = review_start(simulation);
    if (review.unstable) simulation.report(*review.unstable);
    outcome.add_findings(simulation.findings());
    if (!review.unchecked.empty()) outcome.add_to_message(review.unchecked);
    for (const std::string& warning : step_warnings(simulation.source(), controllers)) {
        outcome.add_to_message("warning: " + warning);
    }
}

bool sure_to_fail(const Run& run) {
    return run.gauges.beyond_hope() ||
           std::ranges::count(run.simulation.verdicts(), Verdict::failed, &Verdict::outcome) > 0;
}

/// A search between two places of its range, with the outcome at the one that passes.
struct Bracket {
    std::int64_t passing = 0, failing = 0;
    Outcome outcome;

    [[nodiscard]] bool is_open() const { return std::abs(passing - failing) > 1; }
    [[nodiscard]] std::int64_t middle() const { return (passing + failing) / 2; }
};

/// What the two ends of a range leave to be searched. One that is closed has found no limit.
Bracket bracket_of(Outcome at_start, Outcome at_end, const Variable& searched) {
    const std::int64_t end = searched.size - 1;
    const auto closed = [&](std::int64_t place, Outcome outcome, std::string_view why) {
        outcome.message = fmt::format("{}at {}{}{}", why, searched.at(place).text,
                                      outcome.message.empty() ? "" : ": ", outcome.message);
        return Bracket{place, place, std::move(outcome)};
    };
    if (at_start.status == Outcome::invalid) return closed(0, std::move(at_start), "");
    if (at_end.status == Outcome::invalid) return closed(end, std::move(at_end), "");
    const bool start_passes = at_start.status == Outcome::ok;
    if (start_passes != (at_end.status == Outcome::ok)) {
        return start_passes ? Bracket{0, end, std::move(at_start)}
                            : Bracket{end, 0, std::move(at_end)};
    }
    return start_passes ? closed(end, std::move(at_end), "both ends pass; measured ")
                        : closed(0, std::move(at_start), "both ends fail; ");
}

}  // namespace

Worker::Worker(const Study& study, std::filesystem::path waveform_folder,
               const std::atomic<bool>& stop)
    : study_(study),
      waveform_folder_(std::move(waveform_folder)),
      stop_(stop),
      maker_(study),
      forks_(
          [this](Run& run, std::int64_t end) { advance_alone(run.simulation, end, run.gauges); }) {}

std::int64_t Worker::slice_end(const Simulation& simulation, std::int64_t end) const {
    constexpr std::int64_t slice = 2048;
    if (stop_) throw Stopped{};
    return std::min(end, (simulation.step() / slice + 1) * slice);
}

void Worker::advance_alone(Simulation& simulation, std::int64_t end, Sink& sink) const {
    while (simulation.step() < end) simulation.advance_to(slice_end(simulation, end), sink);
}

std::vector<Outcome> Worker::run_together(const std::vector<Values>& batch, bool verdict_only) {
    std::vector<Outcome> outcomes(batch.size());
    const auto attempt = [&](std::size_t k, const auto& work) {
        try {
            work();
        } catch (const Error&) {
            outcomes[k] = outcome_of_error(std::current_exception(), Outcome::no_steady_state);
        }
        if (stop_) throw Stopped{};
    };
    std::vector<std::optional<Scenario>> scenarios(batch.size() + 1);
    std::vector<std::optional<Run>> runs(batch.size());
    for (std::size_t k = 0; k < batch.size(); ++k) {
        attempt(k, [&] { scenarios[k] = maker_.make(batch[k]); });
    }
    for (std::size_t k = 0; k < batch.size(); ++k) {
        const Scenario* next = scenarios[k + 1] ? &*scenarios[k + 1] : nullptr;
        if (scenarios[k]) attempt(k, [&] { runs[k] = forks_.start(*scenarios[k], next); });
    }

    std::vector<Advance> lanes;
    do {
        lanes.clear();
        for (std::optional<Run>& run : runs) {
            if (!run) continue;
            Simulation& simulation = run->simulation;
            lanes.push_back(
                {&simulation, slice_end(simulation, simulation.last_step()), &run->gauges});
        }
        advance_together(lanes);
        auto lane = lanes.begin();
        for (std::size_t k = 0; k < runs.size(); ++k) {
            if (!runs[k]) continue;
            if (const std::exception_ptr error = lane++->error) {
                outcomes[k] = outcome_of_error(error, Outcome::diverged);
            } else if (runs[k]->simulation.step() == runs[k]->simulation.last_step()) {
                outcomes[k] = outcome_of_run(*runs[k]);
            } else if (verdict_only && sure_to_fail(*runs[k])) {
                outcomes[k] = {Outcome::failed};
            } else {
                continue;
            }
            attempt(k, [&] { add_warnings(runs[k]->simulation, controllers_, outcomes[k]); });
            runs[k].reset();
        }
    } while (!lanes.empty());
    return outcomes;
}

std::vector<Outcome> Worker::bisect_together(std::vector<Values>& batch) {
    const Variable& searched = *study_.searched();
    std::vector<Outcome> at_start = run_together(batch, false);
    for (Values& values : batch) values.back() = searched.at(searched.size - 1);
    std::vector<Outcome> at_end = run_together(batch, false);
    std::vector<Bracket> brackets;
    for (std::size_t k = 0; k < batch.size(); ++k) {
        brackets.push_back(bracket_of(std::move(at_start[k]), std::move(at_end[k]), searched));
    }

    while (std::ranges::any_of(brackets, &Bracket::is_open)) {
        std::vector<Values> round;
        for (std::size_t k = 0; k < batch.size(); ++k) {
            if (!brackets[k].is_open()) continue;
            round.emplace_back(batch[k]).back() = searched.at(brackets[k].middle());
        }
        std::vector<Outcome> outcomes = run_together(round, true);
        auto outcome = outcomes.begin();
        for (Bracket& bracket : brackets) {
            if (!bracket.is_open()) continue;
            const std::int64_t middle = bracket.middle();
            if (outcome->status == Outcome::ok || outcome->status == Outcome::invalid) {
                bracket.passing = middle;
                bracket.outcome = *outcome;
            }
            if (outcome++->status != Outcome::ok) bracket.failing = middle;
        }
    }

    std::vector<Outcome> outcomes;
    for (std::size_t k = 0; k < batch.size(); ++k) {
        auto& [passing, failing, outcome] = brackets[k];
        if (passing != failing) outcome.passing_and_failing = {passing, failing};
        batch[k].back() = searched.at(passing);
        outcomes.push_back(std::move(outcome));
    }
    return outcomes;
}

/// A result holds the whole run, so this one starts from the beginning.
void Worker::write_waveforms(std::int64_t index, const Values& values) {
    const auto source = std::make_shared<Case>(maker_.whole_case(values));
    const ResultHeader header = header_of(*source);
    source->settings.threads = 1;
    Simulation simulation(source);
    ResultWriter writer(waveform_folder_ / fmt::format("{}.h5", index + 1), header);
    review_start(simulation).pass_on(simulation, writer);
    try {
        advance_alone(simulation, simulation.last_step(), writer);
        writer.finish(Status::complete);
    } catch (const SolveError&) {
        writer.finish(Status::diverged);
    }
}

std::string Worker::rows(std::int64_t first, std::int64_t count) {
    std::vector<Values> batch;
    for (std::int64_t k = 0; k < count; ++k) batch.push_back(study_.values(first + k));
    const std::vector<Outcome> outcomes =
        study_.searched() ? bisect_together(batch) : run_together(batch, false);
    std::string text;
    for (std::int64_t k = 0; k < count; ++k) {
        const Outcome::Status status = outcomes[k].status;
        const bool wanted = study_.waveforms == KeptWaveforms::all ||
                            (study_.waveforms == KeptWaveforms::failed && status != Outcome::ok);
        if (wanted && status <= Outcome::diverged) write_waveforms(first + k, batch[k]);
        text += table_row(study_, first + k, outcomes[k]);
    }
    return text;
}

}  // namespace gridwave::studies
