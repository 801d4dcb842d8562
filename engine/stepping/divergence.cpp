#include "engine/stepping/divergence.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

struct Runaway {
    double squared = square(divergence_bound);
    int owner = -1;

    void consider(double candidate, int candidate_owner) {
        if (candidate <= squared || std::isinf(squared)) return;
        squared = std::isnan(candidate) ? std::numeric_limits<double>::infinity() : candidate;
        owner = candidate_owner;
    }
};

}  // namespace

SolveError divergence_at(const Owner& owner, double time) {
    return {owner.where, fmt::format("the run diverged at {:.9g} s in '{}'; use 'gridwave modes' "
                                     "to see whether the system is unstable, or try a shorter step",
                                     time, owner.name)};
}

SolveError not_finite_at(const Location& where, std::string_view signal, double time) {
    return {where, fmt::format("at {:.9g} s '{}' is not a finite number; look for a division by "
                               "zero, a function outside its domain, or an unstable state",
                               time, signal)};
}

void require_bounded(const Circuit& circuit, const Network& network, const DeviceBank& devices,
                     double time) {
    if (const int failed = network.elements().failed(); failed >= 0) {
        const Element& element = circuit.elements[failed];
        const auto& [name, where] = circuit.owners[circuit.branches[element.branch].owner];
        throw SolveError(
            where,
            fmt::format("{}: at {:.9g} s the iteration for its {} does not converge; check {}, put "
                        "an impedance between it and any ideal source, or try a shorter step",
                        name, time, element.is_core() ? "core" : "current",
                        element.is_core() ? "'core.x_air'" : "its 'voltage' and 'exponent'"));
    }
    Runaway worst;
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        worst.consider(norm(devices.emf(index)), unit.owner);
        for (int k = 0; k < std::ssize(unit.type->states); ++k) {
            // An angle may grow for as long as a slip lasts.
            const double scale = std::ranges::count(unit.type->angles, k) > 0 ? 1e-9 : 1;
            worst.consider(square(scale * devices.states()[devices.state_index(index, k)]),
                           unit.owner);
        }
    }
    for (int index = 0; index < std::ssize(circuit.blocks); ++index) {
        const Block& block = circuit.blocks[index];
        // A block's states are in any units, so only its wires' effects have a bound.
        constexpr double scale = 1e-24;
        for (int k = 0; k < std::ssize(block.type->states); ++k) {
            if (block.type->states[k].role == StateRole::kept) continue;
            const int at = devices.state_index(device_of_block(circuit, index), k);
            if (worst.owner < 0 && std::isnan(devices.states()[at])) {
                const auto& [name, where] = circuit.owners[block.owner];
                const BlockState& state = block.type->states[k];
                throw not_finite_at(state.where.line > 0 ? state.where : where,
                                    name + "." + state.name, time);
            }
            worst.consider(square(scale * devices.states()[at]), block.owner);
        }
    }
    if (const int broken = devices.broken_wire(); broken >= 0) {
        const Wire& wire = circuit.wires[broken];
        const Block* block =
            wire.from.device < 0 ? nullptr : Device(circuit, wire.from.device).block;
        if (block != nullptr && worst.owner < 0) throw not_finite_at(wire.where, wire.name, time);
        if (worst.owner < 0) throw divergence_at(Device(circuit, wire.device).owner(), time);
    }
    // The network only follows a unit that runs away.
    if (worst.owner < 0) {
        const Topology& topology = network.discretisation().configuration->topology;
        // A zero sequence that runs away takes the αβ plane with it, or else is found when it is
        // read.
        const Complex* voltages = network.voltages();
        for (int slot = 0; slot < topology.size(); ++slot) {
            worst.consider(norm(voltages[slot]), circuit.node_owners[topology.node(slot)]);
        }
        const std::vector<PathTap>& taps = network.discretisation().vector.taps;
        for (std::size_t branch = 0; branch < taps.size(); ++branch) {
            worst.consider(norm(taps[branch].current(voltages, network.histories())),
                           circuit.branches[branch].owner);
        }
    }
    if (worst.owner >= 0) throw divergence_at(circuit.owners[worst.owner], time);
}

}  // namespace gridwave
