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

SelfWatch::SelfWatch(const Assembly& assembly, const Stepper& stepper, int bus_count)
    : interval_(steps_between_looks(stepper.clock().step(), assembly.circuit().frequency)),
      next_(interval_),
      islands_(assembly.circuit(), bus_count),
      synchronism_(assembly.circuit(), stepper.units(), islands_),
      overvoltage_(bus_count) {
    for (const Switch& s : assembly.circuit().switches) closed_.push_back(s.closed);
}

void SelfWatch::look(const Assembly& assembly, const Stepper& stepper, Findings& findings) {
    const Scene scene{assembly, stepper, islands_, findings};
    const std::int64_t step = next_;
    next_ = (step / interval_ + 1) * interval_;
    if (step % interval_ != 0) return oscillation_.look_again(scene);
    const double seconds = stepper.clock().seconds({interval_});
    synchronism_.look(scene, seconds);
    overvoltage_.look(scene, seconds);
    if (oscillation_.look(scene)) next_ = step + 2;
}

void SelfWatch::take_in_events(const Assembly& assembly, const Stepper& stepper,
                               Findings& findings) {
    const Scene scene{assembly, stepper, islands_, findings};
    oscillation_.forget();
    const std::vector<Switch>& switches = assembly.circuit().switches;
    closed_.resize(switches.size());
    bool regrouped = false;
    for (std::size_t k = 0; k < switches.size(); ++k) {
        const Switch& s = switches[k];
        if ((std::exchange(closed_[k], s.closed) == 0) == (s.closed == 0)) continue;
        regrouped = regrouped || s.to != ground;
        if (s.closed != 0) (s.to == ground ? look_at_fault : look_at_breaker)(scene, s);
    }
    if (!regrouped) return;
    islands_ = IslandMap(assembly.circuit(), islands_.bus_count());
    synchronism_.regroup(scene);
}

void SelfWatch::look_at_the_end(const Assembly& assembly, const Stepper& stepper,
                                Findings& findings) {
    OvervoltageWatch::look_at_the_end({assembly, stepper, islands_, findings});
}

}  // namespace gridwave
