#pragma once

#include "components/machines/slots.hpp"
#include "networks/case/case.hpp"
#include "networks/case/yaml_node.hpp"

// Reading the controllers in machines' slots.

namespace gridwave {

/// Whether an item of a component's entry names a type of controller for one of its slots. Without
/// a type, `exciter` and `governor` are groups of the machine's own keys.
bool fills_slot(const ComponentType& type, const YamlNode& item);

/// That item as the entry of a component, with the reference that the machine states for it.
YamlNode part_entry(const YamlNode& machine, const YamlNode& item, const Case& source);

/// Throws InputError if the part's type lacks the output that its slot takes.
void check_fit(const Component& part, const YamlNode& entry, const Case& source);

/// Wires a part to its machine, but for the inputs that its entry states.
void connect_part(int index, const YamlNode& entry, Case& result);

/// An input's name less an ending _1 or _2, which only tells two of a kind apart.
std::string_view sensed_quantity(std::string_view input);

/// The machine's or its bus's signal that a part's input of this name takes by default.
std::optional<SignalName> slot_signal(const Component& machine, int index, std::string_view input);

/// The names of the types that fit a slot, with the case's own first.
std::vector<std::string> types_for(const Slot& slot, std::span<const UserModel> models = {});

}  // namespace gridwave
