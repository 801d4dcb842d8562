#include "networks/run/simulation.hpp"

#include "networks/run/leg.hpp"

namespace gridwave {
namespace {

Stepper start_stepper(const Settings& settings, Plant& plant) {
    const StepperOptions options{settings.step, settings.general_solver, settings.threads};
    if (settings.start == Start::steady) {
        const Equilibrium start = plant.settle(settings.step);
        return {plant.circuit(), options, &start};
    }
    if (plant.has_dispatch()) plant.settle(0);
    return {plant.circuit(), options, nullptr};
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Case> source)
    : source_(std::move(source)),
      plant_(*source_),
      stepper_(start_stepper(source_->settings, plant_)),
      reader_(plant_, source_->record.signals),
      watch_(*source_, plant_, clock()) {
    timeline_.plan(source_->events, clock(), {});
}

void Simulation::continue_as(std::shared_ptr<const Case> other) {
    source_ = std::move(other);
    timeline_.plan(source_->events, clock(), stepper_.now());
    reader_ = SignalReader(plant_, source_->record.signals);
    const ExpectationWatch earlier = std::exchange(watch_, {*source_, plant_, clock()});
    watch_.resume(earlier, next_sample_ == 0 ? 0 : step() + 1);
}

double Simulation::value(const SignalName& signal) const {
    double result = 0;
    SignalReader(plant_, {&signal, 1}).read(plant_, stepper_, &result);
    return result;
}

void Simulation::advance_to(std::int64_t end, Sink& sink) {
    Leg leg(*this, end, sink);
    while (!leg.done()) leg.advance(end);
    if (const std::exception_ptr error = leg.finish()) std::rethrow_exception(error);
}

}  // namespace gridwave
