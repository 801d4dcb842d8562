#include "components/machines/slots.hpp"

namespace gridwave {

const Slot* find_slot(const ComponentType& type, std::string_view key) {
    if (std::ranges::count(type.slots, key) == 0) return nullptr;
    return &*std::ranges::find(machine_slots, key, &Slot::key);
}

bool fits(const ComponentType& controller, const Slot& slot) {
    return controller.block &&
           std::ranges::count(controller.signals, slot.output, &Quantity::name) > 0;
}

const Slot& slot_of(const Component& part) {
    const std::string_view key = std::string_view(part.name).substr(part.name.rfind('.') + 1);
    return *std::ranges::find(machine_slots, key, &Slot::key);
}

int part_in(std::span<const Component> components, int host, const Slot& slot) {
    for (const int part : components[host].parts) {
        if (&slot_of(components[part]) == &slot) return part;
    }
    return -1;
}

int reference_row(const ComponentType& controller, const Slot& slot) {
    return slot.reference.empty() ? -1 : (*controller.block).*slot.reference_of_block;
}

Member own_member(std::span<const Component> components, int component, std::string_view name) {
    if (name.empty()) return {component, name};
    for (const int part : components[component].parts) {
        const Slot& slot = slot_of(components[part]);
        if (name.starts_with(slot.key) && name.substr(slot.key.size()).starts_with('.')) {
            return {part, name.substr(slot.key.size() + 1)};
        }
        if (std::ranges::count(slot.built_in_states, name) > 0) return {part, name};
        const ComponentType& type = *components[part].type;
        if (const int row = reference_row(type, slot); row >= 0 && name == slot.reference) {
            return {part, type.parameters[row].key};
        }
    }
    return {component, name};
}

SignalName own_signal(std::span<const Component> components, const SignalName& signal) {
    if (signal.of_bus) return signal;
    const auto [owner, name] = own_member(components, signal.owner, signal.quantity);
    return {false, owner, std::string(name)};
}

bool is_slot_output(std::span<const Component> components, const Component& target,
                    const Connection& connection) {
    if (connection.from.of_bus) return false;
    const Component& part = components[connection.from.owner];
    if (part.host < 0 || connection.from.quantity != slot_of(part).output) return false;
    const std::string_view key = target.type->parameters[connection.parameter].key;
    const bool at_host = &target == &components[part.host];
    if (&slot_of(part) != &stabiliser_slot) return at_host && key == slot_of(part).target;
    if (at_host) return key == exciter_slot.reference;
    return target.host == part.host && &slot_of(target) == &exciter_slot && connection.adds &&
           (key == "inputs.vs" ||
            connection.parameter == reference_row(*target.type, exciter_slot));
}

}  // namespace gridwave
