#include "components/control/frames.hpp"
#include "components/control/pll.hpp"
#include "components/inverters/converter.hpp"
#include "components/inverters/current_loop.hpp"
#include "components/inverters/grid_support.hpp"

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
        PowerLimitKeys<T> limits;
        FrequencyDroopKeys<T> frequency_droop;
        VoltageDroopKeys<T> voltage_droop;
        RideThroughKeys<T> ride_through;
        NegativeSequenceKeys<T> negative_sequence;
        T sequence_cutoff =
            Key{"sequence_cutoff", Kind::frequency, 18, positive,
                "of the filters that split the sequences, for the two options above"};
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        VectorPi<T> power_pi;
        CurrentLoop<T> inner;
        T power_corner, pll_corner, current_limit;
        // Of the options. A gain or a corner is 0 if its option is off.
        PowerBounds<T> bounds;
        T p_per_slip, slip_corner, q_per_volt, voltage_corner;
        T dip_gain, band;
        T splits, controls_negative;  ///< 0 or 1
        Phasor<T> negative_admittance;
        T phase_drive_limit;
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

    /// In a deep sag the voltage is the unit's own making, and a PLL that chased it would run away.
    /// It coasts instead.
    template <class T>
    static T trust_in(const T& voltage) {
        return clamp((voltage - coasts_below) * (1 / (locks_above - coasts_below)), T(0.0), T(1.0));
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const T trust = trust_in(abs(m.u));
        rate.theta = pll_slip(k.pll, k.pll_corner, trust * phase_error(m.u), x.pll, rate.pll);

        const Phasor<T> power = m.u * conj(m.i_out);
        const Phasor<T> power_error{k.p_ref - low_pass(power.re, k.power_corner, x.p, rate.p),
                                    k.q_ref - low_pass(power.im, k.power_corner, x.q, rate.q)};
        const Phasor<T> i_ref = limited_pi(k.power_pi, trust * conj(power_error), {0.0, 0.0},
                                           k.current_limit, x.power_integral, rate.power_integral)
                                    .output;
        const Phasor<T> coupling = times_j(m.i) * k.filter.x;
        const auto made = k.inner.bridge_voltage(
            {i_ref, coupling + k.current_loop.feedforward * m.u, coupling + m.u}, m.i,
            x.current_loop, rate.current_loop);
        return conclude(k, made, m, rate, out);
    }

    template <class T>
    static Phasor<T> conclude(const Constants<T>& k, const BridgeVoltage<T>& made,
                              const Measured<T>& m, States<T>& rate, Signals<T>& out) {
        const auto& [emf, unmet] = made;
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

    static bool splits_sequences(const Keys<double>& k) {
        return k.ride_through.present != 0 ||
               k.negative_sequence.type != k.negative_sequence.uncontrolled;
    }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& output) {
        return beyond_power_limits(k.limits, output);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.negative_sequence.type != k.negative_sequence.injected &&
            k.negative_sequence.gain != Keys<double>{}.negative_sequence.gain) {
            return Problem{"negative_sequence.gain", "'gain' needs 'type: injected'"};
        }
        if (k.negative_sequence.type != k.negative_sequence.uncontrolled &&
            k.current_loop.ki == 0) {
            return Problem{"negative_sequence",
                           "'negative_sequence' needs 'current_loop.ki' above 0"};
        }
        if (!splits_sequences(k) && k.sequence_cutoff != Keys<double>{}.sequence_cutoff) {
            return Problem{"sequence_cutoff",
                           "'sequence_cutoff' needs 'ride_through' or 'negative_sequence'"};
        }
        if (auto problem = check_power_limits(k.limits)) return problem;
        if (auto problem = check_bridge(k.bridge)) return problem;
        return check_dispatch(k);
    }

    static void wire(Constants<double>& k, Wiring& w, Unit& unit);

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

/// The same with limits, droops, current in a dip, or control of the negative sequence.
struct SupportingGfl : GflInverter {
    template <class T>
    struct States : GflInverter::States<T> {
        T droop_slip = Named{"droop_slip", "rad/s", "filtered deviation of the frequency"};
        T droop_voltage = Named{"droop_voltage", "pu", "filtered voltage"};
        Sequences<T> u{{Named{"v1_d", "pu", "positive sequence of the voltage"},
                        Named{"v1_q", "pu", "the same on the q axis"}},
                       {Named{"v2_d", "pu", "negative sequence of the voltage"},
                        Named{"v2_q", "pu", "the same on the q axis"}}};
        Sequences<T> i{{Named{"i1_d", "pu", "positive sequence of the current"},
                        Named{"i1_q", "pu", "the same on the q axis"}},
                       {Named{"i2_d", "pu", "negative sequence of the current"},
                        Named{"i2_q", "pu", "the same on the q axis"}}};
        Phasor<T> negative_integral{
            Named{"negative_integral_d", "pu", "negative sequence of the bridge's voltage"},
            Named{"negative_integral_q", "pu", "the same on the q axis"}};
    };

    /// It answers no higher voltage. Out of step and with no `i_max`, it would feed its own.
    static constexpr double most_voltage = 2;

    /// What the droops add to P and Q.
    template <class T>
    static Phasor<T> droops(const Constants<T>& k, const T& slip, const T& voltage) {
        const T slip_band = two_pi * k.frequency_droop.deadband;
        const auto& [present, v_ref, droop, band, cutoff] = k.voltage_droop;
        return {k.p_per_slip * deadband(-slip, -slip_band, slip_band),
                k.q_per_volt * deadband(v_ref - voltage, -band, band)};
    }

    /// The reactive current that a dip adds.
    template <class T>
    static T dip_current(const Constants<T>& k, const T& voltage) {
        return k.dip_gain * deadband(1.0 - min(voltage, T(most_voltage)), -k.band, k.band);
    }

    /// A dip scales the order of Q, which so keeps its current.
    template <class T>
    static T dip_scale(const Constants<T>& k, const T& voltage) {
        return select(k.ride_through.present > 0.0, min(voltage / (1.0 - k.band), T(1.0)), T(1.0));
    }

    /// The droop leaves dips and swells to the ride-through.
    template <class T>
    static T within_band(const Constants<T>& k, const T& voltage) {
        return select(k.dip_gain > 0.0, clamp(voltage, 1.0 - k.band, 1.0 + k.band), voltage);
    }

    /// The power loops, whose output with a dip's current and the negative sequence's is limited.
    template <class T>
    static Sequences<T> current_order(const Constants<T>& k, const States<T>& x,
                                      const Phasor<T>& power_error, const T& voltage,
                                      const T& trust, const Phasor<T>& frame, States<T>& rate) {
        const VectorPi<T>& pi = k.power_pi;
        const auto error_with = [&](const T& added) {
            return trust * conj(power_error + Phasor<T>{0.0, voltage * added});
        };
        const T added = dip_current(k, voltage);
        const Phasor<T> wanted = pi.kp * error_with(added) + x.power_integral;
        const T own = clamp(wanted.im, -k.current_limit, k.current_limit);
        const Sequences<T> limited = limit_by_priority<T>(
            {{wanted.re, own - added},
             k.negative_admittance * limit_magnitude(x.u.negative, T(most_voltage / 2))},
            k.ride_through.active_first, frame, k.current_limit);
        const auto by_priority = k.splits > 0.0;
        const Phasor<T> positive =
            select(by_priority, limited.positive, limit_magnitude(wanted, k.current_limit));
        // The reactive loop is not told of what has been added or cut, so it comes out of a fault
        // as it went in.
        const Phasor<T> kept{positive.re, select(by_priority, own, positive.im)};
        rate.power_integral =
            pi.ki * error_with(kept.im - positive.im) - pi.unwind * (wanted - kept);
        return {positive, limited.negative};
    }

    /// With a negative sequence the current's vector is longer than any phase's peak. So the drive
    /// is bounded phase by phase, in which the frame's own turning counts too.
    template <class T>
    static Phasor<T> bounded_drive(const Constants<T>& k, const Phasor<T>& drive,
                                   const Phasor<T>& coupling, const Phasor<T>& frame) {
        const Phasor<T> whole = drive + coupling;
        T largest = k.phase_drive_limit;
        for (const T& phase : inverse_clarke(whole * frame))
            largest = max(largest, max(phase, -phase));
        return select(k.controls_negative > 0.0,
                      drive - whole * (1.0 - k.phase_drive_limit / largest),
                      limit_magnitude(drive, k.inner.drive_limit));
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const T most_slip = 0.2 * k.nominal.omega;
        const T slip = clamp(x.pll.integral, -most_slip, most_slip);
        const T speed = k.splits * (k.nominal.omega + slip);
        const T corner = k.splits * two_pi * k.sequence_cutoff;
        split_sequences(m.u, speed, corner, x.u, rate.u);
        split_sequences(m.i_out, speed, corner, x.i, rate.i);
        const Phasor<T> u = m.u - x.u.negative;
        const T voltage = select(k.splits > 0.0, abs(x.u.positive), abs(u));

        // A balanced fault shows a false negative sequence at first, which the PLL must not trust.
        const T error = trust_in(min(abs(u), abs(m.u))) * phase_error(u);
        rate.theta = pll_slip(k.pll, k.pll_corner, error, x.pll, rate.pll);

        rate.droop_slip = k.slip_corner * (slip - x.droop_slip);
        rate.droop_voltage = k.voltage_corner * (within_band(k, voltage) - x.droop_voltage);
        const Phasor<T> order = k.bounds.clamped(Phasor<T>{k.p_ref, k.q_ref} +
                                                 droops(k, x.droop_slip, x.droop_voltage));
        const Phasor<T> power = u * conj(m.i_out - x.i.negative);
        const Phasor<T> power_error{
            order.re - low_pass(power.re, k.power_corner, x.p, rate.p),
            order.im * dip_scale(k, voltage) - low_pass(power.im, k.power_corner, x.q, rate.q)};
        const Sequences<T> i_ref =
            current_order(k, x, power_error, voltage, trust_in(abs(u)), m.frame, rate);

        const Phasor<T> coupling = times_j(m.i) * k.filter.x;
        const Phasor<T> forward = coupling + k.current_loop.feedforward * m.u + x.negative_integral;
        const auto made = k.inner.bridge_voltage(
            {i_ref.positive + i_ref.negative, forward, coupling + m.u}, m.i, x.current_loop,
            rate.current_loop,
            [&](const Phasor<T>& drive) { return bounded_drive(k, drive, coupling, m.frame); });
        const Phasor<T> emf = conclude<T>(k, made, m, rate, out);
        // The current loop's second integral stands still in the negative sequence's frame.
        rate.negative_integral =
            k.controls_negative *
            (rate.current_loop.integral - times_j(x.negative_integral) * (2.0 * speed));
        return emf;
    }

    static void derive(Constants<double>& k) {
        GflInverter::derive(k);
        k.bounds = power_bounds(k.limits, k);
        k.p_per_slip = k.frequency_droop.present * k.nominal.per_omega / k.frequency_droop.droop;
        k.slip_corner = k.frequency_droop.present * corner_of(k.frequency_droop.cutoff);
        k.q_per_volt = k.voltage_droop.present / k.voltage_droop.droop;
        k.voltage_corner = k.voltage_droop.present * corner_of(k.voltage_droop.cutoff);
        k.dip_gain = k.ride_through.present * k.ride_through.gain;
        k.band = k.ride_through.deadband;
        k.splits = splits_sequences(k) ? 1 : 0;
        const auto [type, gain] = k.negative_sequence;
        k.controls_negative = type != k.negative_sequence.uncontrolled ? 1 : 0;
        // This sequence's vectors turn backward, so a lead is a negative angle.
        k.negative_admittance =
            cis(-negative_sequence_lead) * (type == k.negative_sequence.injected ? gain : 0);
        // The margin keeps a balanced steady state at `i_max` clear of this bound.
        constexpr double margin = 1.001, no_bound = 1e30;
        const Complex loop{k.current_loop.kp + k.filter.r + k.filter.r_grid,
                           k.filter.x + k.filter.x_grid};
        k.phase_drive_limit = given_or(margin * abs(loop) * k.i_max, no_bound);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        Behaviour b = GflInverter::behaviour(k);
        if (k.closed == 0) return b;
        const Phasor<double> order = k.bounds.clamped({k.p_ref, k.q_ref});
        b.p = order.re;
        b.q = order.im;
        b.v = k.voltage_droop.v_ref;
        b.v_weight = k.q_per_volt;
        return b;
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior inner = GflInverter::settle(k, t, x);
        const double voltage = abs(t.sensed), added = k.closed * dip_current(k, voltage);
        x.droop_slip = t.slip;
        x.droop_voltage = within_band(k, voltage);
        x.u.positive = {voltage, 0};
        x.i.positive = to_phasor(t.i * std::polar(1.0, -x.theta));
        x.power_integral.im += added;
        if (t.dispatched) {
            const Phasor<double> drooped = droops(k, x.droop_slip, x.droop_voltage);
            k.p_ref = x.p - drooped.re;
            k.q_ref =
                (x.q - voltage * added) / dip_scale(k, max(voltage, least_voltage)) - drooped.im;
        }
        return inner;
    }

    static void rest(const Constants<double>& k, Complex sensed, States<double>& x) {
        x.droop_voltage = k.voltage_droop.v_ref;
        x.u.positive = to_phasor(sensed);
    }
};

void GflInverter::wire(Constants<double>& k, Wiring& w, Unit& unit) {
    if (k.limits.present != 0 || k.frequency_droop.present != 0 || k.voltage_droop.present != 0 ||
        splits_sequences(k)) {
        use_options<SupportingGfl>(unit);
        SupportingGfl::derive(k);
    }
    wire_converter(k.filter, k.bridge, k.neutral, w, unit,
                   k.inner.embedded > 0 ? Feedback{k.inner.embedded}
                                        : Feedback{0, {k.current_loop.kp, k.filter.x}});
    mark_limits(k, unit);
    unit.sensed = static_cast<int>(k.bus);
}

}  // namespace

ComponentType gfl_inverter_type() { return declare_unit<GflInverter>(); }

}  // namespace gridwave
