#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "components/component.hpp"
#include "engine/circuit.hpp"

namespace gridwave {

class Libraries;

struct Bus {
    std::string name;
    double voltage = 0;      ///< base, V line-to-line RMS
    Location where;          ///< where it is first named
    bool on_a_line = false;  ///< a fault along a line has made it
};

enum class Start { steady, zero };

struct Settings {
    double step = 50e-6;
    double stop = 1;
    Start start = Start::steady;
    double run_up = 0;  ///< seconds that are run before t = 0, unrecorded
    /// `solver: general` solves all three phases with KLU at every step, as a cross-check.
    bool general_solver = false;
    /// `threads`: 0 lets the size of the network decide.
    int threads = 0;
};

/// `open: name`, `close: name`, or `open: {component: name, phases: a}`.
struct Switching {
    int component = 0;
    bool close = false;
    PhaseSet phases = all_phases;
};

/// One entry of `set:`. It is a linear ramp from the value of the moment if `over` is positive.
struct Change {
    int component = 0;
    int parameter = 0;
    double value = 0;
    double over = 0;
    std::string stated;  ///< for the log: the case's own words, if they have a unit
    std::string stated_over;
};

struct Fault {
    int bus = 0;
    PhaseSet phases = all_phases;
    bool ground = true;
    double r = 0;  ///< pu on the case's base
    double r_ground = 0;
    double duration = unbounded;
    double x = 0;
    double x_ground = 0;
    int line = -1;        ///< if `bus` is a point along one
    double position = 0;  ///< of that point
    int path = -1;        ///< the component through which it draws its current, if it needs one

    [[nodiscard]] bool reactive() const { return x > 0 || x_ground > 0; }
};

struct Event {
    double at = 0;
    std::variant<Switching, Change, Fault> action;
    Location where;
};

/// An output of a controller that works a component's breaker. It is high above one half.
struct Command {
    enum Action {
        opens,   ///< and holds it open while it is high
        closes,  ///< once, as it goes high
        pauses,  ///< opens it, and closes it again as it falls, unless another has switched it
    };

    Action action = opens;
    SignalName from;
    int component = 0;
};

/// `plant:`, which lets other cases place this one.
struct PlantSection {
    int bus = 0;
    double rating = 1;  ///< pu of the base power
};

struct Record {
    std::int64_t every = 1;           ///< steps
    std::vector<SignalName> signals;  ///< patterns expanded, and each signal once
};

/// The unit in which the case gives a value, so that a message can answer in it.
struct WrittenUnit {
    std::string symbol;  ///< empty for a bare number
    double size = 1;     ///< in the stored form
};

/// From `from` to `to`, the signal must stay between `min` and `max`.
struct Expectation {
    SignalName signal;
    double from = 0;
    double to = 0;
    double min = -unbounded;
    double max = unbounded;
    Location where;
    WrittenUnit min_unit, max_unit, time_unit{"s"};

    /// By more than the round-off in a time with a unit.
    [[nodiscard]] bool begins_after(double time) const { return from > time * (1 + 1e-14); }
};

/// A type of controller that the case defines by its equations.
struct UserModel {
    std::shared_ptr<const ComponentType> type;
    std::string yaml;  ///< its entry under `models`
    std::vector<std::string> warnings;
};

/// A case that has passed every check that needs no solution. All values are in the stored form
/// that `Kind` describes.
struct Case {
    std::string file;
    std::vector<std::string> included;     ///< the other files that it was read from
    std::shared_ptr<Libraries> libraries;  ///< as in its Document
    std::string title;
    Base base;
    Settings settings;
    std::vector<UserModel> models;
    std::vector<Bus> buses;
    std::vector<Component> components;
    std::vector<Command> commands;  ///< by controller, and then by action
    std::optional<PlantSection> plant;
    std::vector<Event> events;  ///< by time, and in the file's order at equal times
    Record record;
    std::vector<Expectation> expectations;
    std::vector<std::string> file_warnings;  ///< those that need more than its values

    [[nodiscard]] std::string name_of(const SignalName& signal) const {
        const auto owner = static_cast<std::size_t>(signal.owner);
        return (signal.of_bus ? buses[owner].name : components[owner].name) + "." + signal.quantity;
    }
};

}  // namespace gridwave
