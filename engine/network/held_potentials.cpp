#include "engine/network/held_potentials.hpp"

namespace gridwave {

std::vector<HeldPotential> held_potentials(const Circuit& circuit, const Topology& topology,
                                           const Ports& ports,
                                           const std::function<double(int node)>& zero_voltage) {
    constexpr double round_off = 1e-9;
    const FloatingParts& floating = topology.floating(zero_sequence);
    std::vector<double> charges(floating.pins.size()), strays(floating.pins.size());
    for (int node = 0; node < circuit.node_count(); ++node) {
        const int slot = topology.slot(node);
        if (slot == topology.size() || floating.part[slot] < 0) continue;
        // A part in which nothing joins the phases is simply dead.
        if (topology.floating(alpha_beta).part[slot] >= 0) continue;
        charges[floating.part[slot]] += floating.shape[slot].real() * zero_voltage(node);
        strays[floating.part[slot]] += norm(floating.shape[slot]);
    }
    for (const Port& port : ports.list) {
        const Port::Term& term = port.terms.front();
        if (port.switch_index < 0 && term.weight.zero != 0) charges[floating.part[term.slot]] = 0;
    }
    std::vector<HeldPotential> held;
    for (std::size_t part = 0; part < charges.size(); ++part) {
        if (std::abs(charges[part]) <= round_off * strays[part]) continue;
        held.push_back({floating.pins[part], charges[part] / strays[part]});
    }
    return held;
}

}  // namespace gridwave
