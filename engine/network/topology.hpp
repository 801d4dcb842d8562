#pragma once

#include <array>
#include <vector>

#include "engine/circuit.hpp"

namespace gridwave {

/// The parts of one sequence network that have no path to ground or to a unit. Each is pinned to
/// ground at one slot. No current can flow there, so the pin changes no branch's voltage.
struct FloatingParts {
    std::vector<int> pins;       ///< a slot of each part
    std::vector<int> part;       ///< by slot; -1 if it does not float
    std::vector<Complex> shape;  ///< by slot: how its voltage moves with its pin's
    bool operator==(const FloatingParts&) const = default;
};

inline constexpr double pin_conductance = 1;

/// The balanced network for one state of the switches. Nodes joined by three closed poles share
/// a slot, which is a place in the voltage arrays; slots are in elimination order.
class Topology {
public:
    /// Throws InputError for ideal sources in parallel.
    explicit Topology(const Circuit& circuit, bool may_split = false);

    [[nodiscard]] int slot(int node) const { return node == ground ? size() : slots_[node]; }
    /// The number of unknown and driven slots. The slot after them is ground.
    [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
    /// The first node in a slot, which is a bus if the slot has one.
    [[nodiscard]] int node(int slot) const { return nodes_[slot]; }
    /// The unit that drives a slot, or -1.
    [[nodiscard]] int driver(int slot) const { return drivers_[slot]; }
    [[nodiscard]] bool unknown(int slot) const { return slot < size() && drivers_[slot] < 0; }
    [[nodiscard]] const FloatingParts& floating(Sequence sequence) const {
        return floating_[sequence];
    }

    /// A large network is two halves, which can be stepped at once, and a trunk between them.
    [[nodiscard]] bool split() const { return half_ends_[0] < size(); }
    [[nodiscard]] int half_end(int half) const { return half_ends_[half]; }
    /// The half that works on a slot. The first half also works on the trunk.
    [[nodiscard]] int half(int slot) const {
        return slot >= half_ends_[0] && slot < half_ends_[1] ? 1 : 0;
    }

    /// Whether a circuit with other values and the same switches still has this topology.
    [[nodiscard]] bool fits(const Circuit& circuit) const { return layout_of(circuit) == layout_; }
    /// Whether such a circuit also floats alike. Transformers' ratios can change that.
    [[nodiscard]] bool floats_alike(const Circuit& circuit) const {
        return find_floating(circuit, alpha_beta) == floating_[alpha_beta] &&
               find_floating(circuit, zero_sequence) == floating_[zero_sequence];
    }

private:
    static std::vector<int> layout_of(const Circuit& circuit);
    [[nodiscard]] FloatingParts find_floating(const Circuit& circuit, Sequence sequence) const;

    std::vector<int> slots_, nodes_, drivers_, layout_;
    std::array<int, 2> half_ends_{};
    std::array<FloatingParts, 2> floating_;
};

/// The bus or component that a slot belongs to.
inline const Owner& owner_of(const Circuit& circuit, const Topology& topology, int slot) {
    return circuit.owners[circuit.node_owners[topology.node(slot)]];
}

}  // namespace gridwave
