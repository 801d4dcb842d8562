#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "networks/case/load.hpp"
#include "networks/case/parameters.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// Of each kind. It also bounds the search for near names in a large case.
constexpr std::size_t most_warnings = 20;

std::vector<int> terminals_at_buses(const Case& source) {
    std::vector<int> counts(source.buses.size());
    for (const Component& component : source.components) {
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            if (component.type->parameters[k].kind == Kind::bus && given(component.values[k])) {
                ++counts[static_cast<std::size_t>(component.values[k])];
            }
        }
    }
    return counts;
}

/// Buses b17 and b18 are numbered, not misspelt.
std::string without_digits(std::string name) {
    std::erase_if(name, is_digit);
    return name;
}

void warn_of_lone_buses(const Case& source, std::vector<std::string>& warnings) {
    const std::vector<int> terminals = terminals_at_buses(source);
    std::unordered_map<std::string, int> family_sizes;
    for (const Bus& bus : source.buses) ++family_sizes[without_digits(bus.name)];
    std::size_t searches = 0;
    for (std::size_t k = 0; k < source.buses.size() && searches < most_warnings; ++k) {
        const Bus& bus = source.buses[k];
        if (terminals[k] > 1 || (terminals[k] == 1 && family_sizes[without_digits(bus.name)] > 1))
            continue;
        ++searches;
        std::vector<std::string> others;
        for (const Bus& other : source.buses) {
            if (&other != &bus) others.push_back(other.name);
        }
        const std::string guess = suggestion(bus.name, others);
        if (terminals[k] == 0) {
            warnings.push_back(
                bus.where.prefix(fmt::format("no component is at bus '{}'{}", bus.name, guess)));
        } else if (!guess.empty()) {
            warnings.push_back(
                bus.where.prefix(fmt::format("nothing else is at bus '{}'{}", bus.name, guess)));
        }
    }
}

void warn_of_mixed_bases(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        const int from = component.type->find("from");
        const int to = component.type->find("to");
        if (from < 0 || to < 0 || component.type->find("tap") >= 0) continue;
        const Bus& a = source.buses[static_cast<std::size_t>(component.values[from])];
        const Bus& b = source.buses[static_cast<std::size_t>(component.values[to])];
        if (a.voltage == b.voltage || warnings.size() == most) continue;
        warnings.push_back(component.where.prefix(fmt::format(
            "{}: it joins '{}' at {:g} kV to '{}' at {:g} kV, and so also acts as an ideal "
            "transformer; check 'buses'",
            component.name, a.name, a.voltage / 1e3, b.name, b.voltage / 1e3)));
    }
}

void warn_of_replaced_powers(const Case& source, std::vector<std::string>& warnings) {
    const std::size_t most = warnings.size() + most_warnings;
    for (const Component& component : source.components) {
        for (const std::string_view key : {"p_ref", "p", "q"}) {
            const int index = component.type->find(key);
            if (index < 0 || warnings.size() == most) continue;
            const Parameter& row = component.type->parameters[index];
            const double value = component.values[index];
            if (!given(value) || value == row.fallback || !is_dispatched(component, row)) continue;
            warnings.push_back(component.where.prefix(fmt::format(
                "{0}: '{1}' has no effect, since 'dispatch' decides it; change 'dispatch' instead",
                component.name, key)));
        }
    }
}

}  // namespace

std::vector<std::string> case_warnings(const Case& source) {
    std::vector<std::string> warnings;
    warn_of_lone_buses(source, warnings);
    warn_of_mixed_bases(source, warnings);
    warn_of_replaced_powers(source, warnings);
    return warnings;
}

}  // namespace gridwave
