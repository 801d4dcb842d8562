#include "networks/run/simulation.hpp"

#include <fmt/format.h>

#include "networks/case/signals.hpp"
#include "networks/run/segment.hpp"
#include "networks/run/start_drift.hpp"
#include "networks/run/start_knees.hpp"
#include "networks/run/start_limits.hpp"
#include "networks/run/trips.hpp"

namespace gridwave {
namespace {

Stepper start_stepper(const Settings& settings, Assembly& assembly, Findings& findings) {
    const StepperOptions options{settings.step, settings.general_solver, settings.threads,
                                 settings.run_up};
    if (settings.start == Start::steady) {
        const Equilibrium start = assembly.settle(settings.step);
        for (Finding& finding : limits_at_start(assembly, start)) findings.add(std::move(finding));
        for (Finding& finding : knees_at_start(assembly.circuit(), start)) {
            finding.text += ", so the start is not steady; give 'simulation.run_up' a few cycles";
            if (settings.run_up == 0) findings.add(std::move(finding));
        }
        for (std::string& text : unused_residuals(assembly.circuit(), start))
            findings.advise(0, std::move(text));
        for (std::string& text : drifts_at_start(assembly.circuit(), start))
            findings.advise(0, std::move(text));
        return {assembly.circuit(), options, &start};
    }
    if (assembly.has_dispatch()) {
        assembly.settle(0);
    } else {
        assembly.anchor_blocks(nullptr);
    }
    return {assembly.circuit(), options, nullptr};
}

void start_meters(const Case& source, const Assembly& assembly, Stepper& stepper) {
    std::vector<MeterRequest> requests;
    for (const SignalName& signal : metered_signals(source)) {
        requests.push_back(locate_signal(assembly, signal).request());
    }
    stepper.install(MeterBank(requests, stepper.network(), stepper.clock(), source.base.frequency,
                              source.settings.start == Start::steady, stepper.now().step));
}

struct Unobserved final : Observer {
    std::int64_t observe() override { return no_look; }
    [[nodiscard]] bool only_glances() const override { return true; }
};

/// The stepper at t = 0, after its run-up.
Stepper stepper_at_zero(const Case& source, Assembly& assembly, Findings& findings,
                        const std::function<void()>& now_and_then) {
    Stepper stepper = start_stepper(source.settings, assembly, findings);
    start_meters(source, assembly, stepper);
    while (stepper.now().step < 0 && !stepper.can_cruise()) {
        stepper.advance(assembly.circuit(), {stepper.now().step + 1});
    }
    Unobserved nobody;
    constexpr int node_steps_between_calls = 500'000;
    const int slice = node_steps_between_calls / (assembly.circuit().node_count() + 1) + 100;
    while (stepper.now().step < 0) {
        const std::int64_t end = std::min<std::int64_t>(stepper.now().step + slice, 0);
        stepper.cruise(assembly.circuit(), end, nobody, no_look);
        if (now_and_then) now_and_then();
    }
    stepper.install(Triggers(command_outlets(source, assembly)));
    return stepper;
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Case> source,
                       const std::function<void()>& now_and_then)
    : source_(std::move(source)),
      assembly_(*source_, source_->settings.step),
      stepper_(stepper_at_zero(*source_, assembly_, findings_, now_and_then)),
      timeline_(source_->commands),
      reader_(assembly_, source_->record.signals),
      watch_(*source_, assembly_, clock()),
      self_watch_(watched()) {
    timeline_.plan(source_->events, clock(), {});
}

void Simulation::continue_as(std::shared_ptr<const Case> other) {
    const bool other_meters = metered_signals(*other) != metered_signals(*source_);
    if (other_meters && step() > 0) {
        throw std::logic_error("a meter cannot be added after the run has started");
    }
    if (other_meters && other->settings.run_up > 0) {
        *this = Simulation(std::move(other));  // they have to see the run-up
        return;
    }
    source_ = std::move(other);
    if (other_meters) start_meters(*source_, assembly_, stepper_);
    timeline_.plan(source_->events, clock(), stepper_.now());
    reader_ = SignalReader(assembly_, source_->record.signals);
    self_watch_.take_in_case(watched());
    const ExpectationWatch earlier = std::exchange(watch_, {*source_, assembly_, clock()});
    watch_.resume(earlier, next_sample_ == 0 ? 0 : step() + 1);
}

double Simulation::value(const SignalName& signal) const {
    const SignalSource source = locate_signal(assembly_, signal);
    if (source.kind == SignalSource::meter && stepper_.meters().find(source.request()) < 0) {
        throw InputError(
            fmt::format("'{}' is measured over the last cycle, so it must be requested before the "
                        "run starts; add it to record.signals",
                        source_->name_of(signal)));
    }
    double result = 0;
    SignalReader(assembly_, {&signal, 1}).read(assembly_, stepper_, &result);
    return result;
}

void Simulation::advance_to(std::int64_t end, Sink& sink) {
    Segment segment(*this, end, sink);
    while (!segment.done()) segment.advance(end);
    if (const std::exception_ptr error = segment.finish()) std::rethrow_exception(error);
}

}  // namespace gridwave
