#pragma once

#include "engine/network/network.hpp"
#include "engine/steady/equilibrium.hpp"
#include "engine/stepping/clock.hpp"
#include "engine/stepping/modulator.hpp"
#include "engine/stepping/unit_bank.hpp"

namespace gridwave {

/// The network, the units and their bridges, and the two ways to advance them together.
class Integrator {
public:
    Integrator(const Circuit& circuit, const Clock& clock, bool general_solver);

    void start_steady(const Circuit& circuit, const Equilibrium& equilibrium);
    void start_from_zero(const Circuit& circuit);

    /// The next step takes up the circuit's new switches and paths.
    void reconfigure() { configuration_.reset(); }
    /// The next step takes up the new values of the same paths.
    void rediscretise() { kept_ = {}; }
    void retune(const Circuit& circuit, int unit) {
        units_.set_constants(unit, circuit.units[unit].constants);
    }

    /// Readies the network for trapezoidal steps that last this share of a whole one.
    void prepare(const Circuit& circuit, double share);
    /// One such step. `each_half` runs a stage for the halves of the network. Returns false if a
    /// unit's voltage may have run away.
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

    [[nodiscard]] bool split() const { return split_; }
    [[nodiscard]] bool fits(const Circuit& circuit) const {
        return configuration_ && configuration_->topology.fits(circuit) &&
               configuration_->topology.floats_alike(circuit);
    }
    [[nodiscard]] const Clock& clock() const { return clock_; }
    [[nodiscard]] const Network& network() const { return network_; }
    [[nodiscard]] const UnitBank& units() const { return units_; }

private:
    friend class Gang;

    struct SwitchedBridge {
        int unit = 0;
        Modulator modulator;
    };

    void evaluate(int half, bool observe) {
        units_.evaluate(half, view_as<double>(network_.voltages()),
                        view_as<double>(network_.histories()), observe);
    }
    void configure(const Circuit& circuit);
    std::shared_ptr<const Discretisation> discretise(const Circuit& circuit, const Rule& rule,
                                                     bool with_zero_sequence);
    void use(const Circuit& circuit, const Rule& rule);
    void load(const Circuit& circuit, const Rule& rule, const StoredEnergy& stored);
    void implicit_step(const Circuit& circuit, const Instant& end, int most_passes);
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
    UnitBank units_;
    std::vector<SwitchedBridge> bridges_;
};

template <class EachHalf>
bool Integrator::step(const Circuit& circuit, const Instant& end, bool observe,
                      EachHalf&& each_half) {
    const Stride stride{share_ * clock_.step(), share_, clock_.phase(end)};
    const bool staged = split_ && network_.balanced() && bridges_.empty();
    unsigned first_runaways = 0, second_runaways = 0;
    network_.begin_step();
    each_half([&](int half) {
        network_.inject(half);
        (half == 0 ? first_runaways : second_runaways) =
            units_.advance(half, stride, view_as<double>(network_.voltages()),
                           view_as<double>(network_.histories()));
        if (staged) network_.forward(half);
    });
    units_.age_rates();
    if (staged) {
        network_.solve_trunk();
        each_half([&](int half) { network_.backward(half); });
    } else if (bridges_.empty()) {
        network_.solve();
    } else {
        modulate(circuit, end);
        network_.solve();
        watch_bridges(circuit);
    }
    each_half([&](int half) { evaluate(half, observe); });
    return first_runaways == 0 && second_runaways == 0;
}

}  // namespace gridwave
