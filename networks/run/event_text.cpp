#include "networks/run/event_text.hpp"

#include <fmt/core.h>

#include "networks/case/events.hpp"
#include "networks/case/parameters.hpp"

namespace gridwave {
namespace {

const std::string& node_name(const Plant& plant, int node) {
    return plant.circuit().owners[plant.circuit().node_owners[node]].name;
}

std::string assignment(const Change& change, const Plant& plant) {
    const Component& component = plant.components()[change.component];
    const Parameter& parameter = component.type->parameters[change.parameter];
    return fmt::format("{}.{} = {}", component.name, parameter.key,
                       value_text(parameter, change.value));
}

std::string event_text(const Event& event, const Plant& plant) {
    if (const auto* change = std::get_if<Change>(&event.action)) {
        const std::string verb =
            change->over > 0 ? fmt::format("ramp over {:g} s to", change->over) : "set";
        return verb + " " + assignment(*change, plant);
    }
    if (const auto* fault = std::get_if<Fault>(&event.action)) {
        return fmt::format("fault {}{} at {}", phase_letters(fault->phases),
                           fault->ground ? "-g" : "", node_name(plant, fault->bus));
    }
    const auto& [component, close, phases] = std::get<Switching>(event.action);
    return fmt::format("{} {}{}", close ? "close" : "open", plant.components()[component].name,
                       phases == all_phases ? "" : ", phases " + phase_letters(phases));
}

}  // namespace

void describe_events(std::span<const Event> events, const Plant& plant, double time,
                     std::vector<LoggedEvent>& log) {
    for (std::size_t k = 0; k < events.size(); ++k) {
        if (k > 0 && in_one_set(events[k - 1], events[k])) {
            log.back().text += ", " + assignment(std::get<Change>(events[k].action), plant);
        } else {
            log.push_back({time, event_text(events[k], plant)});
        }
    }
}

LoggedEvent describe_pole(const PoleReport& report, const Plant& plant) {
    const Switch& s = plant.circuit().switches[report.switch_index];
    std::string pole =
        fmt::format("pole {} of {}", "abc"[report.phase], plant.circuit().owners[s.owner].name);
    if (s.to != ground && plant.footprint(s.owner).switch_count > 1) {
        pole += " at " + node_name(plant, s.from);
    }
    if (report.opened) return {report.time, pole + " opens"};
    return {report.time, pole + " has met no current zero, and stays closed until one comes", true};
}

}  // namespace gridwave
