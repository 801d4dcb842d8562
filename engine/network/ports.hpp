#pragma once

#include "engine/network/topology.hpp"

namespace gridwave {

/// One unknown current λ outside the balanced network: a closed pole of a breaker that is partly
/// open, a pole of a fault, or the release of a pin.
struct Port {
    struct Term {
        int slot = 0;
        /// The port's voltage takes Re(conj(vector)·v) + zero·v₀ from this slot.
        ThreePhase weight;

        /// What a unit of λ draws from the slot.
        [[nodiscard]] ThreePhase drawn() const {
            return {weight.vector * (2.0 / 3), weight.zero / 3};
        }
    };
    std::vector<Term> terms;
    int switch_index = -1;  ///< -1 for the release of a pin
};

/// All that is unbalanced, as ports whose voltages are resistance·λ.
struct Ports {
    /// Throws InputError if an ideal source is shorted.
    Ports(const Circuit& circuit, const Topology& topology);

    std::vector<Port> list;
    std::vector<double> resistance;  ///< square
    bool reach_zero_sequence = false;

    [[nodiscard]] int count() const { return static_cast<int>(list.size()); }
};

}  // namespace gridwave
