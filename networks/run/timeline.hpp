#pragma once

#include <functional>
#include <map>

#include "engine/stepping/stepper.hpp"
#include "networks/run/assembly.hpp"
#include "networks/run/findings.hpp"

namespace gridwave {

/// A parameter that follows a smooth function of time.
struct Drive {
    int component = 0;
    int parameter = 0;
    std::function<double(double seconds)> value;
};

/// The events that lie ahead of a run, and the ramps and faults that are under way.
class Timeline {
public:
    explicit Timeline(std::vector<Command> commands) : commands_(std::move(commands)) {}

    /// Replaces the events ahead by those of `events` that are not before `now`.
    void plan(const std::vector<Event>& events, const Clock& clock, const Instant& now);
    /// Adds an event after those at the same instant. One in the past happens now.
    void add(const Event& event, const Clock& clock, const Instant& now);
    void add(Drive drive) { drives_.push_back(std::move(drive)); }

    /// When something next happens.
    [[nodiscard]] Instant next() const;
    [[nodiscard]] bool ramping() const { return !ramps_.empty() || !drives_.empty(); }

    /// Takes the controllers' commands from the stepper, and carries out those that are due.
    /// Returns whether a breaker has moved.
    bool obey(Assembly& assembly, Stepper& stepper, Findings& findings,
              std::vector<LoggedEvent>& log);
    /// Carries out all that is due at the stepper's present instant.
    void act(Assembly& assembly, Stepper& stepper, std::vector<LoggedEvent>& log);
    /// Gives ramping parameters their values at the end of the coming interval.
    void ramp_to(const Instant& end, Assembly& assembly, Stepper& stepper);

private:
    struct Ramp {
        Change change;
        double from = 0;
        Instant begin, end;
    };

    PhaseSet& commanded_poles(int component, const Assembly& assembly);
    void switch_poles(const Switching& switching, Assembly& assembly, Stepper& stepper);
    void change(const Change& change, const Event& event, Assembly& assembly,
                const Stepper& stepper);
    void rewire_touched(Assembly& assembly, Stepper& stepper);

    std::vector<Command> commands_;
    std::vector<Crossing> crossings_;  ///< of the commands' outputs, by time
    std::map<int, int> paused_;        ///< by component: the command that will close it again
    std::multimap<Instant, Event> events_;
    std::multimap<Instant, int> clearances_;  ///< of faults' switches
    std::vector<Ramp> ramps_;
    std::vector<Drive> drives_;
    std::map<int, PhaseSet> commanded_;  ///< by component: the poles that are to be closed
    std::vector<int> touched_;           ///< components whose values are ahead of the circuit
};

}  // namespace gridwave
