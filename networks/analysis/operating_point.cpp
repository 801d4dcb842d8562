#include "networks/analysis/operating_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "networks/case/events.hpp"
#include "networks/case/load.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/traces.hpp"
#include "networks/run/start_knees.hpp"

namespace gridwave {
namespace {

/// Plays a case's events on its values alone.
class Replay {
public:
    Replay(Case& target, double until) : target_(target), until_(until) {}

    void play(const Event& event, const Change& change) {
        double& value = target_.components[change.component].values[change.parameter];
        const std::pair key{change.component, change.parameter};
        const auto earlier = ramps_.find(key);
        const double from = earlier == ramps_.end() ? value : earlier->second.at(event.at);
        value = (ramps_[key] = {event.at, change.over, from, change.value}).at(until_);
    }

    void play(const Event& event, const Switching& switching) {
        Component& component = target_.components[switching.component];
        double& closed = component.values[component.type->find("closed")];
        Poles& poles = poles_.try_emplace(switching.component, Poles{closed != 0 ? all_phases : 0})
                           .first->second;
        poles = {switched(poles.closed, switching), event.where};
        closed = poles.closed != 0 ? 1 : 0;
    }

    void play(const Event& event, const Fault& fault) {
        if (event.at + fault.duration <= until_) return;
        const std::string bus = target_.buses[fault.bus].name;
        if (fault.phases != all_phases) refuse(event.where, "the fault at '" + bus + "'");
        if (fault.r == 0 && fault.x == 0) {
            throw InputError(event.where,
                             fmt::format("at {:g} s the bolted fault at '{}' leaves no voltage to "
                                         "linearise about; give it 'r', or choose another time",
                                         until_, bus));
        }
        add_component(target_, "the fault at " + bus, "load",
                      {{"bus", fault.bus}, {"r", fault.r}, {"x", fault.x}});
    }

    void require_balance() const {
        for (const auto& [component, poles] : poles_) {
            if (poles.closed == 0 || poles.closed == all_phases) continue;
            refuse(poles.where,
                   "'" + target_.components[component].name + "', which is partly open,");
        }
    }

private:
    struct Ramp {
        double begin, over, from, to;
        [[nodiscard]] double at(double time) const {
            return time >= begin + over ? to : std::lerp(from, to, (time - begin) / over);
        }
    };
    struct Poles {
        PhaseSet closed = 0;
        Location where;
    };

    [[noreturn]] void refuse(const Location& where, const std::string& cause) const {
        throw InputError(where,
                         fmt::format("at {:g} s {} makes the system unbalanced, and "
                                     "small-signal analysis needs balance; choose another time",
                                     until_, cause));
    }

    Case& target_;
    double until_;
    std::map<std::pair<int, int>, Ramp> ramps_;
    std::map<int, Poles> poles_;
};

void overrule(Case& target, const std::vector<Change>& changes) {
    for (const Change& change : changes) {
        target.components[change.component].values[change.parameter] = change.value;
    }
    for (const Change& change : changes) {
        const Component& component = target.components[change.component];
        if (component.type->check == nullptr) continue;
        if (const auto problem = component.type->check(component.values)) {
            throw InputError(component.where, component.name + ": " + problem->message);
        }
    }
}

void require_sinusoids(const Case& source) {
    for (const Component& component : source.components) {
        if (!plays_trace(component) && !is_distorted(component)) continue;
        std::string remedy;
        for (const std::string_view key : {"negative", "harmonics", "trace"}) {
            if (component.values[component.type->find(key)] != 0)
                remedy += fmt::format(" --set {}.{}=null", component.name, key);
        }
        throw InputError(component.where,
                         fmt::format("{}: small-signal analysis needs a balanced sinusoid; remove "
                                     "the rest of its voltage, as with{}",
                                     component.name, remedy));
    }
}

/// `near`, if there is one, is a second place to start the search from.
OperatingPoint settled(Case standing, std::optional<Equilibrium> near = {}) {
    Assembly assembly(standing);
    require_sinusoids(standing);
    try {
        Equilibrium point = assembly.settle(0);
        return {std::move(standing), std::move(assembly), std::move(point)};
    } catch (const SolveError& failure) {
        assembly = Assembly(standing);
        if (!near || near->voltages.size() != assembly.circuit().node_owners.size()) throw;
        try {
            refine_equilibrium(assembly.circuit(), *near, 0);
        } catch (const SolveError&) {
            throw SolveError(failure);
        }
        return {std::move(standing), std::move(assembly), std::move(*near)};
    }
}

OperatingPoint settled_at(const Case& source, std::optional<double> at,
                          const std::vector<Change>& changes) {
    Case standing = source;
    standing.events.clear();
    standing.expectations.clear();
    standing.settings.start = Start::steady;
    standing.settings.run_up = 0;
    const bool after_events = at && !source.events.empty() && source.events.front().at <= *at;
    const bool after_dispatch = std::ranges::any_of(changes, [&](const Change& change) {
        const Component& component = source.components[change.component];
        const BlockType* block = component.type->block.get();
        if (block == nullptr)
            return is_dispatched(component, component.type->parameters[change.parameter]);
        return std::ranges::count(block->matches, change.parameter, &Match::constant) > 0 ||
               change.parameter == block->active_reference ||
               change.parameter == block->reactive_reference;
    });
    if (!after_events && !after_dispatch) {
        overrule(standing, changes);
        return settled(std::move(standing));
    }

    // As in a run, the references come from the start.
    std::optional<Equilibrium> start;
    if (Assembly assembly(standing);
        source.settings.start == Start::steady || assembly.has_dispatch()) {
        start = assembly.settle(0);
        standing = solved_case(standing, assembly);
    }
    if (after_events) {
        Replay replay(standing, *at);
        for (const Event& event : source.events) {
            if (event.at > *at) break;
            std::visit([&](const auto& action) { replay.play(event, action); }, event.action);
        }
        replay.require_balance();
    }
    overrule(standing, changes);
    return settled(std::move(standing), std::move(start));
}

}  // namespace

OperatingPoint operating_point(const Case& source, std::optional<double> at,
                               const std::vector<Change>& changes) {
    if (at) *at *= 1 + 1e-14;  // so that 0.3 s includes an event at 300 ms, however each is rounded
    try {
        OperatingPoint found = settled_at(source, at, changes);
        const std::vector<Finding> beyond = knees_at_start(found.assembly.circuit(), found.point);
        if (beyond.empty()) return found;
        throw InputError(Location::in(source.file),
                         beyond[0].text +
                             ", where it has no linear model; lower the voltage, or "
                             "judge stability by a run");
    } catch (const SolveError& error) {
        // A start from zero is a remedy for a run only.
        throw SolveError(error.cause() +
                         (source.events.empty() ? "" : ". Fix that, or analyse another time"));
    }
}

Case solved_case(const Case& source, const Assembly& assembly) {
    Case solved = source;
    solved.components = assembly.components();
    // One that follows "the only source" keeps to it when another is added.
    for (int index = 0; index < std::ssize(solved.components); ++index) {
        Component& component = solved.components[index];
        const int followed = assembly.footprint(index).follows.component;
        for (std::size_t k = 0; k < component.values.size() && followed >= 0; ++k) {
            if (component.type->parameters[k].kind == Kind::component)
                component.values[k] = followed;
        }
    }
    return solved;
}

void add_component(Case& target, const std::string& name, std::string_view type,
                   std::initializer_list<std::pair<std::string_view, double>> values) {
    Component component{name, &component_type(type), {}, Location::in(target.file)};
    for (const Parameter& row : component.type->parameters)
        component.values.push_back(row.fallback);
    for (const auto& [key, value] : values) component.values.at(component.type->find(key)) = value;
    target.components.push_back(std::move(component));
}

}  // namespace gridwave
