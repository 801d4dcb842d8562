#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "components/parameter.hpp"
#include "engine/block_type.hpp"

namespace gridwave {

class Wiring;

/// Values that one choice stands for. Keys that the case states win over them.
struct Preset {
    std::string_view key;
    /// The word that selects it. If empty, `key` lists keys or groups, separated by spaces, and
    /// the preset applies unless the case states them all.
    std::string_view choice;
    std::vector<std::pair<std::string_view, double>> values;
};

/// A combination of values that a model cannot take.
struct Problem {
    std::string_view key;  ///< the key or group to point at
    std::string message;   ///< the cause and the remedy
};

/// A recordable quantity or a state.
struct Quantity {
    std::string_view name;
    std::string_view unit;
    std::string_view meaning;
    StateRole role = StateRole::settles;
};

/// Everything that the program knows of a kind of device.
struct ComponentType {
    std::string_view name;
    std::string_view summary;
    /// The first bus in the table gives the base voltage for values with units. A type with the
    /// flag `closed` takes `open` and `close` events.
    std::vector<Parameter> parameters;
    std::vector<Preset> presets;
    /// What `name.*` records.
    std::vector<Quantity> signals;
    /// Further signals and the states, recorded when named. Numeric parameters can be too.
    std::vector<Quantity> details;
    /// Optional: whether a component with these values is without one of the `details`.
    std::function<bool(std::span<const double> values, std::string_view detail)> lacks;
    std::function<std::optional<Problem>(std::span<const double> values)> check;
    /// Like `check`, for a stated dispatch. An event may move a limit past that.
    std::optional<Problem> (*check_start)(std::span<const double> values) = nullptr;
    /// Of a unit: the rows of the active and the reactive reference that a dispatch adjusts, or -1.
    std::array<int, 2> (*references)(std::span<const double> values) = nullptr;
    /// What is legal but probably not meant: in the values at the start or, if `changed` names a
    /// key, in an event that sets it.
    std::optional<Problem> (*doubt)(std::span<const double> values,
                                    std::string_view changed) = nullptr;
    std::function<void(std::span<const double> values, Wiring& wiring)> wire;
    /// For a load with a dispatch: fixes its impedance, given the solved voltage and frequency
    /// (pu).
    void (*adopt)(std::span<double> values, double voltage, double speed) = nullptr;
    /// The keys that the values of its record in a DYR file stand for; see `DyrOrder`.
    std::string_view dyr;
    /// Of a machine: the keys that take a type of controller. See machines/slots.hpp.
    std::vector<std::string_view> slots;
    /// Of a controller in a slot: whether it uses an input with these values. By default it does.
    bool (*reads)(std::span<const double> values, std::string_view input) = nullptr;
    /// Other names for some keys, each before the key itself.
    std::vector<std::pair<std::string_view, std::string_view>> aliases;
    std::shared_ptr<const BlockType> block;  ///< if it is a controller
    /// In a type that is made as a case is read: whatever holds the text of its views.
    std::shared_ptr<const void> storage;

    /// The index of a parameter, or -1.
    [[nodiscard]] int find(std::string_view key) const {
        for (std::size_t k = 0; k < parameters.size(); ++k) {
            if (parameters[k].key == key) return static_cast<int>(k);
        }
        for (const auto& [alias, meant] : aliases) {
            if (alias == key) return find(meant);
        }
        return -1;
    }
    /// Whether it is a unit or a controller, and so has equations of its own.
    [[nodiscard]] bool is_device() const {
        return block || std::ranges::any_of(parameters, &Parameter::wirable);
    }
};

/// One quantity of a bus or a component.
struct SignalName {
    bool of_bus = false;
    int owner = 0;         ///< index into the buses or the components
    std::string quantity;  ///< a signal, a detail, a meter or a numeric parameter's key

    bool operator==(const SignalName&) const = default;
};

/// A signal that takes over one of a component's keys, or is added to it.
struct Connection {
    SignalName from;
    int parameter = 0;
    double scale = 1;
    bool adds = false;
    Location where;
    bool implied = false;  ///< by other keys, so that a case does not state it
};

/// A bus part of the way along a line.
struct LinePoint {
    double position = 0;  ///< as a share of the line, from its `from` end
    int bus = 0;
};

using NumberList = std::shared_ptr<const std::vector<double>>;

struct Component {
    std::string name;
    const ComponentType* type = nullptr;
    std::vector<double> values;  ///< one for each of the type's parameters
    Location where;
    /// Keeps a `type` alive that is not in the catalogue. A run may outlive its case.
    std::shared_ptr<const ComponentType> own_type;
    std::vector<Connection> connections;  ///< those that end at it
    std::map<int, NumberList> lists;      ///< by parameter
    std::vector<LinePoint> points;        ///< of a line, in order: where faults will strike it
    int host = -1;                        ///< the machine whose slot it is in
    std::vector<int> parts;               ///< the components in its slots
    std::vector<int> members;             ///< the components that its list names

    [[nodiscard]] bool is_wired(int parameter) const {
        return std::ranges::count(connections, parameter, &Connection::parameter) > 0;
    }
    /// The connection that takes a key over, or null.
    [[nodiscard]] const Connection* setter(int parameter) const {
        for (const Connection& connection : connections) {
            if (connection.parameter == parameter && !connection.adds) return &connection;
        }
        return nullptr;
    }
};

/// The per-unit base of a case.
struct Base {
    double power = 1e6;     ///< VA, three-phase
    double voltage = 10e3;  ///< V, line-to-line RMS
    double frequency = 60;  ///< Hz
    double length = 0;      ///< km, of a component that has one
};

/// Every type of component, in the order of the manual.
std::span<const ComponentType> component_types();

/// What a fault event adds to the network if it has a name or a reactance. No case names this type.
const ComponentType& fault_path_type();

/// The signals of a bus.
std::span<const Quantity> bus_signals();

}  // namespace gridwave
