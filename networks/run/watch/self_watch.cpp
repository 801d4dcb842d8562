#include "networks/run/watch/self_watch.hpp"

#include "networks/run/watch/closings.hpp"

namespace gridwave {
namespace {

/// An odd number of quarter cycles: three, or up to eleven where those would be few steps.
std::int64_t steps_between_looks(double step, double frequency) {
    constexpr double enough_steps = 200, fewest_steps = 3;
    const double quarter = 0.25 / (frequency * step);
    int quarters = 3;
    while (quarters < 11 && quarters * quarter < enough_steps) quarters += 2;
    return std::llround(std::clamp(quarters * quarter, fewest_steps, 1e18));
}

}  // namespace

SelfWatch::SelfWatch(const Run& run)
    : interval_(steps_between_looks(run.stepper.clock().step(), run.assembly.circuit().frequency)),
      next_regular_(interval_),
      islands_(run.assembly.circuit(), static_cast<int>(run.source.buses.size())),
      synchronism_(run.assembly.circuit(), run.stepper.devices(), islands_),
      overvoltage_(islands_.bus_count()),
      overcurrent_(run.assembly),
      wired_ranges_(run.assembly),
      departures_(run.assembly.circuit()) {
    for (const Switch& s : run.assembly.circuit().switches) closed_.push_back(s.closed);
    take_in_case(run);
}

void SelfWatch::plan() {
    next_ = stopped_ ? no_look
                     : std::min({next_regular_, overcurrent_.next(), oscillation_.next(),
                                 spike_.next(), ringing_.next()});
}

void SelfWatch::look(const Run& run) {
    const Scene scene = scene_of(run);
    const auto follow_up = [&](auto&... detectors) {
        ((detectors.next() == next_ ? detectors.look_again(scene) : void()), ...);
    };
    follow_up(overcurrent_, oscillation_, spike_, ringing_);
    if (next_ == next_regular_) {
        next_regular_ += interval_;
        const double seconds = run.stepper.clock().seconds({interval_});
        synchronism_.look(scene, seconds);
        overvoltage_.look(scene, seconds);
        overcurrent_.look(scene);
        wired_ranges_.look(scene);
        departures_.look(scene, seconds);
        oscillation_.look(scene);
    }
    plan();
}

void SelfWatch::take_in_case(const Run& run) {
    ringing_.choose_signals(run.source, run.assembly);
    if (run.stepper.time() == 0 && run.source.settings.start == Start::zero) {
        ringing_.take_in_events(scene_of(run));
    }
    plan();
}

void SelfWatch::take_in_events(const Run& run) {
    const Scene scene = scene_of(run);
    oscillation_.forget();
    spike_.take_in_events(scene);
    ringing_.take_in_events(scene);
    plan();
    const std::vector<Switch>& switches = run.assembly.circuit().switches;
    closed_.resize(switches.size());
    bool regrouped = false;
    for (std::size_t k = 0; k < switches.size(); ++k) {
        const Switch& s = switches[k];
        if ((std::exchange(closed_[k], s.closed) == 0) == (s.closed == 0)) continue;
        regrouped = regrouped || s.to != ground;
        if (s.closed != 0) (s.to == ground ? look_at_fault : look_at_breaker)(scene, s);
    }
    if (!regrouped) return;
    islands_ = IslandMap(run.assembly.circuit(), islands_.bus_count());
    synchronism_.regroup(scene);
}

void SelfWatch::look_at_the_end(const Run& run) {
    wired_ranges_.look(scene_of(run));
    OvervoltageWatch::look_at_the_end(scene_of(run));
    ringing_.look_at_the_end(scene_of(run));
}

}  // namespace gridwave
