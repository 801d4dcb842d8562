#include "networks/run/event_text.hpp"

#include <fmt/format.h>

#include "networks/case/events.hpp"
#include "networks/case/parameters.hpp"

namespace gridwave {
namespace {

const std::string& node_name(const Assembly& assembly, int node) {
    return assembly.circuit().owners[assembly.circuit().node_owners[node]].name;
}

std::string assignment(const Change& change, const Assembly& assembly) {
    const Component& component = assembly.components()[change.component];
    const Parameter& parameter = component.type->parameters[change.parameter];
    const std::string value = is_numeric(parameter.kind) ? fmt::format("{:.9g}", change.value)
                                                         : value_text(parameter, change.value);
    return fmt::format("{}.{} = {}", component.name, parameter.key,
                       change.stated.empty() ? value : change.stated);
}

std::string event_text(const Event& event, const Assembly& assembly) {
    if (const auto* change = std::get_if<Change>(&event.action)) {
        const std::string over =
            change->stated_over.empty() ? fmt::format("{:g} s", change->over) : change->stated_over;
        const std::string verb = change->over > 0 ? "ramp over " + over + " to" : "set";
        return verb + " " + assignment(*change, assembly);
    }
    if (const auto* fault = std::get_if<Fault>(&event.action)) {
        return fmt::format("fault {}{} at {}", phase_letters(fault->phases),
                           fault->ground ? "-g" : "", node_name(assembly, fault->bus));
    }
    const auto& [component, close, phases] = std::get<Switching>(event.action);
    return fmt::format("{} {}{}", close ? "close" : "open", assembly.components()[component].name,
                       phases == all_phases ? "" : ", phases " + phase_letters(phases));
}

}  // namespace

void describe_events(std::span<const Event> events, const Assembly& assembly, double time,
                     std::vector<LoggedEvent>& log) {
    for (std::size_t k = 0; k < events.size(); ++k) {
        if (k > 0 && in_one_set(events[k - 1], events[k])) {
            log.back().text += ", " + assignment(std::get<Change>(events[k].action), assembly);
        } else {
            log.push_back({time, event_text(events[k], assembly)});
        }
    }
}

LoggedEvent describe_pole(const PoleReport& report, const Assembly& assembly) {
    const Switch& s = assembly.circuit().switches[report.switch_index];
    std::string pole =
        fmt::format("pole {} of {}", "abc"[report.phase], assembly.circuit().owners[s.owner].name);
    if (s.to != ground && assembly.footprint(s.owner).switch_count > 1) {
        pole += " at " + node_name(assembly, s.from);
    }
    if (report.opened) return {report.time, pole + " opens"};
    return {report.time, pole + " has had no current zero, and stays closed until one comes", true};
}

}  // namespace gridwave
