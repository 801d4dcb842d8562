#pragma once

#include "engine/network/network.hpp"
#include "engine/steady/equilibrium.hpp"
#include "engine/stepping/clock.hpp"
#include "engine/stepping/device_bank.hpp"
#include "engine/stepping/modulator.hpp"
#include "engine/stepping/sensor_bank.hpp"

namespace gridwave {

/// The network, the units, their bridges and their controls, and the two ways to advance them
/// together.
class Integrator {
public:
    Integrator(const Circuit& circuit, const Clock& clock, bool general_solver);

    // A run starts at step 0, or before it. With controls, `finish_start` must follow their first
    // ticks.
    void start_steady(const Circuit& circuit, const Equilibrium& equilibrium, std::int64_t step);
    void start_from_zero(const Circuit& circuit, std::int64_t step);
    void finish_start(const Circuit& circuit, const Equilibrium* equilibrium, bool jumped);

    /// The next step takes up the circuit's new switches and paths.
    void reconfigure() { configuration_.reset(); }
    /// The next step takes up the new values of the same paths.
    void rediscretise() { kept_ = {}; }
    /// Takes up a device's new constants. Throws InputError if they close an algebraic loop.
    void retune(const Circuit& circuit, int device);

    /// Readies the network for trapezoidal steps that last this share of a whole one.
    void prepare(const Circuit& circuit, double share);
    /// One such step. `each_half` runs a stage for the halves of the network. Returns false if a
    /// value may have run away.
    template <class EachHalf>
    bool step(const Circuit& circuit, const Instant& end, bool observe, EachHalf&& each_half);
    bool step(const Circuit& circuit, const Instant& end, bool observe) {
        return step(circuit, end, observe, [this](const auto& stage) {
            stage(0);
            if (split()) stage(1);
        });
    }

    /// Covers at most one step by backward Euler, which leaves no chatter after a discontinuity.
    void damp(const Circuit& circuit, const Instant& begin, const Instant& end);

    /// Makes a copy to go back to within a step. It lacks the waves in flight, which may be many.
    void mark(std::optional<Integrator>& earlier);
    void go_back_to(const Integrator& earlier);

    // After an accepted step, for what has ticked. These return false if a value may have run away.
    bool evaluate_controls() { return devices_.evaluate_all_wired(voltages(), histories()) == 0; }
    bool take_jumps() { return devices_.take_jumps(voltages(), histories()) == 0; }
    /// Readies the latest solution for a trapezoidal step of this share, if a voltage has jumped.
    void meet_jumps(double share) {
        if (devices_.has_jumps()) solve_with_jumps(share);
    }

    /// Whether some unit has a `waveform`, which no steady state includes.
    [[nodiscard]] bool shaped() const { return !shaped_.empty(); }
    [[nodiscard]] bool split() const { return split_; }
    [[nodiscard]] bool fits(const Circuit& circuit) const {
        return configuration_ && configuration_->topology.fits(circuit) &&
               configuration_->topology.floats_alike(circuit);
    }
    [[nodiscard]] const Clock& clock() const { return clock_; }
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] const DeviceBank& devices() const { return devices_; }
    [[nodiscard]] DeviceBank& devices() { return devices_; }

private:
    friend class Gang;

    struct SwitchedBridge {
        int unit = 0;
        Modulator modulator;
    };

    double* voltages() { return view_as<double>(network_.voltages()); }
    [[nodiscard]] const double* histories() const { return view_as<double>(network_.histories()); }
    void evaluate(int half, bool observe) {
        devices_.evaluate(half, voltages(), histories(), observe);
    }
    void sense(const Instant& at, double phase) {
        devices_.set_time(0, clock_.seconds(at));
        sensors_.read(network_, phase, devices_.sensed(0));
    }
    /// Evaluates every device. Returns false if a wire's value is not finite.
    bool evaluate_all(const Instant& at);
    void solve_with_jumps(double share);
    void lay_out(const Circuit& circuit, const Topology& topology);
    void prepare_controls(const Circuit& circuit);
    void preset_meters(const Circuit& circuit, const Instant& at, bool steady);
    void configure(const Circuit& circuit);
    std::shared_ptr<const Discretisation> discretise(const Circuit& circuit, const Rule& rule,
                                                     bool with_zero_sequence);
    void use(const Circuit& circuit, const Rule& rule);
    void load(const Circuit& circuit, const Rule& rule, const StoredEnergy& stored);
    bool implicit_step(const Circuit& circuit, const Instant& end, int most_passes);
    void remember_turning(const Circuit& circuit, const Equilibrium& equilibrium);
    /// Whether every unit's voltage goes into the network just as its equations give it.
    [[nodiscard]] bool unmodulated() const { return bridges_.empty() && shaped_.empty(); }
    void modulate(const Circuit& circuit, const Instant& end);
    void watch_bridges(const Circuit& circuit);

    Clock clock_;
    bool general_solver_;
    bool split_ = false;
    bool at_rest_ = false;  ///< the next step starts with no energy stored
    double share_ = 1;
    std::shared_ptr<const Configuration> configuration_;
    /// The latest discretisation by backward Euler, and the latest trapezoidal one.
    std::array<std::shared_ptr<const Discretisation>, 2> kept_;
    Network network_;
    std::shared_ptr<const Schedule> schedule_;  ///< null without controls
    DeviceBank devices_;
    SensorBank sensors_;
    std::vector<SwitchedBridge> bridges_;
    std::vector<int> shaped_;  ///< the units that have a `waveform`
    /// When a steady start's run-up began, in seconds, or 0.
    double run_up_from_ = 0;
};

template <class EachHalf>
bool Integrator::step(const Circuit& circuit, const Instant& end, bool observe,
                      EachHalf&& each_half) {
    const Stride stride{share_ * clock_.step(), share_, clock_.phase(end)};
    const bool staged = split_ && network_.balanced() && unmodulated();
    unsigned first_runaways = 0, second_runaways = 0;
    meet_jumps(share_);
    network_.begin_step();
    each_half([&](int half) {
        network_.inject(half);
        (half == 0 ? first_runaways : second_runaways) =
            devices_.advance(half, stride, voltages(), histories());
        if (staged) network_.forward(half);
    });
    devices_.age_rates();
    network_.forget_reopening();
    if (staged) {
        network_.solve_trunk();
        each_half([&](int half) { network_.backward(half); });
        network_.conduct();
    } else if (unmodulated()) {
        network_.solve();
    } else {
        modulate(circuit, end);
        network_.solve();
        watch_bridges(circuit);
    }
    if (schedule_) {
        sensors_.begin_step();
        sense(end, stride.phase);
        each_half([&](int half) {
            evaluate(half, observe);
            if (!devices_.has_wired(half)) return;
            (half == 0 ? first_runaways : second_runaways) |=
                devices_.evaluate_wired(half, voltages(), histories());
        });
        if (split_) {
            first_runaways |=
                devices_.evaluate_wired(DeviceBank::both_halves, voltages(), histories());
        }
    } else {
        each_half([&](int half) { evaluate(half, observe); });
    }
    return first_runaways == 0 && second_runaways == 0 && network_.elements().failed() < 0;
}

}  // namespace gridwave
