#include "networks/run/watch/spike.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave {
namespace {

/// A spike stands this far (pu) above the voltage both before it and `spike_seconds` later.
constexpr double least_spike = 0.2, spike_seconds = 1e-3;

}  // namespace

void SpikeWatch::take_in_events(const Scene& scene) {
    if (next_ != no_look) return;
    const double time = scene.stepper.time(), slack = 1e-3 * scene.stepper.clock().step();
    const std::vector<Event>& events = scene.source.events;
    for (auto event = std::ranges::lower_bound(events, time - slack, {}, &Event::at);
         event != events.end() && event->at < time + slack; ++event) {
        const auto* change = std::get_if<Change>(&event->action);
        if (change == nullptr || change->over > 0) continue;
        if (scene.assembly.footprint(change->component).generates) continue;
        if (scene.assembly.components()[change->component].type->block) continue;
        change_ = *change;
        time_ = time;
        next_ = scene.step() + 1;
        before_.resize(scene.islands.bus_count());
        for (int bus = 0; bus < std::ssize(before_); ++bus) before_[bus] = scene.voltage(bus);
        return;
    }
}

void SpikeWatch::look_again(const Scene& scene) {
    next_ = no_look;
    if (bus_ < 0) {
        spike_ = 0;
        for (int bus = 0; bus < std::ssize(before_); ++bus) {
            const double voltage = abs(scene.voltage(bus));
            if (voltage < std::max(spike_, max(abs(before_[bus]), 1.0) + least_spike)) continue;
            spike_ = voltage;
            bus_ = bus;
            next_ = scene.step() + 1 + std::llround(spike_seconds / scene.stepper.clock().step());
        }
        return;
    }
    const int bus = std::exchange(bus_, -1);
    if (spike_ < abs(scene.voltage(bus)) + least_spike) return;
    const Component& component = scene.assembly.components()[change_.component];
    scene.findings.add(
        {Finding::interrupted_current, component.name, time_,
         fmt::format("setting {}.{} as a step interrupts an inductor's current, so bus {} spikes "
                     "to {:.3g} pu, and higher at a shorter step; ramp it with 'over', or split "
                     "the component and 'open' one part, which waits for a current zero",
                     component.name, component.type->parameters[change_.parameter].key,
                     scene.node_name(bus), spike_)});
}

}  // namespace gridwave
