#include <algorithm>
#include <bit>

#include "engine/graph.hpp"
#include "engine/network/elements.hpp"

// A core has no hysteresis while it is live. A winding that goes dead keeps the flux that it has,
// as far as the loop of its losses allows.

namespace gridwave {
namespace {

/// By node, the phases that some generating unit can reach.
std::vector<PhaseSet> live_phases(const Circuit& circuit) {
    struct Way {
        int to = 0;
        PhaseSet poles = all_phases;
        /// As in a delta: one phase gets nowhere, and two give all three.
        bool mixes = false;
    };
    std::vector<std::pair<int, Way>> pairs;
    const auto join = [&](int a, int b, PhaseSet poles, bool mixes) {
        if (a == ground || b == ground) return;
        pairs.insert(pairs.end(), {{a, {b, poles, mixes}}, {b, {a, poles, mixes}}});
    };
    for (const Switch& s : circuit.switches) join(s.from, s.to, s.closed, false);
    std::vector<bool> leaks(circuit.branches.size());
    for (const Element& element : circuit.elements) leaks[element.branch] = true;
    for (std::size_t k = 0; k < leaks.size(); ++k) {
        const auto& [path, zero] = circuit.branches[k].paths;
        if (!leaks[k])
            join(path.from, path.to, all_phases, zero.from != path.from || zero.to != path.to);
    }
    const Buckets<Way> ways(circuit.node_count(), pairs);

    std::vector<PhaseSet> live(circuit.node_count());
    std::vector<int> changed;
    const auto reach = [&](int node, PhaseSet phases) {
        if ((phases & ~live[node]) != 0) changed.push_back(node);
        live[node] |= phases;
    };
    for (const Unit& unit : circuit.units) {
        if (!unit.type->consumer()) reach(unit.driven, all_phases);
    }
    while (!changed.empty()) {
        const int node = changed.back();
        changed.pop_back();
        for (const auto& [to, poles, mixes] : ways[node]) {
            if (!mixes) reach(to, live[node] & poles);
            if (mixes && std::popcount(live[node]) > 1) reach(to, all_phases);
        }
    }
    return live;
}

ThreePhase of_windings(const Circuit& circuit, const Element& core,
                       const std::array<double, 3>& fluxes) {
    const bool has_zero_sequence = circuit.branches[core.branch].paths[zero_sequence].present();
    ThreePhase sum;
    for (int phase = 0; phase < 3; ++phase) {
        sum.vector += 2.0 / 3 * fluxes[phase] * phase_axes[phase] * core.turn;
        if (has_zero_sequence) sum.zero += fluxes[phase] / 3;
    }
    return sum;
}

}  // namespace

Elements::Elements(const Circuit& circuit)
    : states_(circuit.elements.size()), cycle_(1 / circuit.frequency) {
    for (std::size_t k = 0; k < states_.size(); ++k) {
        states_[k].kept = of_windings(circuit, circuit.elements[k], circuit.elements[k].residual);
    }
}

void Elements::remagnetise(const Circuit& circuit, StoredEnergy& stored) {
    if (std::ranges::none_of(circuit.elements, &Element::is_core)) return;
    const std::vector<PhaseSet> live = live_phases(circuit);
    stored.resize(circuit.branches.size());
    for (std::size_t k = 0; k < states_.size(); ++k) {
        const Element& core = circuit.elements[k];
        if (!core.is_core()) continue;
        State& state = states_[k];
        const auto& [path, zero] = circuit.branches[core.inductor].paths;
        PhaseSet dead = all_phases & ~live[path.from];
        // Without a grounded star, one phase has no return.
        if (zero.from != path.from && dead != 0) dead = all_phases;
        if (dead == state.dead) continue;
        const bool dying = (dead & ~std::exchange(state.dead, dead)) != 0;

        const double reactance = circuit.omega() * path.l;
        auto& [vector_part, zero_part] = stored[core.inductor];
        const ThreePhase flux{state.kept.vector + reactance * vector_part.value,
                              state.kept.zero + reactance * zero_part.value.real()};
        std::array<double, 3> kept{};
        for (int phase = 0; phase < 3; ++phase) {
            if ((dead >> phase & 1U) == 0) continue;
            const Complex axis = phase_axes[phase] * core.turn;
            const double before = state.kept.along(axis);
            const double most = std::max(core.remanence, std::abs(before));
            kept[phase] = dying ? std::clamp(flux.along(axis), -most, most) : before;
        }
        state.kept = of_windings(circuit, core, kept);
        vector_part.value = (flux.vector - state.kept.vector) / reactance;
        if (zero.present()) zero_part.value = (flux.zero - state.kept.zero) / reactance;
    }
}

}  // namespace gridwave
