#include "networks/run/timeline.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/case/events.hpp"
#include "networks/run/event_text.hpp"
#include "networks/run/trips.hpp"

namespace gridwave {
namespace {

/// A bypassed filter's state stands still. One that comes back starts from its input as it was
/// before anything else of this instant, so the change is tried alone and then taken back.
void start_bypassed_filter(const Change& change, Assembly& assembly, Stepper& stepper) {
    const Component& component = assembly.components()[change.component];
    const double before = component.values[change.parameter];
    if (!component.type->parameters[change.parameter].bypassable || before > 0) return;
    Assembly::Effect effect;
    assembly.set(change.component, change.parameter, change.value);
    assembly.rewire(change.component, effect);
    for (const int device : effect.devices) stepper.start_filters(assembly.circuit(), device);
    assembly.set(change.component, change.parameter, before);
    assembly.rewire(change.component, effect);
}

}  // namespace

void Timeline::plan(const std::vector<Event>& events, const Clock& clock, const Instant& now) {
    events_.clear();
    for (const Event& event : events) {
        if (clock.instant(event.at) >= now) add(event, clock, now);
    }
}

void Timeline::add(const Event& event, const Clock& clock, const Instant& now) {
    events_.emplace(std::max(clock.instant(event.at), now), event);
}

Instant Timeline::next() const {
    Instant next{std::numeric_limits<std::int64_t>::max()};
    if (!events_.empty()) next = events_.begin()->first;
    if (!crossings_.empty()) next = std::min(next, Instant{crossings_.front().due});
    if (!clearances_.empty()) next = std::min(next, clearances_.begin()->first);
    for (const Ramp& ramp : ramps_) next = std::min(next, ramp.end);
    return next;
}

PhaseSet& Timeline::commanded_poles(int component, const Assembly& assembly) {
    const Component& own = assembly.components()[component];
    const bool was_closed = own.values[own.type->find("closed")] != 0;
    return commanded_.try_emplace(component, was_closed ? all_phases : 0).first->second;
}

void Timeline::switch_poles(const Switching& switching, Assembly& assembly, Stepper& stepper) {
    const auto& [index, close, phases] = switching;
    const Footprint& footprint = assembly.footprint(index);
    const int flag = assembly.components()[index].type->find("closed");
    paused_.erase(index);
    for (int k = 0; close && k < std::ssize(commands_); ++k) {
        const Command& command = commands_[k];
        if (command.component == index && command.action != Command::closes) {
            stepper.triggers().rearm(k);
        }
    }
    PhaseSet& commanded = commanded_poles(index, assembly);
    commanded = switched(commanded, switching);
    assembly.set(index, flag, commanded != 0 ? 1 : 0);
    touched_.push_back(index);
    for (int k = 0; k < footprint.switch_count; ++k) {
        (stepper.*(close ? &Stepper::close : &Stepper::open))(assembly.circuit(),
                                                              footprint.first_switch + k, phases);
    }
}

void Timeline::change(const Change& change, const Event& event, Assembly& assembly,
                      const Stepper& stepper) {
    std::erase_if(ramps_, [&](const Ramp& ramp) {
        return ramp.change.component == change.component &&
               ramp.change.parameter == change.parameter;
    });
    const Instant end = stepper.clock().instant(event.at + change.over);
    const double from = assembly.components()[change.component].values[change.parameter];
    if (end - stepper.now() >= same_instant && std::isfinite(from)) {
        ramps_.push_back({change, from, stepper.now(), end});
    } else {
        assembly.set(change.component, change.parameter, change.value);
        touched_.push_back(change.component);
    }
}

void Timeline::rewire_touched(Assembly& assembly, Stepper& stepper) {
    std::ranges::sort(touched_);
    touched_.erase(std::unique(touched_.begin(), touched_.end()), touched_.end());
    Assembly::Effect effect;
    for (const int component : touched_) assembly.rewire(component, effect);
    touched_.clear();
    for (const int device : effect.devices) stepper.retune(assembly.circuit(), device);
    if (effect.network) stepper.rewire(assembly.circuit());
}

bool Timeline::obey(Assembly& assembly, Stepper& stepper, Findings& findings,
                    std::vector<LoggedEvent>& log) {
    for (const Crossing& crossing : stepper.triggers().take_crossings()) {
        crossings_.push_back(crossing);
    }
    const auto is_due = [&](const Crossing& crossing) {
        return crossing.due <= stepper.now().step;
    };
    for (const Crossing& crossing : crossings_) {
        if (!is_due(crossing)) break;
        const Command& command = commands_[crossing.trigger];
        const int target = command.component;
        const PhaseSet poles = commanded_poles(target, assembly);
        const auto pause = paused_.find(target);
        const bool paused = pause != paused_.end();
        const std::string& name = assembly.components()[target].name;
        const auto by = [&](std::string_view what) {
            return fmt::format("{} {} by {}", name, what,
                               command_cause(command, assembly, stepper));
        };
        const double time = stepper.time();
        const bool close = !crossing.high || command.action == Command::closes;
        if (!crossing.high) {
            if (!paused || pause->second != crossing.trigger) continue;
            log.push_back({time, name + " resumes"});
        } else if (command.action == Command::closes) {
            if (poles == all_phases) continue;
            log.push_back({time, by("is closed")});
        } else if (command.action == Command::pauses) {
            if (poles == 0) continue;
            log.push_back({time, by("is blocked")});
        } else {
            if (poles == 0 && !paused) continue;
            findings.add({Finding::trip, name, time, by("is tripped")});
        }
        stepper.disturb();
        switch_poles({target, close}, assembly, stepper);
        if (command.action == Command::pauses && !close) paused_[target] = crossing.trigger;
    }
    std::erase_if(crossings_, is_due);
    if (touched_.empty()) return false;
    rewire_touched(assembly, stepper);
    return true;
}

void Timeline::act(Assembly& assembly, Stepper& stepper, std::vector<LoggedEvent>& log) {
    const auto due = [&](const Instant& at) { return at - stepper.now() < same_instant; };
    if (!due(next())) return;
    stepper.disturb();
    for (auto next = events_.begin(); next != events_.end() && due(next->first); ++next) {
        if (const auto* change = std::get_if<Change>(&next->second.action)) {
            start_bypassed_filter(*change, assembly, stepper);
        }
    }
    for (const Ramp& ramp : ramps_) {
        if (!due(ramp.end)) continue;
        assembly.set(ramp.change.component, ramp.change.parameter, ramp.change.value);
        touched_.push_back(ramp.change.component);
    }
    std::erase_if(ramps_, [&](const Ramp& ramp) { return due(ramp.end); });
    while (!clearances_.empty() && due(clearances_.begin()->first)) {
        stepper.open(assembly.circuit(), clearances_.extract(clearances_.begin()).mapped(),
                     all_phases);
    }
    std::vector<Event> happened;
    while (!events_.empty() && due(events_.begin()->first)) {
        const Event& event = happened.emplace_back(events_.extract(events_.begin()).mapped());
        if (const auto* switching = std::get_if<Switching>(&event.action)) {
            switch_poles(*switching, assembly, stepper);
        } else if (const auto* fault = std::get_if<Fault>(&event.action)) {
            const int index = assembly.add_fault(*fault, event.where);
            stepper.close(assembly.circuit(), index, fault->phases);
            clearances_.emplace(stepper.clock().instant(event.at + fault->duration), index);
        } else {
            change(std::get<Change>(event.action), event, assembly, stepper);
        }
    }
    rewire_touched(assembly, stepper);
    describe_events(happened, assembly, stepper.time(), log);
    act(assembly, stepper, log);  // a fault may end as it begins
}

void Timeline::ramp_to(const Instant& end, Assembly& assembly, Stepper& stepper) {
    if (!ramping()) return;
    for (const Drive& drive : drives_) {
        assembly.set(drive.component, drive.parameter, drive.value(stepper.clock().seconds(end)));
        touched_.push_back(drive.component);
    }
    for (const Ramp& ramp : ramps_) {
        const double share = (end - ramp.begin) / (ramp.end - ramp.begin);
        assembly.set(ramp.change.component, ramp.change.parameter,
                     std::lerp(ramp.from, ramp.change.value, share));
        touched_.push_back(ramp.change.component);
    }
    rewire_touched(assembly, stepper);
}

}  // namespace gridwave
