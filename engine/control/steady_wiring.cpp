#include "engine/control/steady_wiring.hpp"

namespace gridwave {

SteadyWiring::SteadyWiring(const Circuit& circuit) {
    if (!circuit.has_controls()) return;
    devices_.resize(circuit.device_count());
    find_unsettled(circuit);
    find_islands(circuit);
    each_input(circuit.wires, [&](std::span<const Wire> wires) {
        Input input{wires[0].device, wires[0].constant};
        const auto index = static_cast<int>(inputs_.size());
        for (const Wire& wire : wires) {
            const int from = wire.from.device;
            if (!settles(wire.device) || (from >= 0 && !settles(from))) continue;
            (from >= 0 ? devices_[from].links : sensor_links_).push_back({&wire, index});
            input.wires.push_back(&wire);
            if (!wire.adds) input.setter = &wire;
        }
        if (input.wires.empty()) return;
        devices_[input.device].inputs.push_back(index);
        inputs_.push_back(std::move(input));
    });
}

void SteadyWiring::find_unsettled(const Circuit& circuit) {
    std::vector<int> found;
    const auto unsettle = [&](int device) {
        if (device < std::ssize(circuit.units) || !devices_[device].settles) return;
        devices_[device].settles = false;
        found.push_back(device);
    };
    for (int block = 0; block < std::ssize(circuit.blocks); ++block) {
        if (circuit.blocks[block].type->opaque()) unsettle(device_of_block(circuit, block));
    }
    std::vector<std::vector<const Wire*>> leaving(devices_.size());
    for (const Wire& wire : circuit.wires) {
        const auto& [kind, device, index] = wire.from;
        if (device >= 0) leaving[device].push_back(&wire);
        if (kind == Outlet::sensor && circuit.sensors[index].alternates()) unsettle(wire.device);
        const Unit* unit = Device(circuit, wire.device).unit;
        if (unit != nullptr && unit->type->first_phase >= 0) unsettle(device);
    }
    while (!found.empty()) {
        const int device = found.back();
        found.pop_back();
        for (const Wire* wire : leaving[device]) {
            if (!wire->adds) unsettle(wire->device);
        }
        for (const Wire& wire : Device(circuit, device).wires()) {
            const auto ends_settled = [&](const Wire* other) { return settles(other->device); };
            const int from = wire.from.device;
            if (from >= 0 && std::ranges::none_of(leaving[from], ends_settled)) unsettle(from);
        }
    }
}

void SteadyWiring::find_islands(const Circuit& circuit) {
    const auto offer = [&](int device, int node) {
        if (device >= 0 && devices_[device].turns_with == ground)
            devices_[device].turns_with = node;
    };
    for (const Wire& wire : circuit.wires) {
        const auto& [kind, device, index] = wire.from;
        if (kind == Outlet::sensor && circuit.sensors[index].turns()) {
            offer(wire.device, circuit.sensors[index].site.node);
        }
        // A unit with no angle works in the frame of the base frequency.
        if (const Unit* unit = Device(circuit, wire.device).unit) {
            if (unit->type->angles.empty()) offer(device, unit->driven);
        }
        if (kind != Outlet::state) continue;
        if (const Unit* unit = Device(circuit, device).unit) {
            if (std::ranges::count(unit->type->angles, index) > 0) offer(wire.device, unit->driven);
        }
    }
}

int SteadyWiring::input_at(int device, int constant) const {
    for (const int input : inputs_of(device)) {
        if (inputs_[input].constant == constant) return input;
    }
    return -1;
}

SteadyWiring::Place SteadyWiring::reference_behind(const Circuit& circuit, Place place,
                                                   bool active) const {
    const auto setter_of = [&](const Place& at) {
        const int input = input_at(at.device, at.constant);
        return input < 0 ? nullptr : inputs_[input].setter;
    };
    if (setter_of(place) == nullptr) return place;
    std::vector<int> behind;
    const auto offer = [&](const Wire* wire) {
        const int device = wire == nullptr ? -1 : wire->from.device;
        if (device >= std::ssize(circuit.units) && std::ranges::count(behind, device) == 0) {
            behind.push_back(device);
        }
    };
    offer(setter_of(place));
    for (std::size_t k = 0; k < behind.size(); ++k) {
        const BlockType& type = *Device(circuit, behind[k]).block->type;
        const Place reference{behind[k], active ? type.active_reference : type.reactive_reference};
        if (reference.constant >= 0 && setter_of(reference) == nullptr) return reference;
        for (const int input : inputs_of(behind[k])) offer(inputs_[input].setter);
    }
    return {};
}

void subtract_turning(const BlockType& type, double slip, const double* x, double* rates) {
    for (std::size_t k = 0; k < type.states.size(); ++k) {
        const StateRole role = type.states[k].role;
        if (role == StateRole::angle) rates[k] -= slip;
        if (role == StateRole::vector_d) rates[k] += slip * x[k + 1];
        if (role == StateRole::vector_q) rates[k] -= slip * x[k - 1];
    }
}

}  // namespace gridwave
