#include "networks/case/events.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/case/changes.hpp"
#include "networks/case/faults.hpp"
#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/units.hpp"

namespace gridwave {
namespace {

Switching read_switching(const CaseNames& names, const YamlNode& node, std::string_view owner,
                         bool close) {
    Switching switching{.close = close};
    const YamlNode* name = &node;
    if (node.is_map()) {
        const MapReader keys(node, owner, {"component", "phases"});
        name = &keys.require("component");
        if (const YamlNode* phases = keys.find("phases"))
            switching.phases = read_phases(*phases, owner);
    }
    switching.component = names.component(read_word(*name, owner), name->where, owner);
    const ComponentType& type = *names.source().components[switching.component].type;
    if (type.find("closed") < 0) {
        reject(name->where, owner,
               fmt::format("'{}' is a {}, which cannot be switched; {}", name->text, type.name,
                           type.block ? "set its gain or its limits instead"
                                      : "put a breaker in series with it"));
    }
    return switching;
}

}  // namespace

PhaseSet read_phases(const YamlNode& node, std::string_view owner) {
    std::string letters;
    for (const YamlNode& item : one_or_many(node)) letters += read_word(item, owner);
    PhaseSet phases = 0;
    bool valid = !letters.empty();
    for (const char letter : letters) {
        const std::size_t place = std::string_view("abcABC").find(letter);
        const PhaseSet phase = 1U << (place % 3);
        valid = valid && place != std::string_view::npos && (phases & phase) == 0;
        phases |= phase;
    }
    if (!valid) {
        reject(node.where, owner,
               fmt::format("'phases' cannot be '{}'; write a, b, c, ab, bc, ca or abc",
                           shortened(letters)));
    }
    return phases;
}

std::vector<Event> read_event(const CaseNames& names, const YamlNode& entry) {
    const MapReader keys(entry, "event", {"at", "over", "set", "open", "close", "fault"});
    const Base& base = names.source().base;
    const double at = read_time(keys.require("at"), "event", base);
    const std::string owner = fmt::format("event at {:.9g} s", at);
    const YamlNode* ramp = keys.find("over");
    if (ramp && !keys.find("set")) {
        reject(ramp->key_where(), owner, "'over' is the length of a ramp, so it needs a 'set'");
    }
    const double over = ramp ? read_time(*ramp, owner, base) : 0;

    std::vector<Event> events;
    for (const YamlNode& action : entry.items) {
        if (action.key == "set") {
            for (Change& change : read_changes(names, action, owner, over)) {
                if (ramp && !split_quantity(ramp->text).second.empty())
                    change.stated_over = ramp->text;
                events.push_back({at, change, entry.where});
            }
        } else if (action.key == "fault") {
            for (const YamlNode& item : one_or_many(action)) {
                std::ranges::move(read_fault(names, item, at, owner), std::back_inserter(events));
            }
        } else if (action.key == "open" || action.key == "close") {
            for (const YamlNode& item : one_or_many(action)) {
                events.push_back(
                    {at, read_switching(names, item, owner, action.key == "close"), item.where});
            }
        }
    }
    if (events.empty()) {
        reject(entry.where, owner, "this event does nothing; give it a set, open, close or fault");
    }
    return events;
}

void read_events(const YamlNode& section, const CaseNames& names, Case& result) {
    for (const YamlNode& entry : one_or_many(section)) {
        for (Event& event : read_event(names, entry)) result.events.push_back(std::move(event));
        if (result.events.size() > limits::events) {
            reject(entry.where, "",
                   fmt::format("the events exceed the limit of {}", limits::events));
        }
    }
    std::stable_sort(result.events.begin(), result.events.end(),
                     [](const Event& a, const Event& b) { return a.at < b.at; });
    check_events(result);
}

std::string phase_letters(PhaseSet phases) {
    std::string letters;
    for (int phase = 0; phase < 3; ++phase) {
        if ((phases >> phase & 1U) != 0) letters += "abc"[phase];
    }
    return letters;
}

}  // namespace gridwave
