#include "networks/analysis/parameter_names.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "components/machines/slots.hpp"
#include "networks/case/changes.hpp"
#include "networks/case/parameters.hpp"
#include "networks/text/words.hpp"

namespace gridwave {

Change numeric_parameter(const CaseNames& names, const std::string& name, bool at_start) {
    const std::size_t dot = name.find('.');
    if (dot == std::string::npos) {
        throw InputError(fmt::format("'{}' is not a parameter; write component.key", name));
    }
    const auto [index, key] =
        own_member(names.source().components, names.component(name.substr(0, dot), {}, name),
                   std::string_view(name).substr(dot + 1));
    const Component& component = names.source().components[index];
    const int row = component.type->find(key);
    if (row < 0 || !is_numeric(component.type->parameters[row].kind)) {
        std::vector<std::string> known;
        for (const Parameter& other : component.type->parameters) {
            if (is_numeric(other.kind))
                known.push_back(fmt::format("{}.{}", component.name, other.key));
        }
        throw InputError(fmt::format("'{}' is not a numeric parameter of a {}{}", name,
                                     component.type->name, suggestion(name, known)));
    }
    const Parameter& parameter = component.type->parameters[row];
    if (!at_start || !is_fixed(parameter) || !given(component.values[row])) {
        // Setting it to any legal value raises what an event would be told.
        const double legal = std::clamp(1.0, parameter.range.low, parameter.range.high);
        resolve_change(names, name, fmt::format("{}", legal));
    }
    return {index, row};
}

}  // namespace gridwave
