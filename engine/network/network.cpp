#include "engine/network/network.hpp"

#include <algorithm>

namespace gridwave {

Discretisation::Discretisation(const Circuit& circuit,
                               std::shared_ptr<const Configuration> switched,
                               const Rule& integration, bool with_zero_sequence,
                               bool general_solver)
    : configuration(std::move(switched)),
      rule(integration),
      vector(circuit, configuration->topology, alpha_beta, rule) {
    const Topology& topology = configuration->topology;
    const Ports& ports = configuration->ports;
    if (with_zero_sequence || ports.reach_zero_sequence || general_solver) {
        const SequenceNetwork& built = zero.emplace(circuit, topology, zero_sequence, rule);
        if (general_solver) general.emplace(ports, vector, built, topology);
    }
    if (!general_solver && ports.count() > 0) {
        correction.emplace(ports, vector, zero ? &*zero : nullptr, topology);
    }
}

const SequenceNetwork* Network::sequence_network(Sequence sequence) const {
    if (sequence == alpha_beta) return &d_->vector;
    return d_->zero ? &*d_->zero : nullptr;
}

void Network::adopt(std::shared_ptr<const Discretisation> discretisation) {
    const bool same_slots = d_ && d_->configuration == discretisation->configuration;
    d_ = std::move(discretisation);
    turning_.clear();
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        Arrays& arrays = arrays_[sequence];
        const SequenceNetwork* network = sequence_network(sequence);
        if (!same_slots || network == nullptr) arrays = {};
        if (network == nullptr) continue;
        arrays.now.resize(network->voltage_count);
        arrays.before.resize(network->voltage_count);
        arrays.histories.assign(network->history_count, 0);
    }
    port_currents_.assign(2 * d_->configuration->ports.list.size(), 0);
}

void Network::load(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
                   const StoredEnergy& stored) {
    adopt(std::move(discretisation));
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        const SequenceNetwork* network = sequence_network(sequence);
        for (std::size_t k = 0; network != nullptr && k < stored.size(); ++k) {
            const Path& path = circuit.branches[k].paths[sequence];
            if (!path.present()) continue;
            arrays_[sequence].histories[network->taps[k].history] +=
                history_of(path, d_->rule, stored[k][sequence]);
        }
    }
    loaded_ = true;
}

void Network::hold(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
                   const std::vector<Complex>& voltages, const std::vector<Complex>& s) {
    adopt(std::move(discretisation));
    const Topology& topology = d_->configuration->topology;
    const double k = d_->rule.k;
    Arrays& arrays = arrays_[alpha_beta];
    for (int slot = 0; slot < topology.size(); ++slot) {
        const int node = topology.node(slot);
        arrays.now[slot] = voltages[node];
        arrays.before[slot] = voltages[node] * (k - s[node]) / (k + s[node]);
    }
    std::copy(arrays.now.begin() + d_->vector.trunk_begin, arrays.now.begin() + topology.size(),
              arrays.now.begin() + d_->vector.shadow_begin);
    for (std::size_t branch = 0; branch < circuit.branches.size(); ++branch) {
        const Path& path = circuit.branches[branch].paths[alpha_beta];
        if (!path.present() || (path.l == 0 && path.c == 0)) continue;
        const PathTap& tap = d_->vector.taps[branch];
        arrays.histories[tap.history] +=
            (path.admittance_at(s[path.from]) - tap.conductance) * tap.voltage(arrays.now.data());
    }
    loaded_ = false;
}

StoredEnergy Network::stored() const {
    StoredEnergy energy(d_->vector.taps.size());
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        const SequenceNetwork* network = sequence_network(sequence);
        const Arrays& arrays = arrays_[sequence];
        for (std::size_t k = 0; network != nullptr && k < energy.size(); ++k) {
            const PathTap& tap = network->taps[k];
            energy[k][sequence] =
                stored_in({.r = tap.r, .l = tap.l, .c = tap.c}, tap.voltage(arrays.now.data()),
                          tap.current(arrays.now.data(), arrays.histories.data()));
        }
    }
    return energy;
}

/// A capacitor across an ideal source has no state of its own, and the trapezoidal rule would let
/// any error in its current alternate for ever. Its current follows from how the voltage turns.
void Network::follow_stiff_capacitors() {
    Arrays& arrays = arrays_[alpha_beta];
    const Rule& rule = d_->rule;
    const double step = rule.step();
    // A difference quotient holds at the middle of its step, and two of them give that at its end.
    const double ahead = turning_.empty() ? 0 : rule.memory / 2;
    turning_.resize(d_->vector.stiff_capacitors.size());
    auto earlier = turning_.begin();
    for (const auto& [slot, capacitance] : d_->vector.stiff_capacitors) {
        const Complex now = arrays.now[slot], before = arrays.before[slot];
        const Complex mean = (now + before) / 2.0;
        const Complex s = norm(mean) > 0 ? (now - before) * conj(mean) / norm(mean) / step : 0;
        arrays.histories[slot] = capacitance * (s + ahead * (s - *earlier) - rule.k) * now;
        *earlier++ = s;
    }
}

void Network::forward(int half) {
    kernels_->couple(d_->vector, half, work(alpha_beta).x);
    kernels_->forward(d_->vector, half, work(alpha_beta).x);
}

void Network::solve_trunk() {
    kernels_->trunk(d_->vector, work(alpha_beta).x);
    follow_stiff_capacitors();
}

void Network::solve() {
    const Discretisation& d = *d_;
    const int halves = d.configuration->topology.split() ? 2 : 1;
    const SequencePointers x{voltages(), arrays_[zero_sequence].now.data()};
    for (int half = 0; half < halves; ++half) kernels_->couple(d.vector, half, work(alpha_beta).x);
    if (d.zero) {
        const auto inject_zero = advancing_ ? kernels_->inject : kernels_->reinject;
        for (int half = 0; half < halves; ++half) inject_zero(*d.zero, half, work(zero_sequence));
        // No unit drives the zero sequence.
        for (const int slot : d.zero->driven_slots) x[zero_sequence][slot] = 0;
    }
    if (d.general) {
        d.general->solve(x, port_currents_);
    } else {
        kernels_->solve(d.vector, x[alpha_beta]);
        if (d.zero) kernels_->solve(*d.zero, x[zero_sequence]);
        if (d.correction) d.correction->apply(d.configuration->ports, x, port_currents_);
    }
    if (!d.vector.stiff_capacitors.empty()) follow_stiff_capacitors();
}

double Network::speed(int slot) const {
    const Arrays& arrays = arrays_[alpha_beta];
    constexpr double dead = 1e-9;
    if (norm(arrays.now[slot]) < square(dead)) return 0;
    return arg(arrays.now[slot] * conj(arrays.before[slot])) / d_->rule.step();
}

ThreePhase Network::current(int branch) const {
    const auto through = [&](const SequenceNetwork& network, const Arrays& arrays) {
        return network.taps[branch].current(arrays.now.data(), arrays.histories.data());
    };
    return {through(d_->vector, arrays_[alpha_beta]),
            d_->zero ? through(*d_->zero, arrays_[zero_sequence]).real() : 0};
}

ThreePhase Network::current(const CurrentProbe& probe) const {
    ThreePhase sum;
    for (const auto& [branch, weight, by_ratio] : probe.branches) {
        const ThreePhase part = current(branch);
        const Complex factor =
            weight.vector + by_ratio.vector.real() * conj(d_->vector.taps[branch].ratio);
        sum.vector += to_complex(to_phasor(factor) * to_phasor(part.vector));
        if (!d_->zero) continue;
        sum.zero += (weight.zero + by_ratio.zero * d_->zero->taps[branch].ratio.real()) * part.zero;
    }
    for (const auto& [port, per_unit] : probe.ports) {
        sum.vector += per_unit.vector * port_currents_[port];
        sum.zero += per_unit.zero * port_currents_[port];
    }
    for (int pole = 0; pole < std::ssize(probe.poles); ++pole) {
        const double third = current(probe.poles[pole]).phase(pole) / 3;
        sum = {sum.vector + 2 * third * phase_axes[pole], sum.zero + third};
    }
    return sum;
}

bool Network::zero_sequence_spent() const {
    if (loaded_ || !d_->zero || d_->general) return false;
    if (d_->configuration->ports.reach_zero_sequence) return false;
    constexpr double negligible = 1e-13;
    return std::ranges::all_of(arrays_[zero_sequence].histories,
                               [](Complex h) { return std::abs(h.real()) < negligible; });
}

}  // namespace gridwave
