#include "engine/stepping/stepper.hpp"

#include "engine/stepping/denormals.hpp"
#include "engine/stepping/divergence.hpp"
#include "engine/stepping/gang.hpp"
#include "engine/stepping/second_thread.hpp"

namespace gridwave {
namespace {

/// Steps between looks at every value. Units' voltages are watched at each step.
constexpr std::int64_t inspection_interval = 2048;
/// A pole that has met no current zero in this many cycles draws a warning.
constexpr double overdue_cycles = 3;
/// Starting a thread pays from this many steps on.
constexpr std::int64_t least_threaded_steps = 8;

}  // namespace

Stepper::Stepper(const Circuit& circuit, const StepperOptions& options, const Equilibrium* start)
    : integrator_(circuit, {options.step, circuit.frequency}, options.general_solver),
      two_threads_((options.threads == 0 ? usable_cores() : options.threads) > 1) {
    const FlushDenormals flush;
    if (start != nullptr) {
        integrator_.start_steady(circuit, *start);
    } else {
        integrator_.start_from_zero(circuit);
        disturb();
    }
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
    gridwave::require_bounded(circuit, network(), units(), time());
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
    earlier_ = integrator_;
    const Instant begin = now_;
    const std::int64_t damped_until = damped_until_;
    const double deferred = deferred_;
    integrate(circuit, end);
    const double length = end - begin;
    const double to_zero = std::max(length * poles_.find_zero(network()).value_or(1), same_instant);
    if (length - to_zero >= same_instant) {
        integrator_ = *earlier_;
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
        if (now_.fraction == 0 && !meters_.empty()) meters_.sample(network());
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

bool Stepper::can_join_a_gang() const { return can_cruise() && Gang::admits(integrator_); }

bool Stepper::can_cruise_with(const Stepper& other) const {
    return Gang::alike(integrator_, other.integrator_);
}

void Stepper::cruise_together(std::span<Cruiser> cruisers, std::int64_t steps) {
    const FlushDenormals flush;
    std::vector<Integrator*> members;
    for (const Cruiser& cruiser : cruisers) members.push_back(&cruiser.stepper->integrator_);
    Gang gang(*cruisers[0].circuit, std::move(members));
    const auto count = static_cast<int>(cruisers.size());
    alignas(64) std::array<double, most_lanes> phases{};
    using Sight = Gang::Sight;
    const bool metered = std::ranges::any_of(
        cruisers, [](const Cruiser& cruiser) { return !cruiser.stepper->meters_.empty(); });
    std::array<Sight, most_lanes> sights{};
    for (std::int64_t taken = 1; taken <= steps; ++taken) {
        Sight widest = taken == steps ? Sight::all : Sight::none;
        unsigned inspected = 0;
        for (int lane = 0; lane < count; ++lane) {
            const Cruiser& cruiser = cruisers[lane];
            const std::int64_t step = ++cruiser.stepper->now_.step;
            phases[lane] = cruiser.stepper->clock().phase({step});
            inspected |= step % inspection_interval == 0 ? 1U << lane : 0;
            sights[lane] = Sight::none;
            if (step != cruiser.next_seen) continue;
            sights[lane] = cruiser.observer->only_glances() ? Sight::glance : Sight::all;
            widest = std::max(widest, sights[lane]);
        }
        inspected |= gang.step(phases.data(), widest);
        for (int lane = 0; metered && lane < count; ++lane) {
            Stepper& stepper = *cruisers[lane].stepper;
            if (stepper.meters_.empty()) continue;
            gang.hand_back_network(lane, stepper.meters_.reads_currents());
            stepper.meters_.sample(stepper.network());
        }
        for (int lane = 0; lane < count && (widest != Sight::none || inspected != 0); ++lane) {
            Cruiser& cruiser = cruisers[lane];
            const bool is_inspected = (inspected >> lane & 1U) != 0;
            if (sights[lane] == Sight::none && !is_inspected) continue;
            gang.hand_back(lane, is_inspected ? Sight::all : sights[lane]);
            try {
                if (is_inspected) cruiser.stepper->require_bounded(*cruiser.circuit);
                if (sights[lane] != Sight::none) cruiser.next_seen = cruiser.observer->observe();
            } catch (const Error&) {
                *cruiser.error = std::current_exception();
                steps = taken;
            }
        }
    }
    for (int lane = 0; lane < count; ++lane) gang.hand_back(lane, Sight::all);
}

}  // namespace gridwave
