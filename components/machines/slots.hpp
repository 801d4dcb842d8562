#pragma once

#include <array>

#include "components/component.hpp"

// A machine's exciter, governor and stabiliser. Each is a controller like any other, and a
// component of its own, named as `gen.exciter`. The machine is its host, and it is a part.

namespace gridwave {

struct Slot {
    std::string_view key;
    std::string_view output;     ///< a controller fits the slot if it has this signal
    std::string_view target;     ///< the machine's key that the output sets
    std::string_view reference;  ///< the machine's key that stands for the controller's reference
    int BlockType::*reference_of_block;
    std::array<std::string_view, 2> built_in_states;  ///< of the controller that has no `type`
};

inline constexpr std::array<Slot, 3> machine_slots{{{"exciter",
                                                     "efd",
                                                     "field_voltage",
                                                     "v_ref",
                                                     &BlockType::reactive_reference,
                                                     {"exciter_lag", "exciter_field"}},
                                                    {"governor",
                                                     "p_mechanical",
                                                     "p_ref",
                                                     "p_ref",
                                                     &BlockType::active_reference,
                                                     {"valve", "reheat"}},
                                                    {"stabiliser", "vs", "", "", nullptr, {}}}};
inline constexpr const Slot& exciter_slot = machine_slots[0];
inline constexpr const Slot& governor_slot = machine_slots[1];
inline constexpr const Slot& stabiliser_slot = machine_slots[2];

/// The type's slot of this name, or null.
const Slot* find_slot(const ComponentType& type, std::string_view key);
bool fits(const ComponentType& controller, const Slot& slot);
/// The slot that a part is in.
const Slot& slot_of(const Component& part);
/// The index of the component in a machine's slot, or -1.
int part_in(std::span<const Component> components, int host, const Slot& slot);
/// The row of the key that the machine's reference stands for, or -1.
int reference_row(const ComponentType& controller, const Slot& slot);

/// A key or a quantity of a component.
struct Member {
    int component = 0;
    std::string_view name;
};

/// Follows `exciter.ka`, and a reference that a part has taken over, to that part.
Member own_member(std::span<const Component> components, int component, std::string_view name);
/// The same for a signal.
SignalName own_signal(std::span<const Component> components, const SignalName& signal);

/// Whether a connection is the one that brings a part's output to its machine or its exciter.
bool is_slot_output(std::span<const Component> components, const Component& target,
                    const Connection& connection);

}  // namespace gridwave
