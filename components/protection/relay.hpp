#pragma once

#include "components/component.hpp"

// A relay is a controller that only ticks. It has no inputs to wire: its first key names a bus or a
// component, and the meters that it needs there arrive in the constants after its keys.

namespace gridwave {

/// What a case and a run must know of a type of relay, beyond its table.
struct RelayKind {
    std::string_view name;
    /// The signals that it is fed with.
    std::vector<SignalName> (*senses)(const Component& relay, std::span<const Component> all);
    /// Why it has acted, given the name of what it watches and its signal `stage`.
    std::string (*cause)(const Component& relay, std::string_view site, int stage);
};

/// Null for a type that is no relay.
const RelayKind* relay_kind(const ComponentType& type);

/// The places of the signals that every relay has.
enum RelaySignal : int { relay_acts, relay_picked_up, relay_stage };

/// The base frequency for which relays' presets are written. They are scaled to a case's.
inline constexpr double relay_preset_frequency = 60;

}  // namespace gridwave
