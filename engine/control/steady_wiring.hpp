#pragma once

#include "engine/control/devices.hpp"

namespace gridwave {

/// A circuit's wires as the steady state and the linear model see them.
///
/// A block has no equilibrium if it is opaque, is wired to the value of a phase, takes an input
/// from such a block, or serves only such blocks. Its wires are left out here.
class SteadyWiring {
public:
    SteadyWiring() = default;
    explicit SteadyWiring(const Circuit& circuit);

    /// A constant that wires end at.
    struct Input {
        int device = 0;
        int constant = 0;
        const Wire* setter = nullptr;  ///< the wire that replaces its own value, if one does
        std::vector<const Wire*> wires;
    };
    /// A wire, and the index of the input that it ends at.
    struct Link {
        const Wire* wire = nullptr;
        int input = 0;
    };

    [[nodiscard]] const std::vector<Input>& inputs() const { return inputs_; }
    /// Indices into `inputs`.
    [[nodiscard]] std::span<const int> inputs_of(int device) const {
        return devices_.empty() ? std::span<const int>{} : devices_[device].inputs;
    }
    /// The index of the input that is this constant, or -1.
    [[nodiscard]] int input_at(int device, int constant) const;
    [[nodiscard]] std::span<const Link> links_from(int device) const {
        return devices_.empty() ? std::span<const Link>{} : devices_[device].links;
    }
    [[nodiscard]] std::span<const Link> links_from_sensors() const { return sensor_links_; }
    [[nodiscard]] bool settles(int device) const { return devices_[device].settles; }
    /// A node of the island that a block's angles and vectors turn with, or `ground`.
    [[nodiscard]] int turns_with(int device) const { return devices_[device].turns_with; }

    /// A constant of a device.
    struct Place {
        int device = -1;
        int constant = -1;
    };
    /// What moves a unit's constant at equilibrium: itself unless a wire sets it, and else the
    /// nearest active or reactive reference of the blocks behind that wire, if they have one.
    [[nodiscard]] Place reference_behind(const Circuit& circuit, Place place, bool active) const;

private:
    struct OfDevice {
        bool settles = true;
        int turns_with = ground;
        std::vector<int> inputs;
        std::vector<Link> links;
    };

    void find_unsettled(const Circuit& circuit);
    void find_islands(const Circuit& circuit);

    std::vector<OfDevice> devices_;  ///< empty if there are neither wires nor blocks
    std::vector<Input> inputs_;
    std::vector<Link> sensor_links_;
};

/// Takes from a block's rates what its angles and vectors gain by turning at `slip`.
void subtract_turning(const BlockType& type, double slip, const double* x, double* rates);

}  // namespace gridwave
