#include "networks/case/names.hpp"

#include <fmt/format.h>

#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// What is wrong with a name, or nothing.
std::string flaw_in_name(const std::string& name) {
    if (trim(name).empty()) return "is empty";
    if (name.size() > limits::name_bytes) {
        return fmt::format("is longer than the limit of {} bytes", limits::name_bytes);
    }
    unsigned char before = 0;
    for (const unsigned char c : name) {
        if (c == '.') return "has a dot, which separates the name from the quantity in a signal";
        if (c == '*') return "has a '*', which is the wildcard in signal patterns";
        if (c < 0x20 || c == 0x7F || (before == 0xC2 && c < 0xA0)) return "has a control character";
        before = c;
    }
    return {};
}

}  // namespace

CaseNames::CaseNames(const Case& source) : source_(source) {
    int index = 0;
    for (const Bus& bus : source.buses) owners_.emplace(bus.name, Owner{true, index++});
    index = 0;
    for (const Component& each : source.components)
        owners_.emplace(each.name, Owner{false, index++});
}

void CaseNames::add(const std::string& name, Owner owner, const Location& where) {
    if (const std::string flaw = flaw_in_name(name); !flaw.empty()) {
        reject(where, "",
               fmt::format("the name {} {}; rename it", yaml_quoted(shortened(name)), flaw));
    }
    if (!owners_.emplace(name, owner).second) {
        reject(where, "",
               fmt::format("'{}' names both a bus and a component; rename one of them", name));
    }
}

std::optional<CaseNames::Owner> CaseNames::find(const std::string& name) const {
    const auto found = owners_.find(name);
    return found == owners_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> CaseNames::all(bool buses, bool components) const {
    std::vector<std::string> names;
    if (components) {
        for (const Component& component : source_.components) names.push_back(component.name);
    }
    if (buses) {
        for (const Bus& bus : source_.buses) names.push_back(bus.name);
    }
    return names;
}

int CaseNames::bus(const std::string& name, const Location& where, std::string_view owner) const {
    const auto found = find(name);
    if (found && found->is_bus) return found->index;
    reject(
        where, owner,
        fmt::format(fmt::runtime(found ? "'{}' is a component, not a bus{}" : "unknown bus '{}'{}"),
                    shortened(name), hint(name, all(true, false))));
}

int CaseNames::component(const std::string& name, const Location& where,
                         std::string_view owner) const {
    const auto found = find(name);
    if (found && !found->is_bus) return found->index;
    reject(where, owner,
           fmt::format(fmt::runtime(found ? "'{}' is a bus, not a component{}"
                                          : "unknown component '{}'{}"),
                       shortened(name), hint(name, all(false, true))));
}

CaseNames::Owner CaseNames::either(const std::string& name, const Location& where,
                                   std::string_view owner) const {
    if (const auto found = find(name)) return *found;
    reject(where, owner,
           fmt::format("unknown bus or component '{}'{}", shortened(name),
                       hint(name, all(true, true))));
}

}  // namespace gridwave
