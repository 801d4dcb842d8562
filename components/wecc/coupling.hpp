#pragma once

#include "components/control/sequences.hpp"
#include "components/inverters/converter.hpp"
#include "components/wecc/settings.hpp"

// The power stage of the REGFM models: a voltage behind a real inductor, and the limit on its
// current. The specifications are for phasors, so the positive sequence is estimated for them.

namespace gridwave {

template <class T>
struct BusVoltageStates {
    Sequences<T> u{{Named{"v_positive_d", "pu", "estimate of its bus's positive sequence"},
                    Named{"v_positive_q", "pu", "the same on the q axis"}},
                   {Named{"v_negative_d", "pu", "estimate of its bus's negative sequence"},
                    Named{"v_negative_q", "pu", "the same on the q axis"}}};
};

/// The corner of those estimates, as a share of the base frequency.
inline constexpr double sequence_bandwidth = std::numbers::sqrt2 / 2;

/// How fast (1/s) a unit whose breaker is open follows its bus, to be ready to close.
inline constexpr double standby_rate = 100;

template <class T>
struct FormingKeys : UnitKeys<T> {
    T p_ref =
        wirable(Key{"p_ref", Kind::active_power, 0, any_value, "power at the base frequency"});
    T q_ref =
        wirable(Key{"q_ref", Kind::reactive_power, 0, any_value, "reactive power at `v_ref`"});
    T v_ref = wirable(Key{"v_ref", Kind::voltage, 1, positive, "voltage reference"});
    T qvflag = switch_key("qvflag", 1,
                          "a dispatch or a plant controller moves `q_ref` (0) or `v_ref` (1)");
    T r = Key{"r", Kind::resistance, 0.01, not_negative, "coupling resistance"};
    T x = Key{"x", Kind::reactance, 0.15, positive, "coupling reactance"};
};

template <class T>
struct Coupling {
    T drop_limit;   ///< the voltage across the inductor at the current limit
    T brake;        ///< the resistance with which the current is stopped short of that limit
    T drive_limit;  ///< the voltage that drives the limit through `brake` and the inductor

    static Coupling with(const FormingKeys<double>& k, double i_max) {
        constexpr double brake_per_reactance = 8;
        const double brake = brake_per_reactance * k.x, limit = k.closed != 0 ? i_max : 0;
        return {std::hypot(k.r, k.x) * limit, brake, std::hypot(brake + k.r, k.x) * limit};
    }

    /// The bridge's voltage for the internal voltage `e`, which is on the d axis.
    Phasor<T> limited(const T& e, const Sequences<T>& u, const Measured<T>& m) const {
        // The specification scales the phasor (E − V)/Z down to the limit. Here one factor scales
        // both sequences, so that the largest phase is at the limit and all stay sinusoidal.
        const Phasor<T> internal{e, 0.0};
        const auto [a, b, c] = phase_phasors<T>({u.positive - internal, u.negative}, m.frame);
        const T peak = sqrt(max(norm(a), max(norm(b), norm(c))));
        const Phasor<T> drop = (internal - m.u) * min(drop_limit / max(peak, T(1e-9)), T(1.0));
        // That leaves the first milliseconds, and the offset that an inductor adds. In each phase
        // L·di/dt = drive − (brake + r)·i, so a bounded drive bounds the current at every instant.
        const Phasor<T> drive = drop + m.i * brake, at_rest = drive * m.frame;
        const T alpha = max(at_rest.re, -at_rest.re), beta = max(at_rest.im, -at_rest.im);
        const T largest = max(alpha, 0.5 * alpha + (std::numbers::sqrt3 / 2) * beta);
        return m.u + drop - drive * max(1.0 - drive_limit / max(largest, T(1e-9)), T(0.0));
    }
};

template <class Constants>
void wire_coupling(const Constants& k, Wiring& wiring, Unit& unit) {
    static constexpr FilterDefaults none{};
    FilterKeys<double, none> inductor;
    inductor.r = k.r;
    inductor.x = k.x;
    wire_converter(inductor, {}, {}, wiring, unit, {0, k.coupling.brake});
    unit.sensed = static_cast<int>(k.bus);
    unit.current_limit = index_of(k, k.imaxf);
}

/// `behind` is the impedance from the bus to the voltage that the droop acts on.
template <class Constants>
Behaviour forming_behaviour(const Constants& k, double p_per_speed, Complex behind) {
    if (k.closed == 0) return {.q_weight = 0, .v_weight = 1, .synchronises = true};
    return {.behind = behind,
            .p = k.p_ref,
            .droop = p_per_speed * k.nominal.per_omega,
            .q = k.q_ref,
            .q_weight = k.mq + 1e-3,
            .v = k.v_ref,
            .v_weight = 1,
            .active_reference = index_of(k, k.p_ref),
            .reactive_reference = index_of(k, k.qvflag == 0 && k.mq > 0 ? k.q_ref : k.v_ref)};
}

/// Sets the references so that the droop asks for `v` at the reactive output `q`.
template <class Constants>
void meet_droop(Constants& k, double v, double q) {
    if (k.qvflag == 0) k.q_ref = q;
    k.v_ref = v + k.mq * (q - k.q_ref);
}

}  // namespace gridwave
