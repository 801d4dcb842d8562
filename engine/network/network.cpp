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
    if (with_zero_sequence || ports.reach_zero_sequence || general_solver ||
        !circuit.elements.empty()) {
        const SequenceNetwork& built = zero.emplace(circuit, topology, zero_sequence, rule);
        if (general_solver) general.emplace(ports, vector, built, topology);
        elements = element_taps(circuit, vector, built);
    }
    if (!general_solver && ports.count() > 0) {
        correction.emplace(ports, vector, zero ? &*zero : nullptr, topology);
    }
}

void Discretisation::solve(const SequencePointers& x, std::span<double> port_currents) const {
    if (general) return general->solve(x, port_currents);
    network_kernels().solve(vector, x[alpha_beta]);
    network_kernels().solve(*zero, x[zero_sequence]);
    if (correction) correction->apply(configuration->ports, x, port_currents);
}

void Network::adopt(std::shared_ptr<const Discretisation> discretisation) {
    const bool same_slots = d_ && d_->configuration == discretisation->configuration;
    d_ = std::move(discretisation);
    turning_.clear();
    reopened_ = reopened_ && same_slots && d_->rule.memory > 0;
    vector_.fit(&d_->vector, same_slots);
    zero_.fit(d_->zero ? &*d_->zero : nullptr, same_slots);
    zero_.state().waves.keep_time_with(vector_.waves);
    elements_.rediscretise();
    kink_ = {};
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
            SequenceState& state = sequence == alpha_beta ? vector_ : zero_.state();
            state.histories[network->taps[k].history] +=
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
    for (int slot = 0; slot < topology.size(); ++slot) {
        const int node = topology.node(slot);
        vector_.now[slot] = voltages[node];
        vector_.before[slot] = voltages[node] * (k - s[node]) / (k + s[node]);
    }
    std::copy(vector_.now.begin() + d_->vector.trunk_begin, vector_.now.begin() + topology.size(),
              vector_.now.begin() + d_->vector.shadow_begin);
    for (std::size_t branch = 0; branch < circuit.branches.size(); ++branch) {
        const Path& path = circuit.branches[branch].paths[alpha_beta];
        if (!path.present() || (path.l == 0 && path.c == 0)) continue;
        const PathTap& tap = d_->vector.taps[branch];
        vector_.histories[tap.history] +=
            (path.admittance_at(s[path.from]) - tap.conductance) * tap.voltage(vector_.now.data());
    }
    vector_.waves.hold(d_->vector, circuit, s, vector_.now.data(), vector_.histories.data());
    zero_.state().waves.keep_time_with(vector_.waves);
    StoredEnergy of_live_cores;  // their steady flux replaces the residual one
    elements_.remagnetise(circuit, of_live_cores);
    loaded_ = false;
}

bool Network::send_waves() {
    if (!d_) return false;
    const auto send = [&](const SequenceNetwork& network, SequenceState& state) {
        if (loaded_ || state.waves.empty()) return;
        state.waves.send(network, state.now.data(), state.histories.data());
    };
    send(d_->vector, vector_);
    if (!d_->zero || d_->zero->wave_samples == 0) return false;
    send(*d_->zero, zero_.state());
    return zero_.state().waves.largest() > 0;
}

void Network::restart_waves() {
    vector_.waves.restart();
    zero_.state().waves.restart();
}

std::array<LaneVector<Complex>, 2> Network::set_waves_aside() {
    if (!d_->zero || d_->zero->wave_samples == 0) return {vector_.waves.set_aside()};
    return {vector_.waves.set_aside(), zero_.state().waves.set_aside()};
}

void Network::take_waves_back(std::array<LaneVector<Complex>, 2> samples) {
    vector_.waves.take_back(&d_->vector, std::move(samples[alpha_beta]));
    if (!d_->zero || d_->zero->wave_samples == 0) return;
    zero_.state().waves.take_back(&*d_->zero, std::move(samples[zero_sequence]));
}

StoredEnergy Network::stored() const {
    StoredEnergy energy(d_->vector.taps.size());
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        const SequenceNetwork* network = sequence_network(sequence);
        const SequenceState& arrays = sequence == alpha_beta ? vector_ : zero_.state();
        for (std::size_t k = 0; network != nullptr && k < energy.size(); ++k) {
            const PathTap& tap = network->taps[k];
            energy[k][sequence] =
                stored_in({.r = tap.r, .l = tap.l, .c = tap.c, .bypass = tap.bypass},
                          tap.voltage(arrays.now.data()),
                          tap.current(arrays.now.data(), arrays.histories.data()));
        }
    }
    return energy;
}

std::vector<HeldPotential> Network::potentials_in(const Configuration& next,
                                                  const Circuit& circuit) const {
    if (!d_ || !d_->zero) return {};
    if (&next == d_->configuration.get()) return zero_.held();
    return held_potentials(circuit, next.topology, next.ports, [this](int node) {
        return voltage(d_->configuration->topology.slot(node)).zero;
    });
}

/// A capacitor across an ideal source has no state of its own, and the trapezoidal rule would let
/// any error in its current alternate for ever. Its current follows from how the voltage turns.
void Network::follow_stiff_capacitors() {
    if (reopened_) return;
    const Rule& rule = d_->rule;
    const double step = rule.step();
    // A difference quotient holds at the middle of its step, and two of them give that at its end.
    const double ahead = turning_.empty() ? 0 : rule.memory / 2;
    turning_.resize(d_->vector.stiff_capacitors.size());
    auto earlier = turning_.begin();
    for (const auto& [slot, capacitance] : d_->vector.stiff_capacitors) {
        const Complex now = vector_.now[slot], before = vector_.before[slot];
        const Complex mean = (now + before) / 2.0;
        const Complex s = norm(mean) > 0 ? (now - before) * conj(mean) / norm(mean) / step : 0;
        vector_.histories[slot] = capacitance * (s + ahead * (s - *earlier) - rule.k) * now;
        *earlier++ = s;
    }
}

void Network::forward(int half) {
    kernels_->couple(d_->vector, half, vector_.arrays().x);
    kernels_->forward(d_->vector, half, vector_.arrays().x);
}

void Network::solve_trunk() {
    kernels_->trunk(d_->vector, vector_.arrays().x);
    step_free_zero_sequence();
    follow_stiff_capacitors();
}

void Network::step_free_zero_sequence() {
    if (!d_->zero || reopened_) return;
    if (advancing_ && d_->rule.memory > 0 && !zero_.driven()) {
        zero_.coast();
        return;
    }
    zero_.inject(!repeating_, advancing_);
    kernels_->solve(*d_->zero, zero_.state().now.data());
}

void Network::reopen_step() {
    first_solution_ = vector_.now;
    reopened_ = true;
    repeat_step();
    inject(0);
    if (d_->vector.split()) inject(1);
    for (const int slot : d_->vector.driven_slots) vector_.now[slot] = first_solution_[slot];
}

void Network::solve_linear() {
    const Discretisation& d = *d_;
    if (balanced() && !d.vector.split() && d.vector.stiff_capacitors.empty()) {
        kernels_->solve_unsplit(d.vector, vector_.arrays().x);
        step_free_zero_sequence();
        return;
    }
    kernels_->couple(d.vector, 0, vector_.arrays().x);
    if (d.vector.split()) kernels_->couple(d.vector, 1, vector_.arrays().x);
    if (d.general || (d.correction && d.configuration->ports.reach_zero_sequence)) {
        zero_.inject(!repeating_, advancing_);
        d.solve({voltages(), zero_.state().now.data()}, port_currents_);
    } else {
        kernels_->solve(d.vector, voltages());
        step_free_zero_sequence();
        if (d.correction) d.correction->apply(d.configuration->ports, {voltages()}, port_currents_);
    }
    if (!d.vector.stiff_capacitors.empty()) follow_stiff_capacitors();
}

double Network::speed(int slot) const {
    constexpr double dead = 1e-9;
    if (norm(vector_.now[slot]) < square(dead)) return 0;
    return arg(vector_.now[slot] * conj(vector_.before[slot])) / d_->rule.step();
}

ThreePhase Network::current(int branch) const {
    const auto through = [&](const SequenceNetwork& network, const SequenceState& arrays) {
        return network.taps[branch].current(arrays.now.data(), arrays.histories.data());
    };
    return {through(d_->vector, vector_), d_->zero ? through(*d_->zero, zero_.state()).real() : 0};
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

}  // namespace gridwave
