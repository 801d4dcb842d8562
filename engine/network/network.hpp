#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "engine/network/probe.hpp"
#include "engine/network/unbalance.hpp"

namespace gridwave {

/// What every branch stores, by Sequence. It carries a run from one discretisation to the next.
using StoredEnergy = std::vector<std::array<Stored, 2>>;

/// The circuit for one state of its switches.
struct Configuration {
    Configuration(const Circuit& circuit, bool may_split)
        : topology(circuit, may_split), ports(circuit, topology), probes(circuit, ports) {}

    Topology topology;
    Ports ports;
    SwitchProbes probes;
};

/// A configuration under one rule. It is constant, and shared between copies of a run.
struct Discretisation {
    Discretisation(const Circuit& circuit, std::shared_ptr<const Configuration> switched,
                   const Rule& integration, bool with_zero_sequence, bool general_solver);

    std::shared_ptr<const Configuration> configuration;
    Rule rule;
    SequenceNetwork vector;
    std::optional<SequenceNetwork> zero;  ///< left out while the zero sequence is at rest
    std::optional<LowRankCorrection> correction;
    std::optional<GeneralSolver> general;
};

/// The passive network in the course of a run.
class Network {
public:
    /// The next step starts from `stored`.
    void load(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
              const StoredEnergy& stored);
    /// Takes phasors at the nodes, each turning at its node's warped `s`, as the latest solution.
    void hold(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
              const std::vector<Complex>& voltages, const std::vector<Complex>& s);
    [[nodiscard]] StoredEnergy stored() const;

    // A step is: begin, inject, the units' drive, solve. It can be repeated from `inject`.
    void begin_step() {
        for (Arrays& arrays : arrays_) arrays.now.swap(arrays.before);
        advancing_ = !std::exchange(loaded_, false);
    }
    void repeat_step() { advancing_ = false; }
    void inject(int half) {
        (advancing_ ? kernels_->inject : kernels_->reinject)(d_->vector, half, work(alpha_beta));
    }
    void solve();

    /// A balanced network's `solve` in stages, for two threads.
    void forward(int half);
    void solve_trunk();
    void backward(int half) { kernels_->backward(d_->vector, half, work(alpha_beta).x); }
    [[nodiscard]] bool balanced() const { return !d_->zero && !d_->correction; }

    [[nodiscard]] const Discretisation& discretisation() const { return *d_; }
    [[nodiscard]] Complex* voltages() { return arrays_[alpha_beta].now.data(); }
    [[nodiscard]] const Complex* voltages() const { return arrays_[alpha_beta].now.data(); }
    [[nodiscard]] const Complex* histories() const { return arrays_[alpha_beta].histories.data(); }
    [[nodiscard]] ThreePhase voltage(int slot) const {
        return {arrays_[alpha_beta].now[slot],
                d_->zero ? arrays_[zero_sequence].now[slot].real() : 0};
    }
    /// How fast a slot's voltage turned in the last step, in rad/s.
    [[nodiscard]] double speed(int slot) const;
    [[nodiscard]] ThreePhase current(int branch) const;
    [[nodiscard]] ThreePhase current(const CurrentProbe& probe) const;
    /// Whether the zero sequence is stepped although it has died away.
    [[nodiscard]] bool zero_sequence_spent() const;

    struct Arrays {
        LaneVector<Complex> now, before, histories;
    };

    /// For a gang, which steps the arrays in its own layout.
    Arrays& arrays(Sequence sequence) { return arrays_[sequence]; }
    /// Whether the arrays hold a solution, as they do except between `load` and the next step.
    [[nodiscard]] bool solved() const { return !loaded_; }

private:
    SequenceArrays work(Sequence sequence) {
        Arrays& arrays = arrays_[sequence];
        return {view_as<double>(arrays.before.data()), view_as<double>(arrays.now.data()),
                view_as<double>(arrays.histories.data())};
    }
    [[nodiscard]] const SequenceNetwork* sequence_network(Sequence sequence) const;
    void adopt(std::shared_ptr<const Discretisation> discretisation);
    void follow_stiff_capacitors();

    const NetworkKernels* kernels_ = &network_kernels();
    std::shared_ptr<const Discretisation> d_;
    std::array<Arrays, 2> arrays_;
    std::vector<double> port_currents_;
    std::vector<Complex> turning_;  ///< v′/v at each stiff capacitor, over the last step
    bool loaded_ = false;           ///< the histories are already those of the next step
    bool advancing_ = false;
};

}  // namespace gridwave
