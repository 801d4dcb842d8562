#pragma once

#include "networks/run/findings.hpp"
#include "networks/run/timeline.hpp"
#include "networks/run/verdicts.hpp"
#include "networks/run/watch/self_watch.hpp"

namespace gridwave {

/// A run of a case. A copy is a snapshot that goes on by itself, on any thread, and how a run is
/// cut into calls of `advance_to` changes none of its bits.
class Simulation {
public:
    /// Finds the start, and takes any run-up. Throws InputError for a circuit that cannot be built,
    /// and SolveError if a steady start has no equilibrium. A run-up calls `now_and_then`, which
    /// may throw to give it up.
    explicit Simulation(std::shared_ptr<const Case> source,
                        const std::function<void()>& now_and_then = {});

    [[nodiscard]] const Case& source() const { return *source_; }
    [[nodiscard]] const Assembly& assembly() const { return assembly_; }
    [[nodiscard]] const Stepper& stepper() const { return stepper_; }
    [[nodiscard]] const Clock& clock() const { return stepper_.clock(); }
    [[nodiscard]] std::int64_t step() const { return stepper_.now().step; }
    /// The step at which the case stops.
    [[nodiscard]] std::int64_t last_step() const {
        return clock().step_from(source_->settings.stop);
    }

    /// Gives `sink` all that is recorded up to and including step `end`. A sample at an event's
    /// instant is from just before the event. A run that diverges throws SolveError, after
    /// handing over its samples.
    void advance_to(std::int64_t end, Sink& sink);

    /// The present value of any signal. Throws InputError for a meter that the case does not name.
    [[nodiscard]] double value(const SignalName& signal) const;
    void schedule(const Event& event) { timeline_.add(event, clock(), stepper_.now()); }
    /// From now on the parameter follows the drive, which must start from its present value.
    void drive(Drive drive) { timeline_.add(std::move(drive)); }
    /// Goes on with the events, stop and expectations of a case that has been the same so far.
    /// After step 0, it must name the same meters.
    void continue_as(std::shared_ptr<const Case> other);
    /// One for each of the case's expectations.
    [[nodiscard]] std::vector<Verdict> verdicts() const { return watch_.verdicts(); }
    /// What the run has noticed so far. Each also goes to the sink, once.
    [[nodiscard]] const std::vector<Finding>& findings() const { return findings_.all(); }
    void report(Finding finding) { findings_.add(std::move(finding)); }
    /// For the benchmark, which measures what the watch costs.
    void stop_watching_itself() { self_watch_.stop(); }

private:
    SelfWatch::Run watched() { return {*source_, assembly_, stepper_, findings_}; }
    friend class Segment;

    std::shared_ptr<const Case> source_;
    Findings findings_;
    Assembly assembly_;
    Stepper stepper_;
    Timeline timeline_;
    SignalReader reader_;
    ExpectationWatch watch_;
    SelfWatch self_watch_;
    std::int64_t next_sample_ = 0;
};

/// For a run whose samples are not wanted.
class NoSink final : public Sink {
public:
    void samples(std::span<const double> /*rows*/) override {}
    void event(const LoggedEvent& /*event*/) override {}
};

}  // namespace gridwave
