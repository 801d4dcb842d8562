#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "networks/case/case.hpp"
#include "networks/case/units.hpp"

namespace gridwave {

/// Whether values of this kind are numbers, which can be ramped and recorded.
bool is_numeric(Kind kind);

/// Whether no event may set the parameter.
bool is_fixed(const Parameter& parameter);

/// Whether the power flow gives this parameter its value, because the component has `dispatch`.
bool is_dispatched(const Component& component, const Parameter& parameter);

/// Whether the component's values leave it without one of its type's `details`.
inline bool lacks(const Component& component, std::string_view detail) {
    return component.type->lacks && component.type->lacks(component.values, detail);
}

/// The index of a group around `key` that the component lacks, or -1.
int missing_group(const Component& component, std::string_view key);

/// The base of a component's per-unit values: its rating, and the voltage of its first bus. A
/// relay that is `of` another component has that one's.
Base base_of(const Case& source, const Component& component);

/// The unit of one of a component's parameters, with its factor to SI.
StoredUnit parameter_unit(const Case& source, const Component& component, int parameter);

/// The keys that stand directly in `group` ("" for the component itself), each once.
std::vector<std::string> keys_in(const ComponentType& type, std::string_view group);

/// The preset that this value of a choice selects, or null.
const Preset* chosen_preset(const ComponentType& type, const Parameter& choice, double value);

/// The value of a number, a flag or a choice.
double read_value(const YamlNode& node, std::string_view owner, const Parameter& parameter,
                  const Base& base);

/// The same as a case would state it.
std::string value_text(const Parameter& parameter, double value);

/// A parameter and the node that gives it.
struct StatedKey {
    int parameter = 0;
    const YamlNode* node = nullptr;
};

/// Adds every parameter that `node`, standing at the dotted `key`, gives. Throws for unknown keys.
void collect_stated(const ComponentType& type, const std::string& key, const YamlNode& node,
                    std::string_view owner, std::vector<StatedKey>& stated);

}  // namespace gridwave
