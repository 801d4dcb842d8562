#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "engine/network/elements.hpp"
#include "engine/network/probe.hpp"
#include "engine/network/zero_sequence.hpp"

namespace gridwave {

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

    /// Solves both sequences and the ports, for right-hand sides that hold the driven voltages'.
    void solve(const SequencePointers& x, std::span<double> port_currents) const;

    std::shared_ptr<const Configuration> configuration;
    Rule rule;
    SequenceNetwork vector;
    std::optional<SequenceNetwork> zero;  ///< left out while the zero sequence is at rest
    std::optional<LowRankCorrection> correction;
    std::optional<GeneralSolver> general;
    std::vector<ElementTap> elements;
};

/// The passive network in the course of a run.
class Network {
public:
    explicit Network(const Circuit& circuit) : elements_(circuit) {}

    /// The next step starts from `stored`.
    void load(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
              const StoredEnergy& stored);
    /// Takes phasors at the nodes, each turning at its node's warped `s`, as the latest solution.
    void hold(std::shared_ptr<const Discretisation> discretisation, const Circuit& circuit,
              const std::vector<Complex>& voltages, const std::vector<Complex>& s);
    [[nodiscard]] StoredEnergy stored() const;
    /// The same for new states of the switches, which may leave cores dead or bring them to life.
    [[nodiscard]] StoredEnergy remagnetised(const Circuit& circuit, StoredEnergy stored) {
        elements_.remagnetise(circuit, stored);
        return stored;
    }
    /// The common potentials that the floating parts of this or the next configuration keep.
    [[nodiscard]] std::vector<HeldPotential> potentials_in(const Configuration& next,
                                                           const Circuit& circuit) const;
    void keep(std::vector<HeldPotential> potentials) { zero_.hold(std::move(potentials)); }

    // A step is: begin, inject, the units' drive, solve. It can be repeated from `inject`.
    void begin_step() {
        advancing_ = !std::exchange(loaded_, false);
        vector_.begin_step(d_->vector, advancing_);
        repeating_ = false;
    }
    void repeat_step() {
        advancing_ = false;
        repeating_ = true;
        if (!kink_.histories[alpha_beta].empty()) undo_half_steps();
    }
    void inject(int half) { vector_.inject(*kernels_, d_->vector, half, advancing_); }
    void solve() {
        solve_linear();
        conduct();
    }
    /// Drives a slot in all three sequences, which needs a discretisation that has them.
    void drive(int slot, const ThreePhase& voltage) {
        vector_.now[slot] = voltage.vector;
        zero_.drive(slot, voltage.zero);
    }

    /// Repeats the latest step as far as `solve`, with the units' drive as it was.
    void reopen_step();
    /// Once the next step is injected, the first solution takes its place as the voltages before.
    void forget_reopening() {
        if (std::exchange(reopened_, false)) vector_.before.swap(first_solution_);
    }

    /// A balanced network's `solve` in stages, for two threads.
    void forward(int half);
    void solve_trunk();
    void backward(int half) { kernels_->backward(d_->vector, half, vector_.arrays().x); }
    /// Adds the currents of the elements that are beyond their knees.
    void conduct() {
        if (!elements_.empty() && !elements_.asleep(voltages(), histories())) wake_elements();
    }
    [[nodiscard]] bool balanced() const { return !d_->correction && !d_->general; }

    /// For a gang, which steps the αβ arrays of a balanced network in its own layout.
    SequenceState& vector_state() { return vector_; }
    void coast_zero_sequence() { zero_.coast(); }
    void conduct_in_gang() {
        repeating_ = false;
        wake_elements();
    }
    /// Whether the arrays hold a solution, as they do except between `load` and the next step.
    [[nodiscard]] bool solved() const { return !loaded_; }

    /// Sends the present solution down the waves, as `load` needs. Returns whether the zero
    /// sequence then has any in flight.
    bool send_waves();
    /// Forgets what the waves carry, at a whole step.
    void restart_waves();
    /// Leaves only what is cheap to copy. A copy can take the waves back up to a step later.
    [[nodiscard]] std::array<LaneVector<Complex>, 2> set_waves_aside();
    void take_waves_back(std::array<LaneVector<Complex>, 2> samples);

    [[nodiscard]] const Elements& elements() const { return elements_; }
    /// A core's flux, or an arrester's voltage.
    [[nodiscard]] double element_value(int element, int phase) const;
    [[nodiscard]] const Discretisation& discretisation() const { return *d_; }
    [[nodiscard]] Complex* voltages() { return vector_.now.data(); }
    [[nodiscard]] const Complex* voltages() const { return vector_.now.data(); }
    /// Those of the step before.
    [[nodiscard]] const Complex* voltages_before() const { return vector_.before.data(); }
    [[nodiscard]] const Complex* histories() const { return vector_.histories.data(); }
    [[nodiscard]] ThreePhase voltage(int slot) const {
        return {vector_.now[slot], d_->zero ? zero_.state().now[slot].real() : 0};
    }
    /// How fast a slot's voltage turned in the last step, in rad/s.
    [[nodiscard]] double speed(int slot) const;
    [[nodiscard]] ThreePhase current(int branch) const;
    [[nodiscard]] ThreePhase current(const CurrentProbe& probe) const;

private:
    using Histories = std::array<LaneVector<Complex>, 2>;  ///< by Sequence
    /// What the steps around a kink in an element's current need. Otherwise all are empty.
    struct Kink {
        Histories start, end;          ///< the stores that the last step and this one hand on
        Histories histories;           ///< of this step, before it was taken in halves
        LaneVector<Complex> voltages;  ///< likewise, in the αβ plane
    };

    [[nodiscard]] const SequenceNetwork* sequence_network(Sequence sequence) const {
        return sequence == alpha_beta ? &d_->vector : zero_.network();
    }
    void adopt(std::shared_ptr<const Discretisation> discretisation);
    void solve_linear();
    void step_free_zero_sequence();
    void follow_stiff_capacitors();

    // These are in kinks.cpp.
    void wake_elements();
    Solution solution();
    Histories stores();
    void remember_step();
    void solve_stage(const Histories& histories, bool halfway);
    /// Returns the stores between the two.
    Histories take_half_steps(const Histories& start);
    void step_from_stores(const Histories& start);
    void undo_half_steps();

    const NetworkKernels* kernels_ = &network_kernels();
    std::shared_ptr<const Discretisation> d_;
    SequenceState vector_;
    mutable ZeroSequence zero_;  ///< reading it may take the steps that it owes
    Elements elements_;
    Kink kink_;
    std::vector<double> port_currents_;
    std::vector<Complex> turning_;  ///< v′/v at each stiff capacitor, over the last step
    bool loaded_ = false;           ///< the histories are already those of the next step
    bool advancing_ = false, repeating_ = false, reopened_ = false;
    LaneVector<Complex> first_solution_;  ///< of a step that has been reopened
};

}  // namespace gridwave
