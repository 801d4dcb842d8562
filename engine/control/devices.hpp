#pragma once

#include <algorithm>
#include <span>

#include "engine/circuit.hpp"

namespace gridwave {

/// A unit or a block, by the number that wires know it by.
class Device {
public:
    Device(const Circuit& circuit, int index) : circuit_(circuit), index_(index) {
        if (index < std::ssize(circuit.units)) {
            unit = &circuit.units[index];
        } else {
            block = &circuit.blocks[index - circuit.units.size()];
        }
    }

    const Unit* unit = nullptr;  ///< one of the two is null
    const Block* block = nullptr;

    [[nodiscard]] int owner_index() const { return unit != nullptr ? unit->owner : block->owner; }
    [[nodiscard]] const Owner& owner() const { return circuit_.owners[owner_index()]; }
    [[nodiscard]] const std::vector<double>& constants() const {
        return unit != nullptr ? unit->constants : block->constants;
    }
    /// The same after wires have brought these values to those constants.
    [[nodiscard]] std::vector<double> constants_with(
        std::span<const std::pair<int, double>> inputs) const {
        std::vector<double> values = constants();
        for (const auto& [constant, value] : inputs) values[constant] = value;
        if (unit != nullptr && !inputs.empty()) unit->type->renew(values.data());
        return values;
    }
    [[nodiscard]] int state_count() const {
        return static_cast<int>(unit != nullptr ? unit->type->states.size()
                                                : block->type->states.size());
    }
    [[nodiscard]] int signal_count() const {
        return static_cast<int>(unit != nullptr ? unit->type->signals.size()
                                                : block->type->signals.size());
    }
    /// The wires that end at it, which are a part of the circuit's.
    [[nodiscard]] std::span<const Wire> wires() const {
        return {std::ranges::lower_bound(circuit_.wires, index_, {}, &Wire::device),
                std::ranges::upper_bound(circuit_.wires, index_, {}, &Wire::device)};
    }

private:
    const Circuit& circuit_;
    int index_;
};

inline int device_of_block(const Circuit& circuit, int block) {
    return static_cast<int>(circuit.units.size()) + block;
}

/// Calls visit(wires) for each run of wires that end at one constant.
template <class Visit>
void each_input(std::span<const Wire> wires, const Visit& visit) {
    while (!wires.empty()) {
        std::size_t count = 1;
        while (count < wires.size() && wires[count].device == wires[0].device &&
               wires[count].constant == wires[0].constant) {
            ++count;
        }
        visit(wires.first(count));
        wires = wires.subspan(count);
    }
}

}  // namespace gridwave
