#include "components/control/pll.hpp"
#include "components/inverters/converter.hpp"
#include "components/inverters/current_loop.hpp"

// The own frame is the PLL's. Power and voltage are measured at the bus.

namespace gridwave {
namespace {

constexpr FilterDefaults gfl_filter{0.005, 0.15, 0};
constexpr CurrentLoopDefaults gfl_current_loop{1.2, 200};

struct GflInverter {
    static constexpr auto name = "gfl_inverter";
    static constexpr auto frame = Frame::following;
    static constexpr auto summary =
        "A classic grid-following inverter: a PLL, and power loops over a current loop";

    template <class T>
    struct Keys : UnitKeys<T> {
        T p_ref =
            wirable(Key{"p_ref", Kind::active_power, 0, any_value, "active power into its bus"});
        T q_ref = wirable(
            Key{"q_ref", Kind::reactive_power, 0, any_value, "reactive power into its bus"});
        T kp = Key{"power_loop.kp", Kind::number, 0, not_negative, "proportional gain", "pu"};
        T ki = Key{"power_loop.ki", Kind::number, 20, not_negative, "integral gain", "pu/s"};
        T cutoff = bypassable(Key{"power_loop.cutoff", Kind::frequency, absent, positive,
                                  "filter on the measured powers"});
        CurrentLoopKeys<T, gfl_current_loop> current_loop;
        T i_max = current_limit_key;
        PllKeys<T> pll;
        FilterKeys<T, gfl_filter> filter;
        BridgeKeys<T> bridge;
        NeutralKeys<T> neutral;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        VectorPi<T> power_pi;
        CurrentLoop<T> inner;
        T power_corner, pll_corner, current_limit;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "PLL's angle, relative to a frame at the base frequency",
                        StateRole::angle};
        PllStates<T> pll;
        T p = Named{"p_filtered", "pu", "filtered active power"};
        T q = Named{"q_filtered", "pu", "filtered reactive power"};
        Phasor<T> power_integral{
            Named{"power_integral_d", "pu", "integral part of the current reference"},
            Named{"power_integral_q", "pu", "the same on the q axis"}};
        CurrentLoopState<T> current_loop;
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T id = Named{"id", "pu", "d-axis bridge current in the PLL's frame"};
        T iq = Named{"iq", "pu", "q-axis bridge current in the PLL's frame"};
    };

    /// What the voltage limit adds to the rate of the current reference. Absorbing reactive power
    /// lowers the voltage that the bridge needs, so Q yields and P holds. Where that does not help,
    /// the reference stays near the current that flows.
    template <class T>
    static Phasor<T> relief(const Constants<T>& k, const Phasor<T>& unmet) {
        constexpr double most_unmet = 0.3, priority = 5, unwind_rate = 1000;
        const Phasor<T> near = limit_magnitude(unmet, T(most_unmet));
        return Phasor<T>{0.0, priority * k.ki * abs(near)} -
               select(k.ki > 0.0, T(unwind_rate), T(0.0)) * (unmet - near);
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        // In a deep sag the voltage is the unit's own making, and a PLL that chased it would run
        // away. It coasts instead.
        const T trust =
            clamp((abs(m.u) - coasts_below) * (1 / (locks_above - coasts_below)), T(0.0), T(1.0));
        rate.theta = pll_slip(k.pll, k.pll_corner, trust * phase_error(m.u), x.pll, rate.pll);

        const Phasor<T> power = m.u * conj(m.i_out);
        const Phasor<T> power_error{k.p_ref - low_pass(power.re, k.power_corner, x.p, rate.p),
                                    k.q_ref - low_pass(power.im, k.power_corner, x.q, rate.q)};
        const Phasor<T> i_ref = limited_pi(k.power_pi, trust * conj(power_error), {0.0, 0.0},
                                           k.current_limit, x.power_integral, rate.power_integral)
                                    .output;
        const Phasor<T> coupling = times_j(m.i) * k.filter.x;
        const auto [emf, unmet] = k.inner.bridge_voltage(
            {i_ref, coupling + k.current_loop.feedforward * m.u, coupling + m.u}, m.i,
            x.current_loop, rate.current_loop);
        if (any(norm(unmet) > 0.0)) rate.power_integral = rate.power_integral + relief(k, unmet);
        if (any(k.closed < 0.5)) {
            // While its breaker is open it follows the bus's voltage, ready to close again.
            const Phasor<T> gap = m.u - (emf - k.inner.embedded * m.i);
            rate.current_loop.integral =
                select(k.closed < 0.5, standby_rate * gap, rate.current_loop.integral);
        }
        out.meter(m.u, m.i_out, k.nominal.omega + rate.theta);
        out.id = m.i.re;
        out.iq = m.i.im;
        return emf;
    }

    static constexpr double coasts_below = 0.2;
    static constexpr double locks_above = 0.5;
    static constexpr double standby_rate = 100;

    static void derive(Constants<double>& k) {
        k.power_pi = VectorPi<double>::with(k.kp, k.ki);
        k.inner = CurrentLoop<double>::with(k.current_loop.kp, k.current_loop.ki,
                                            k.filter.r + k.filter.r_grid, k.i_max,
                                            voltage_limit(k.bridge));
        if (given(k.bridge.dc_voltage)) {
            k.inner.yields = 1;
        } else {
            // With no limit to cut it off, kp is a resistor, which the network solves exactly.
            k.inner.embedded = k.current_loop.kp;
            k.inner.voltage_limit = voltage_ceiling * (1 + k.current_loop.kp);
        }
        k.power_corner = corner_of(k.cutoff);
        k.pll_corner = corner_of(k.pll.cutoff);
        k.current_limit = k.closed != 0 ? given_or(k.i_max, unbounded) : 0;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = check_bridge(k.bridge)) return problem;
        return check_dispatch(k);
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        wire_converter(k.filter, k.bridge, k.neutral, w, unit,
                       k.inner.embedded > 0 ? Feedback{k.inner.embedded}
                                            : Feedback{0, {k.current_loop.kp, k.filter.x}});
        mark_limits(k, unit);
        unit.sensed = static_cast<int>(k.bus);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        if (k.closed == 0) return {.q_weight = 0, .v_weight = 1, .synchronises = true};
        return {.p = k.p_ref,
                .q = k.q_ref,
                .active_reference = index_of(k, k.p_ref),
                .reactive_reference = index_of(k, k.q_ref)};
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior inner = Filter(k.filter).interior(t, k.nominal.omega);
        const Complex to_own_frame = std::polar(1.0, -arg(t.sensed));
        x.theta = arg(t.sensed);
        x.pll.integral = t.slip;
        x.power_integral = to_phasor(inner.i * to_own_frame);
        const Complex forward = Complex{0, k.filter.x} * inner.i + k.current_loop.feedforward * t.u;
        x.current_loop.integral = to_phasor((inner.emf - forward) * to_own_frame);
        x.p = (t.u * conj(t.i)).real();
        x.q = (t.u * conj(t.i)).imag();
        if (t.dispatched) {
            k.p_ref = x.p;
            k.q_ref = x.q;
        }
        return {inner.emf + k.inner.embedded * inner.i, inner.u, inner.i};
    }
};

}  // namespace

ComponentType gfl_inverter_type() { return declare_unit<GflInverter>(); }

}  // namespace gridwave
