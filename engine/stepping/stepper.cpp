#include "engine/stepping/stepper.hpp"

#include "engine/stepping/denormals.hpp"
#include "engine/stepping/divergence.hpp"
#include "engine/stepping/filter_start.hpp"
#include "engine/stepping/second_thread.hpp"

namespace gridwave {
namespace {

/// A pole that has met no current zero in this many cycles draws a warning.
constexpr double overdue_cycles = 3;
/// Starting a thread pays from this many steps on.
constexpr std::int64_t least_threaded_steps = 8;

/// A run-up is a whole number of the longest period, so that no first interval is short.
std::int64_t steps_of_run_up(const Circuit& circuit, const Clock& clock, double seconds) {
    std::int64_t period = 1;
    for (const Block& block : circuit.blocks) {
        period = std::max(period, steps_between_ticks(circuit, block, clock.step()));
    }
    return (clock.step_from(seconds) + period - 1) / period * period;
}

}  // namespace

Stepper::Stepper(const Circuit& circuit, const StepperOptions& options, const Equilibrium* start)
    : integrator_(circuit, {options.step, circuit.frequency}, options.general_solver),
      now_{-steps_of_run_up(circuit, clock(), options.run_up)},
      damped_until_(now_.step),
      two_threads_((options.threads == 0 ? usable_cores() : options.threads) > 1) {
    const FlushDenormals flush;
    if (start != nullptr) {
        integrator_.start_steady(circuit, *start, now_.step);
        if (integrator_.shaped()) disturb();
    } else {
        integrator_.start_from_zero(circuit, now_.step);
        disturb();
    }
    if (network().elements().failed() >= 0) require_bounded(circuit);
    if (!circuit.has_controls()) return;
    require_bounded(circuit);
    tickers_ = {circuit, network(), clock(), now_.step, start != nullptr};
    const bool jumped = tickers_.tick(circuit, clock(), now_.step, integrator_.devices(), 0);
    integrator_.finish_start(circuit, start, jumped);
    require_bounded(circuit);
}

void Stepper::tick(const Circuit& circuit) {
    DeviceBank& bank = integrator_.devices();
    if (!tickers_.meters().empty()) {
        // A meter's value is smooth, so the step's rates are simply made again with it.
        tickers_.read_meters(network(), bank, 0);
        if (!integrator_.evaluate_controls()) require_bounded(circuit);
    }
    if (tickers_.tick(circuit, clock(), now_.step, bank, 0) && !integrator_.take_jumps()) {
        require_bounded(circuit);
    }
}

void Stepper::retune(const Circuit& circuit, int device) {
    // A ramp gives the values of the step's end, which must not reach its beginning.
    if (now_.step >= damped_until_ && devices().has_jumps()) {
        const FlushDenormals flush;
        integrator_.meet_jumps(1);
    }
    integrator_.retune(circuit, device);
    tickers_.retune(device);
}

void Stepper::start_filters(const Circuit& circuit, int device) {
    integrator_.devices().set_states(device,
                                     states_with_new_filters(circuit, device, integrator_, now_));
}

void Stepper::install(Triggers triggers) {
    triggers_ = std::move(triggers);
    triggers_.look(now_.step, integrator_.devices(), 0);
}

void Stepper::switched() {
    integrator_.reconfigure();
    disturb();
}

void Stepper::rewire(const Circuit& circuit) {
    if (integrator_.fits(circuit)) {
        integrator_.rediscretise();
    } else {
        switched();
    }
}

void Stepper::close(Circuit& circuit, int switch_index, PhaseSet phases) {
    poles_.remove(switch_index, phases);
    circuit.switches[switch_index].closed |= phases;
    switched();
}

void Stepper::open(Circuit& circuit, int switch_index, PhaseSet phases) {
    poles_.add(switch_index, phases & circuit.switches[switch_index].closed,
               time() + overdue_cycles / circuit.frequency, network());
    if (poles_.open_idle(circuit, time())) switched();
}

void Stepper::require_bounded(const Circuit& circuit) const {
    gridwave::require_bounded(circuit, network(), devices(), time());
}

void Stepper::integrate(const Circuit& circuit, const Instant& end) {
    bool bounded = false;
    const Instant solved{now_.step, now_.fraction - std::exchange(deferred_, 0)};
    if (end - solved < clock().shortest_interval(end.fraction == 0)) {
        deferred_ = end - solved;
    } else if (now_.step < damped_until_) {
        integrator_.damp(circuit, solved, end);
    } else {
        integrator_.prepare(circuit, end - now_);
        bounded = integrator_.step(circuit, end, true);
    }
    // The units' rule needs two evaluations a whole step apart.
    if (end.fraction > 0) disturb();
    now_ = end;
    if (!bounded || now_.step % inspection_interval == 0) require_bounded(circuit);
}

void Stepper::integrate_to_zero(Circuit& circuit, const Instant& end) {
    integrator_.mark(earlier_);
    const Instant begin = now_;
    const std::int64_t damped_until = damped_until_;
    const double deferred = deferred_;
    integrate(circuit, end);
    const double length = end - begin;
    const double to_zero = std::max(length * poles_.find_zero(network()).value_or(1), same_instant);
    if (length - to_zero >= same_instant) {
        integrator_.go_back_to(*earlier_);
        now_ = begin;
        damped_until_ = damped_until;
        deferred_ = deferred;
        integrate(circuit, {begin.step, begin.fraction + to_zero});
    }
    if (poles_.settle(network(), circuit, time())) switched();
    if (poles_.empty()) earlier_.reset();
}

void Stepper::advance(Circuit& circuit, const Instant& end) {
    const FlushDenormals flush;
    while (now_ < end) {
        if (poles_.empty()) {
            integrate(circuit, end);
        } else {
            integrate_to_zero(circuit, end);
        }
        if (now_.fraction > 0) continue;
        if (!meters_.empty()) meters_.sample(network());
        if (!tickers_.empty()) tick(circuit);
        triggers_.look(now_.step, integrator_.devices(), 0);
    }
}

template <class Step>
void Stepper::take_steps(const Circuit& circuit, std::int64_t end, Observer& observer,
                         std::int64_t next_seen, const Step& step) {
    while (now_.step < end) {
        ++now_.step;
        const bool seen = now_.step == next_seen;
        const bool bounded = step(seen || now_.step == end);
        if (!bounded || now_.step % inspection_interval == 0) require_bounded(circuit);
        if (!meters_.empty()) meters_.sample(network());
        if (!tickers_.empty()) tick(circuit);
        if (!triggers_.empty()) {
            triggers_.look(now_.step, integrator_.devices(), 0);
            if (triggers_.crossed()) end = std::min(end, now_.step + 1);
        }
        if (seen) next_seen = observer.observe();
    }
}

void Stepper::cruise(const Circuit& circuit, std::int64_t end, Observer& observer,
                     std::int64_t first_seen) {
    const FlushDenormals flush;
    integrator_.prepare(circuit, 1);
    if (two_threads_ && integrator_.split() && end - now_.step >= least_threaded_steps) {
        SecondThread both;
        take_steps(circuit, end, observer, first_seen,
                   [&](bool observe) { return integrator_.step(circuit, now_, observe, both); });
    } else {
        take_steps(circuit, end, observer, first_seen,
                   [&](bool observe) { return integrator_.step(circuit, now_, observe); });
    }
}

}  // namespace gridwave
