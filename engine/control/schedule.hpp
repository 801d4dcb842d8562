#pragma once

#include "engine/control/devices.hpp"

namespace gridwave {

/// The order in which wired devices are evaluated, so that no value lags by a step.
///
/// A device is evaluated when all its inputs are ready. Where wires form a ring, some device is
/// also evaluated earlier, for those of its signals that its missing inputs do not reach.
class Schedule {
public:
    /// Throws InputError, naming its signals, for a ring in which each reaches the next at once.
    explicit Schedule(const Circuit& circuit);

    /// The passes that evaluate a device, in rising order. None for a unit without a wire.
    [[nodiscard]] const std::vector<int>& passes(int device) const { return passes_[device]; }
    /// The pass before which a wire's value is fetched.
    [[nodiscard]] int pass_of_wire(std::ptrdiff_t wire) const { return wire_passes_[wire]; }
    /// Devices that wires join have the same cluster, which is the first of them.
    [[nodiscard]] int cluster(int device) const { return clusters_[device]; }
    /// Whether it is still right after a change to a device's constants.
    [[nodiscard]] bool holds_for(const Circuit& circuit, int device) const;

private:
    class Builder;
    /// For each of a device's wires, whether it reaches each signal.
    using Reach = std::vector<std::vector<bool>>;
    static Reach reach_of(const Device& device);

    std::vector<std::vector<int>> passes_;
    std::vector<int> wire_passes_, clusters_;
    std::vector<Reach> reaches_;
};

}  // namespace gridwave
