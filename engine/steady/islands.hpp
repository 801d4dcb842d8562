#pragma once

#include <optional>

#include "engine/control/steady_wiring.hpp"
#include "engine/network/topology.hpp"

namespace gridwave {

/// What a unit holds at equilibrium, once conflicts with the other units on its bus are settled.
struct Duty {
    Behaviour behaviour;
    Dispatch dispatch;
    bool open = false;
    /// It takes the same share of its rating as this unit does, in place of an angle or a voltage.
    int shares_p_with = -1;
    int shares_q_with = -1;
    /// The index of the SharedDispatch that it takes part in, or -1. Its `dispatch` is then what
    /// that would come to with no network between, and one of the units holds the real one.
    int shared = -1;
    bool holds_shared = false;
    /// The power that it was dispatched at, if it had to balance its island instead.
    std::optional<double> promised_p;
    /// What is adjusted to meet its active and its reactive side, if anything is.
    std::array<SteadyWiring::Place, 2> references;

    [[nodiscard]] bool holds_angle() const {
        return dispatch.angle || (behaviour.stiff && !dispatch.p && shares_p_with < 0);
    }
};

/// The node whose voltage and angle a unit's dispatch states.
inline int held_node(const Circuit& circuit, const Duty& duty, int unit) {
    return duty.holds_shared ? circuit.shared_dispatches[duty.shared].node
                             : circuit.units[unit].terminal;
}

/// A part of the network that has one frequency.
struct Island {
    int leader = 0;              ///< the unit that gives it its angle
    std::optional<double> slip;  ///< none if the frequency is an unknown
    bool droops = false;         ///< some unit gives power for a change of frequency
    /// Only fixed sources and impedances are in it.
    bool linear = true;
    /// Its leader holds it to `slip` only for as long as no wire says otherwise.
    bool steered = false;
};

/// Who fixes what in a steady state.
struct Islands {
    /// Throws SolveError for demands that no steady state can meet.
    Islands(const Circuit& circuit, const Topology& topology);

    SteadyWiring wiring;
    std::vector<Island> list;
    std::vector<int> of_slot;  ///< -1 for a dead slot, and for ground
    std::vector<Duty> duties;  ///< by unit
};

/// The error for a missing steady state.
SolveError no_steady_state(const Owner& owner, const std::string& reason);
/// The same for an island that has neither a source nor a droop, if it is one.
std::optional<SolveError> lack_of_balance(const Circuit& circuit, const Island& island);

}  // namespace gridwave
