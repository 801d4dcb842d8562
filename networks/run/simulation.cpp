#include "networks/run/simulation.hpp"

#include <numeric>

#include "engine/stepping/divergence.hpp"
#include "networks/run/event_text.hpp"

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

/// Gathers rows into batches for a sink, and lets the expectations look on.
class Simulation::Recorder final : public Observer {
public:
    Recorder(Simulation& run, Sink& sink, std::int64_t end)
        : run_(run), sink_(sink), width_(run.reader_.size() + 1) {
        constexpr std::size_t batch_values = 4096;
        const auto wanted = static_cast<std::size_t>((end - run.step()) / run.source_->record.every + 1);
        rows_.resize(std::clamp<std::size_t>(batch_values / width_, 1, wanted) * width_);
    }

    [[nodiscard]] std::int64_t next() const { return std::min(run_.next_sample_, run_.watch_.next()); }

    std::int64_t observe() override {
        if (run_.step() == run_.watch_.next()) run_.watch_.look(run_.plant_, run_.stepper_);
        if (run_.step() == run_.next_sample_) {
            run_.next_sample_ += run_.source_->record.every;
            rows_[filled_] = run_.stepper_.time();
            run_.reader_.read(run_.plant_, run_.stepper_, rows_.data() + filled_ + 1);
            filled_ += width_;
            if (filled_ == rows_.size()) flush();
        }
        return next();
    }

    /// Throws at the first row that is not finite, after handing over those before it.
    void flush() {
        const std::span<const double> rows(rows_.data(), std::exchange(filled_, 0));
        const std::size_t bad = first_not_finite(rows);
        const std::size_t good = bad / width_ * width_;
        if (good > 0) sink_.samples(rows.first(good));
        if (bad == rows.size()) return;
        const SignalName& signal = run_.source_->record.signals[bad - good - 1];
        const Circuit& circuit = run_.plant_.circuit();
        throw divergence_at(circuit.owners[signal.of_bus ? circuit.node_owners[signal.owner] : signal.owner],
                            rows[good]);
    }

private:
    static std::size_t first_not_finite(std::span<const double> values) {
        std::array<double, 8> sums{};
        std::size_t k = 0;
        for (; k + sums.size() <= values.size(); k += sums.size()) {
            for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += values[k + lane];
        }
        if (!std::isfinite(std::accumulate(sums.begin(), sums.end(), 0.0))) k = 0;
        while (k < values.size() && std::isfinite(values[k])) ++k;
        return k;
    }

    Simulation& run_;
    Sink& sink_;
    std::size_t width_;
    std::vector<double> rows_;
    std::size_t filled_ = 0;
};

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

void Simulation::pass_on_events(Sink& sink) {
    for (const PoleReport& report : stepper_.take_reports()) {
        log_.push_back(describe_pole(report, plant_));
    }
    for (const LoggedEvent& event : log_) sink.event(event);
    log_.clear();
}

void Simulation::take_steps(std::int64_t end, Recorder& recorder, Sink& sink) {
    if (step() == recorder.next()) recorder.observe();
    while (step() < end) {
        timeline_.act(plant_, stepper_, log_);
        const Instant event = timeline_.next();
        if (stepper_.can_cruise() && !timeline_.ramping() && event.step > step()) {
            pass_on_events(sink);
            stepper_.cruise(plant_.circuit(), std::min(end, event.step), recorder, recorder.next());
            continue;
        }
        const Instant stop = std::min(event, Instant{step() + 1});
        timeline_.ramp_to(stop, plant_, stepper_);
        stepper_.advance(plant_.circuit(), stop);
        pass_on_events(sink);
        if (stop.fraction == 0 && step() == recorder.next()) recorder.observe();
    }
    if (step() == last_step()) stepper_.require_bounded(plant_.circuit());
}

void Simulation::advance_to(std::int64_t end, Sink& sink) {
    Recorder recorder(*this, sink, std::max(end, step()));
    try {
        take_steps(end, recorder, sink);
    } catch (const FileError&) {
        throw;
    } catch (const Error&) {
        pass_on_events(sink);
        recorder.flush();
        throw;
    }
    recorder.flush();
}

}  // namespace gridwave
