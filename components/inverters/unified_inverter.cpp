#include "components/control/pll.hpp"
#include "components/inverters/converter.hpp"
#include "components/inverters/power_limits.hpp"

// Wang and Chen, "A Unified Framework for Hybrid Grid-Forming and Grid-Following Inverter Control",
// arXiv 2607.01616, in per unit. The own frame is the oscillator's, so its voltage v is real.

namespace gridwave {
namespace {

constexpr FilterDefaults paper_filter{0.05, 0.15, 0};

struct UnifiedInverter {
    static constexpr auto name = "unified_inverter";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary = "Wang and Chen's unified grid-forming/grid-following inverter";
    static constexpr double phase_locked = 0, frequency_locked = 1, ideal = 2;      // pll.type
    static constexpr double on_reference = 0, by_impedance = 1, by_hysteresis = 2;  // current_limit

    template <class T>
    struct Keys : UnitKeys<T> {
        T sync_bus = Key{"sync_bus", Kind::bus, absent, any_value,
                         "where the grid voltage u is measured; default `bus`"};
        T mode = Key{"mode",
                     Kind::choice,
                     3,
                     any_value,
                     "presets ε, μ, η1 and η2 as in the paper",
                     "pq pv qf vf constant_vf hybrid"};
        T p_ref =
            wirable(Key{"p_ref", Kind::active_power, 0, any_value, "active power reference P0"});
        T q_ref = wirable(
            Key{"q_ref", Kind::reactive_power, 0, any_value, "reactive power reference Q0"});
        T v_ref = wirable(Key{"v_ref", Kind::voltage, 1, positive, "voltage reference V0"});
        T epsilon = Key{"epsilon", Kind::number, 1, fraction, "ε: 0 follows frequency, 1 forms it"};
        T mu =
            Key{"mu", Kind::number, 3, not_negative, "μ: 0 follows voltage, more forms it", "1/s"};
        T eta1 = Key{
            "eta1", Kind::number, 1, not_negative, "η1: gain from current error to voltage", "1/s"};
        T eta2 = Key{"eta2", Kind::number, 1, not_negative, "η2: gain from current error to angle",
                     "rad/s"};
        T gamma = Key{"gamma", Kind::number, 0, not_negative, "γ: pre-synchronisation gain", "1/s"};
        T phi = Key{"phi", Kind::angle, 90, any_value, "φ: rotation of the current error"};
        T phi_compensation = Key{"phi_compensation", Kind::flag, 0, any_value,
                                 "adds to φ the measured angle δ by which v leads u"};
        T at_pcc = Key{"reference_point",       Kind::choice, 0, any_value,
                       "where P0 and Q0 apply", "bridge pcc"};
        T p_cutoff = bypassable(
            Key{"p_cutoff", Kind::frequency, absent, positive,
                "filter on the power error, which makes it a virtual synchronous machine"});
        T p_f = Key{"outer_droop.p_f",
                    Kind::number,
                    0,
                    not_negative,
                    "adds to P0 as the measured frequency falls",
                    "pu per rad/s"};
        T q_v =
            Key{"outer_droop.q_v", Kind::number, 0, not_negative, "adds to Q0 as u falls below V0",
                "pu per pu"};
        T f_cutoff = bypassable(Key{"outer_droop.f_cutoff", Kind::frequency, absent, positive,
                                    "filter on the frequency that `p_f` acts on"});
        T r0 = Key{"impedance_mode.r", Kind::resistance, absent, any_value,
                   "R0: the reference current is u/(R0 + jX0), in place of P0 and Q0"};
        T x0 = Key{"impedance_mode.x", Kind::reactance, absent, any_value, "X0"};
        T rv = Key{"virtual_impedance.r", Kind::resistance, 0, any_value,
                   "inner virtual impedance: the bridge voltage is v − Zv·i"};
        T xv = Key{"virtual_impedance.x", Kind::reactance, 0, any_value, "its reactance"};
        T gv = Key{"virtual_admittance.g", Kind::conductance, 0, any_value,
                   "outer virtual impedance: the reference current is i0 − Yv·u"};
        T bv = Key{"virtual_admittance.b", Kind::susceptance, 0, any_value, "its susceptance"};
        T i_max = Key{
            "i_max", Kind::current, absent, positive,
            "limits the reference current; a forming mode in a fault also needs `current_limit`"};
        T limit =
            fixed_key("current_limit.type", Kind::choice, on_reference, any_value,
                      "limiter that enforces `i_max`, in addition to the limit on the reference",
                      "reference impedance hysteresis");
        T threshold =
            Key{"current_limit.threshold",
                Kind::number,
                0.8,
                {0, 0.99, true},
                "fraction of `i_max` at which the impedance starts or the hysteresis resets"};
        T x_r = Key{"current_limit.x_r", Kind::number, 1, not_negative,
                    "X/R of the limiting impedance"};
        T estimator =
            fixed_key("pll.type", Kind::choice, phase_locked, any_value,
                      "phase-locked loop, frequency-locked loop, or a source's own frequency",
                      "srf fll ideal");
        T source = Key{"pll.source",
                       Kind::component,
                       absent,
                       any_value,
                       "the source that an ideal PLL reads; needed if there are several",
                       "source"};
        PllKeys<T> pll;
        FilterKeys<T, paper_filter> filter;
        BridgeKeys<T> bridge;
        NeutralKeys<T> neutral;
        T initial_v = fixed_key("initial.v", Kind::voltage, 0, not_negative,
                                "initial voltage, with `start: zero`");
        T initial_angle =
            fixed_key("initial.angle", Kind::angle, 0, any_value, "the angle of that voltage");
        PowerLimitKeys<T> limits;
        T limit_gain = limit_gain_key;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Phasor<T> rotation;    ///< e^{jφ}
        T power_weight;        ///< 0 in impedance mode
        Phasor<T> admittance;  ///< 1/Z0 − Yv
        Phasor<T> limiting;    ///< virtual impedance per unit of excess current
        T limit_onset, reference_limit, voltage_limit;
        T power_corner, droop_corner, pll_corner;
        T uses_pcc, uses_impedance;
        T steep;                          ///< 1 with a limiting impedance
        T pull_v, pull_angle, pull_sync;  ///< η1, η2 and γ, unless it stands by
        T source_frequency, source_slip, source_angle;
        OverloadControl<T> overload;
        T senses_elsewhere;
    };

    template <class T>
    struct States {
        T theta =
            Named{"theta", "rad", "oscillator's angle, relative to a frame at the base frequency",
                  StateRole::angle};
        T vm = Named{"vm", "pu", "oscillator's magnitude"};
        T power_error = Named{"power_error", "pu", "filtered power error"};
        T droop_slip =
            Named{"droop_slip", "rad/s", "filtered frequency deviation for the outer droop"};
        T pll_theta =
            Named{"pll_theta", "rad", "PLL's angle, relative to a frame at the base frequency",
                  StateRole::angle};
        PllStates<T> pll;
        T fll_magnitude = Named{"fll_magnitude", "pu", "magnitude of u as the FLL estimates it"};
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T f_pll = Named{"f_pll", "Hz", "measured frequency of u"};
        T id = Named{"id", "pu", "d-axis bridge current in the PLL's frame"};
        T iq = Named{"iq", "pu", "q-axis bridge current in the PLL's frame"};
    };

    /// ωu − ω0, from u in the estimator's frame.
    template <class T>
    static T grid_slip(const Constants<T>& k, const States<T>& x, const Phasor<T>& u,
                       States<T>& rate) {
        rate.fll_magnitude = 0.0;
        rate.pll_theta = pll_slip(k.pll, k.pll_corner, phase_error(u), x.pll, rate.pll);
        if (!any(k.estimator > 0.0)) return rate.pll_theta;

        // The FLL is the adaptive filter dû/dt = jωu·û + kp·(u − û) in polar form.
        const auto other = k.estimator > 0.0;
        const auto is_ideal = k.estimator > frequency_locked;
        const T error = select(is_ideal, T(0.0), u.im / max(x.fll_magnitude, T(least_voltage)));
        const T slip = select(is_ideal, k.source_slip, x.pll.integral);
        const T tracking = select(is_ideal, T(0.0), k.pll.kp * (u.re - x.fll_magnitude));
        rate.fll_magnitude = select(other, tracking, T(0.0));
        rate.pll.integral = select(other, k.pll.ki * error, rate.pll.integral);
        rate.pll_theta = select(other, slip + k.pll.kp * error, rate.pll_theta);
        return select(other, slip, rate.pll_theta);
    }

    template <class T>
    static Phasor<T> current_reference(const Constants<T>& k, const T& per_v, const Phasor<T>& u,
                                       const T& slip) {
        const Phasor<T> power{k.p_ref - k.p_f * slip, k.q_ref + k.q_v * (k.v_ref - abs(u))};
        Phasor<T> i0 = conj(power) * per_v;
        if (any(k.uses_pcc > 0.0)) {
            const T per_u2 = 1.0 / max(norm(u), T(square(least_voltage)));
            i0 = select(k.at_pcc > 0.0, conj(power) * u * per_u2, i0);
            i0 = k.power_weight * i0 + k.admittance * u;
        }
        return limit_magnitude(i0, k.reference_limit);
    }

    template <class T>
    static Phasor<T> rotation(const Constants<T>& k, const Phasor<T>& u) {
        if (!any(k.phi_compensation > 0.0)) return k.rotation;
        const Phasor<T> delta = conj(u) * (1.0 / max(abs(u), T(least_voltage)));
        return select(k.phi_compensation > 0.0, k.rotation * delta, k.rotation);
    }

    template <class T>
    static Limited<T> bridge_voltage(const Constants<T>& k, const T& vm, const Phasor<T>& i) {
        const Phasor<T> v{vm, 0.0};
        if (!any(k.uses_impedance > 0.0)) return {v, {0.0, 0.0}};
        const T excess = max(abs(i) - k.limit_onset, T(0.0));
        const Phasor<T> impedance = Phasor<T>{k.rv, k.xv} + k.limiting * excess;
        const Phasor<T> wanted = v - impedance * i;
        const Phasor<T> emf = limit_magnitude(wanted, k.voltage_limit);
        return {emf, wanted - emf};
    }

    template <class T>
    static Phasor<T> voltage(const Constants<T>& k, const States<T>& x, const Phasor<T>& i) {
        return bridge_voltage(k, x.vm, i).output;
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> to_pll_frame = cis(x.theta - x.pll_theta);
        const T slip = grid_slip(k, x, m.u * to_pll_frame, rate);
        const T v = max(x.vm, T(least_voltage));
        const T per_v = 1.0 / v;

        const T droop_slip = low_pass(slip, k.droop_corner, x.droop_slip, rate.droop_slip);
        const Phasor<T> push =
            (current_reference(k, per_v, m.u, droop_slip) - m.i) * rotation(k, m.u);
        const T power_error =
            low_pass(push.im * v, k.power_corner, x.power_error, rate.power_error);
        const T growth = k.mu * v * (square(k.v_ref) - square(x.vm)) + k.pull_v * push.re +
                         k.pull_sync * (m.u.re - x.vm);
        const auto [emf, excess] = bridge_voltage(k, x.vm, m.i);
        rate.vm = max(growth - unwind_rate * (excess.re + max(x.vm - voltage_ceiling, T(0.0))),
                      -collapse_rate * x.vm);
        rate.theta = (1.0 - k.epsilon) * slip +
                     (k.pull_angle * power_error * per_v + k.pull_sync * m.u.im) * per_v;

        out.meter(emf, m.i, k.nominal.omega + rate.theta);
        out.f_pll = (k.nominal.omega + slip) * (1 / two_pi);
        out.id = (m.i * to_pll_frame).re;
        out.iq = (m.i * to_pll_frame).im;
        return emf;
    }

    template <class T>
    static void take_inputs(Constants<T>& k) {
        k.source_slip = two_pi * k.source_frequency - k.nominal.omega;
    }

    /// A magnitude cannot pass through zero, so it falls towards it no faster than this (1/s).
    static constexpr double collapse_rate = 5000;
    /// The rate at which the oscillator gives back a voltage that the bridge cannot make (1/s).
    static constexpr double unwind_rate = 1000;

    /// γ of a unit that stands by (1/s).
    static constexpr double standby_rate = 20;

    /// Behind an open breaker, a unit that forms no voltage would integrate its references for
    /// ever. It follows the bus instead, ready to close again.
    static bool stands_by(const Keys<double>& k) {
        return k.closed == 0 && k.mu == 0 && k.gamma == 0 && k.eta1 > 0;
    }

    /// The virtual impedance that holds a bolted fault at the filter's far end to `i_max`.
    static Complex limiting_impedance(const Keys<double>& k) {
        return impedance_to_add({k.filter.r + k.rv, k.filter.x + k.xv}, k.v_ref / k.i_max, k.x_r);
    }

    static void derive(Constants<double>& k) {
        k.rotation = cis(k.phi * degree);
        const bool impedance_mode = given(k.r0) || given(k.x0);
        const Complex z0{given_or(k.r0, 0), given_or(k.x0, 0)};
        k.power_weight = impedance_mode ? 0 : 1;
        k.admittance = to_phasor((impedance_mode ? 1.0 / z0 : 0) - Complex{k.gv, k.bv});
        k.uses_pcc = k.at_pcc + norm(k.admittance) + (1 - k.power_weight);
        // Whatever else holds the current, a reference beyond it would drive the angle away.
        k.reference_limit = given_or(k.i_max, unbounded);
        k.limit_onset = k.limit == by_impedance ? k.threshold * k.i_max : 0;
        k.limiting = to_phasor(
            k.limit == by_impedance ? limiting_impedance(k) / (k.i_max - k.limit_onset) : 0);
        k.steep = norm(k.limiting) > 0 ? 1 : 0;
        k.voltage_limit = voltage_limit(k.bridge);
        k.pull_v = stands_by(k) ? 0 : k.eta1;
        k.pull_angle = stands_by(k) ? 0 : k.eta2;
        k.pull_sync = stands_by(k) ? standby_rate : k.gamma;
        k.uses_impedance = norm(k.limiting) + square(k.rv) + square(k.xv) + 1 / k.voltage_limit;
        k.power_corner = corner_of(k.p_cutoff);
        k.droop_corner = corner_of(k.f_cutoff);
        k.pll_corner = corner_of(k.pll.cutoff);
    }

    static std::vector<Preset> presets() {
        const auto mode = [](std::string_view word, double epsilon, double mu, double eta) {
            return Preset{
                "mode", word, {{"epsilon", epsilon}, {"mu", mu}, {"eta1", eta}, {"eta2", eta}}};
        };
        return {mode("pq", 0, 0, 10), mode("pv", 0, 30, 10),        mode("qf", 1, 0, 10),
                mode("vf", 1, 3, 1),  mode("constant_vf", 1, 3, 0), mode("hybrid", 0.5, 3, 1)};
    }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& output) {
        return beyond_power_limits(k.limits, output);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.limit != on_reference && !given(k.i_max)) {
            return Problem{"current_limit", "'current_limit' needs 'i_max'"};
        }
        if (k.limit == by_hysteresis && k.bridge.type == 0) {
            return Problem{"current_limit", "hysteresis needs 'bridge: {type: switched}'"};
        }
        if ((given(k.r0) || given(k.x0)) && given_or(k.r0, 0) == 0 && given_or(k.x0, 0) == 0) {
            return Problem{"impedance_mode", "the impedance is zero; give 'r' or 'x' a value"};
        }
        if (given(k.source) && k.estimator != ideal) {
            return Problem{"pll.source", "'source' needs 'type: ideal'"};
        }
        if (given(k.pll.cutoff) && k.estimator != phase_locked) {
            return Problem{"pll.cutoff", "'cutoff' applies to 'type: srf' only"};
        }
        if (auto problem = check_power_limits(k.limits)) return problem;
        if (auto problem = check_bridge(k.bridge)) return problem;
        return check_dispatch(k);
    }

    static void use_limits(Constants<double>& k, Unit& unit);

    static void wire(Constants<double>& k, Wiring& w, Unit& unit) {
        if (k.limits.present != 0) use_limits(k, unit);
        const Complex limiting = k.steep > 0 ? limiting_impedance(k) : 0;
        // Solving for the voltage makes its resistance passive, but not its reactance.
        const Complex feedback =
            k.steep > 0 ? Complex{min(k.rv, 0), (std::abs(k.xv) + limiting.imag()) / 2.6}
                        : Complex{k.rv, k.xv};
        wire_converter(k.filter, k.bridge, k.neutral, w, unit, {0, feedback});
        mark_limits(k, unit);
        unit.sensed = static_cast<int>(given_or(k.sync_bus, k.bus));
        w.meter(unit.driven, unit.branch);
        if (k.limit == by_hysteresis && unit.bridge) {
            unit.bridge->trip = k.i_max;
            unit.bridge->release = k.threshold * k.i_max;
        }
        if (k.estimator == ideal) {
            const Component& source =
                w.follow(k.source, "source", "frequency", index_of(k, k.source_frequency));
            k.source_frequency = source.values[source.type->find("frequency")];
            take_inputs(k);
            k.source_angle = source.values[source.type->find("angle")] * degree;
        }
    }

    static Behaviour behaviour(const Constants<double>& k) {
        const bool steers = k.eta2 > 0 && k.pull_sync == 0;
        Behaviour b{
            .behind = {k.filter.r + k.filter.r_grid + k.rv, k.filter.x + k.filter.x_grid + k.xv},
            .p = k.power_weight * k.p_ref + k.admittance.re,
            .droop = steers ? k.epsilon * square(k.v_ref) / k.eta2 + k.p_f : 0,
            .q = k.power_weight * k.q_ref - k.admittance.im,
            .q_weight = k.pull_v,
            .v = k.v_ref,
            .v_weight = 2 * k.mu + k.pull_v * k.q_v + k.pull_sync,
            .stiff = k.eta2 == 0 && k.pull_sync == 0 && k.epsilon > 0,
            .synchronises = k.pull_sync > 0};
        if (b.q_weight + b.v_weight == 0) b.v_weight = 1;
        if (k.pull_sync > 0) b.p = 0;
        if (k.eta2 > 0 && k.power_weight > 0) b.active_reference = index_of(k, k.p_ref);
        if (k.eta1 > 0 && k.power_weight > 0) {
            b.reactive_reference = index_of(k, k.q_ref);
        } else if (k.mu > 0) {
            b.reactive_reference = index_of(k, k.v_ref);
        }
        return b;
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        Interior inner = Filter(k.filter).interior(t, k.nominal.omega);
        if (k.pull_sync > 0 && !t.dispatched) inner.emf = inner.u = t.sensed;
        // A dispatch must give V0 what the limiter takes, or else i0 would have to pass `i_max`.
        const double excess = t.dispatched ? max(abs(inner.i) - k.limit_onset, 0.0) : 0;
        const Complex v =
            inner.emf + (Complex{k.rv, k.xv} + to_complex(k.limiting) * excess) * inner.i;
        x.theta = arg(v);
        x.vm = abs(v);
        x.pll_theta = k.estimator == ideal ? k.source_angle : arg(t.sensed);
        x.pll.integral = x.droop_slip = t.slip;
        x.fll_magnitude = k.estimator == frequency_locked ? abs(t.sensed) : 0;
        if (t.dispatched) {
            const Complex i0 = inner.i + Complex{k.gv, k.bv} * t.sensed;
            const Complex power = (k.at_pcc > 0 ? t.sensed : v) * conj(i0);
            k.v_ref = x.vm;
            k.p_ref = power.real();
            k.q_ref = power.imag() - k.q_v * (k.v_ref - abs(t.sensed));
        }
        return inner;
    }

    static void rest(const Constants<double>& k, Complex sensed, States<double>& x) {
        x.vm = k.initial_v;
        // A zero vector has no angle, so it takes the one in which γ makes it grow.
        x.theta = k.initial_v == 0 && k.pull_sync > 0 ? arg(sensed) : k.initial_angle * degree;
        x.pll_theta = k.source_angle;
    }
};

/// The same with limits on its power. They act on the oscillator itself, and so in every mode.
struct LimitedUnified : UnifiedInverter {
    template <class T>
    struct States : UnifiedInverter::States<T> {
        OverloadStates<T> overload;
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> emf = UnifiedInverter::equations<T>(k, x, m, rate, out);
        // With a `sync_bus` it does not measure its own bus, and works that out from its filter.
        const Phasor<T> capacitor = emf - Phasor<T>{k.filter.r, k.filter.x} * m.i;
        const Phasor<T> power =
            select(k.senses_elsewhere > 0.0, power_past_filter(k.filter, capacitor, m.i_out),
                   m.u * conj(m.i_out));
        const Phasor<T> relief = k.overload.relief(power, x.overload, rate.overload);
        rate.theta = rate.theta - relief.re;
        rate.vm = max(rate.vm - relief.im, -collapse_rate * x.vm);
        out.f = (k.nominal.omega + rate.theta) * (1 / two_pi);
        return emf;
    }

    static void derive(Constants<double>& k) {
        UnifiedInverter::derive(k);
        k.senses_elsewhere = given(k.sync_bus) && k.sync_bus != k.bus ? 1 : 0;
        // On a stiff grid this gain and η together must stay below R·ω0.
        const double kp = k.limit_gain * max(0.3 * (k.filter.r + k.rv) * k.nominal.omega, 1.0);
        // The bound on Q's side outweighs the oscillator's own pull at any voltage and current.
        k.overload = {power_bounds(k.limits, k),
                      {kp, 10, most_relief(most_speed_relief * k.nominal.omega, k)},
                      {kp, 20, most_relief(k.mu + 3 * k.eta1 + 5, k)}};
    }
};

void UnifiedInverter::use_limits(Constants<double>& k, Unit& unit) {
    use_options<LimitedUnified>(unit);
    LimitedUnified::derive(k);
}

}  // namespace

ComponentType unified_inverter_type() { return declare_unit<UnifiedInverter>(); }

}  // namespace gridwave
