#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

#include "networks/case/events.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/traces.hpp"

namespace gridwave {
namespace {

/// The poles and values of the components that events have touched so far.
class Rehearsal {
public:
    explicit Rehearsal(const Case& source) : source_(source) {}

    void play(const Event& event, const Switching& switching) {
        const Component& component = source_.components[switching.component];
        const bool starts_closed = component.values.at(component.type->find("closed")) != 0;
        PhaseSet& closed =
            poles_.try_emplace(switching.component, starts_closed ? all_phases : 0).first->second;
        const PhaseSet after = switched(closed, switching);
        // A controller may have moved it since.
        const auto has_moved_it = [&](const Command& command) {
            return command.component == switching.component &&
                   (command.action == Command::closes) != switching.close;
        };
        if (after == closed && std::ranges::none_of(source_.commands, has_moved_it)) {
            refuse(event,
                   fmt::format("'{}' is already {}{}, so this event does nothing; remove it, "
                               "or check 'closed' and the earlier events",
                               component.name, switching.close ? "connected" : "open",
                               switching.phases == all_phases ? "" : " on those phases"));
        }
        closed = after;
    }

    void play(const Event& event, const Change& change) {
        const Component& component = source_.components[change.component];
        const Parameter& row = component.type->parameters[change.parameter];
        if (row.key == "frequency" && plays_trace(component)) {
            refuse(event, fmt::format("'{}.frequency' has no effect on a 'trace' once the run has "
                                      "started; remove it",
                                      component.name));
        }
        // A model's check would take a reference beside `dispatch` for a contradiction.
        if (is_dispatched(component, row)) return;
        auto& values = values_.try_emplace(change.component, component.values).first->second;
        const double start = values[change.parameter];
        if (change.over > 0 && !(std::isfinite(start) && std::isfinite(change.value))) {
            refuse(event, fmt::format("'{}.{}' has no value to ramp from or to; give it one in the "
                                      "component, or remove 'over'",
                                      component.name, row.key));
        }
        values[change.parameter] = change.value;
        unchecked_.push_back(change.component);
    }

    /// Faults with one path are behind one reactance, so they would not be two in parallel.
    void play(const Event& event, const Fault& fault) {
        if (!fault.reactive() || event.at >= source_.settings.stop) return;
        std::vector<const Event*>& earlier = faults_[fault.path];
        for (const Event* other : earlier) {
            const auto& rival = std::get<Fault>(other->action);
            if (other->at + rival.duration <= event.at * (1 + 1e-14)) continue;
            if ((rival.phases & fault.phases) == 0 && fault.x_ground == 0) continue;
            refuse(event, fmt::format("the fault at {:.9g} s is still on, behind the same "
                                      "reactance; give each a 'name' of its own to have both",
                                      other->at));
        }
        earlier.push_back(&event);
    }

    void check_values(const Event& event) {
        for (const int index : unchecked_) {
            const Component& component = source_.components[index];
            if (!component.type->check) continue;
            if (const auto problem = component.type->check(values_.at(index))) {
                refuse(event, component.name + ": " + problem->message);
            }
        }
        unchecked_.clear();
    }

private:
    [[noreturn]] static void refuse(const Event& event, const std::string& message) {
        reject(event.where, fmt::format("event at {:.9g} s", event.at), message);
    }

    const Case& source_;
    std::unordered_map<int, PhaseSet> poles_;
    std::unordered_map<int, std::vector<double>> values_;
    std::unordered_map<int, std::vector<const Event*>> faults_;  ///< by path
    std::vector<int> unchecked_;
};

}  // namespace

bool in_one_set(const Event& a, const Event& b) {
    return std::holds_alternative<Change>(a.action) && std::holds_alternative<Change>(b.action) &&
           a.at == b.at && a.where.file == b.where.file && a.where.line == b.where.line &&
           a.where.column == b.where.column;
}

void check_events(const Case& source) {
    Rehearsal rehearsal(source);
    const std::vector<Event>& events = source.events;
    for (std::size_t k = 0; k < events.size(); ++k) {
        const Event& event = events[k];
        std::visit([&](const auto& action) { rehearsal.play(event, action); }, event.action);
        if (k + 1 == events.size() || !in_one_set(event, events[k + 1]))
            rehearsal.check_values(event);
    }
}

}  // namespace gridwave
