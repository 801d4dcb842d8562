#include "components/wecc/coupling.hpp"

// WECC's virtual synchronous machine. The own frame is the internal voltage's, which is `delta`
// ahead of the PLL's.

namespace gridwave {
namespace {

struct RegfmB1 {
    static constexpr auto name = "regfm_b1";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary =
        "WECC's grid-forming inverter REGFM_B1: a virtual synchronous machine, with limits";
    static constexpr auto dyr =
        "[REGFMB1 REGFMB1U REGFM_B1] wflag vdrpflag qvflag pqflag fflag esflag mq kpv kiv mp dwmax "
        "dwmin kppll kipll dwpllmax dwpllmin tp h d1 d2 wd imaxss kf ki imaxf tpf tqf tvf tif ke "
        "vpllfrz";

    template <class T>
    struct Keys : FormingKeys<T> {
        T wflag = switch_key("wflag", 0, "the droop acts on its own speed (0) or the PLL's (1)");
        T vdrpflag = switch_key(
            "vdrpflag", 0,
            "the voltage droops on reactive power (0) or, with `qvflag: 1`, current (1)");
        T pqflag = switch_key("pqflag", 1, "priority of reactive (0) or active (1) current");
        T fflag = switch_key("fflag", 1, "1 for frequency droop");
        T esflag = switch_key("esflag", 1, "1 if it can absorb active power");
        T mq = gain_key("mq", 0.05, "voltage droop", "pu V per pu Q");
        T kpv = gain_key("kpv", 0, "proportional gain of the voltage control");
        T kiv = Key{"kiv", Kind::number, 5, positive, "its integral gain", "pu/s"};
        T mp = Key{"mp", Kind::number, 0.02, positive, "frequency droop", "pu f per pu P"};
        T dwmax = Key{"dwmax", Kind::number, 0.05, positive, "highest deviation of speed", "pu"};
        T dwmin = Key{"dwmin", Kind::number, -0.05, not_positive, "the lowest", "pu"};
        T kppll = gain_key("kppll", 0.265, "PLL's proportional gain");
        T kipll = gain_key("kipll", 2.65, "its integral gain", "pu/s");
        T dwpllmax = Key{"dwpllmax", Kind::number, 0.2, positive, "PLL's highest deviation", "pu"};
        T dwpllmin = Key{"dwpllmin", Kind::number, -0.2, not_positive, "its lowest", "pu"};
        T tp = filter_key("tp", 0, "lag of the frequency droop");
        T h = Key{"h", Kind::time, 0.5, positive, "inertia constant"};
        T d1 = gain_key("d1", 0, "damping");
        T d2 = gain_key("d2", 100, "transient damping");
        T wd = gain_key("wd", 50, "corner of its washout", "rad/s");
        T imaxss = Key{"imaxss", Kind::current, 1, positive, "highest lasting current"};
        T kf =
            Key{"kf", Kind::number, 0.9, {0, 1, true}, "share of it for the current with priority"};
        T ki = Key{"ki", Kind::number, 2, positive, "gain of the limit on active current", "rad/s"};
        T imaxf = Key{"imaxf", Kind::current, 1.5, positive, "limit on each phase's current"};
        T tpf = filter_key("tpf", 0.02, "filter on active power");
        T tqf = filter_key("tqf", 0.02, "filter on reactive power");
        T tvf = filter_key("tvf", 0, "filter on voltage");
        T tif = filter_key("tif", 0, "filter on current");
        T ke = Key{"ke", Kind::number, 1, fraction,
                   "limit on absorbed over that on delivered active current"};
        T vpllfrz = Key{"vpllfrz", Kind::voltage, 0.05, not_negative, "the PLL freezes below it"};
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Coupling<T> coupling;
        T p_corner, q_corner, v_corner, i_corner, droop_corner;
        T droop_gain, per_two_h, delta_max;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "internal angle, relative to a frame at the base frequency",
                        StateRole::angle};
        T delta = Named{"delta", "rad", "that angle less the PLL's"};
        T delta_high = Named{"delta_high", "rad", "its upper bound"};
        T delta_low = Named{"delta_low", "rad", "its lower bound"};
        T speed = Named{"speed_deviation", "1", "virtual rotor's speed minus 1 pu"};
        T slow_speed = Named{"slow_speed", "1", "state of the damping's washout"};
        T droop = Named{"droop_power", "pu", "state of the droop's lag"};
        T pll = Named{"pll_integral", "1", "integral part of the PLL's deviation"};
        T p = Named{"p_filtered", "pu", "filtered active power"};
        T q = Named{"q_filtered", "pu", "filtered reactive power"};
        T v = Named{"v_filtered", "pu", "filtered voltage"};
        T id = Named{"id_filtered", "pu", "filtered active current"};
        T iq = Named{"iq_filtered", "pu", "filtered reactive current"};
        T e = Named{"voltage_integral", "pu", "integral part of the internal voltage"};
        BusVoltageStates<T> bus;
        Sequences<T> i{{Named{"i_positive_d", "pu", "estimate of its current's positive sequence"},
                        Named{"i_positive_q", "pu", "the same on the q axis"}},
                       {Named{"i_negative_d", "pu", "estimate of its current's negative sequence"},
                        Named{"i_negative_q", "pu", "the same on the q axis"}}};
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T e = Named{"e", "pu", "internal voltage, before the current limit"};
    };

    /// The lasting limits on active and reactive current.
    template <class T>
    static std::pair<T, T> current_shares(const Keys<T>& k, const T& id, const T& iq) {
        const auto active_first = k.pqflag > 0.0;
        const T first = k.kf * k.imaxss + limit_clearance;
        const T rest = sqrt(max(square(k.imaxss) - square(select(active_first, id, iq)), T(0.0)));
        return {select(active_first, first, rest), select(active_first, rest, first)};
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> to_pll = cis(x.delta), power = m.u * conj(m.i), i = x.i.positive * to_pll;
        const T magnitude = abs(x.bus.u.positive), zero = 0.0;
        const T p = low_pass(power.re, k.p_corner, x.p, rate.p);
        const T q = low_pass(power.im, k.q_corner, x.q, rate.q);
        const T v = low_pass(magnitude, k.v_corner, x.v, rate.v);
        const T id = low_pass(i.re, k.i_corner, x.id, rate.id);
        const T iq = low_pass(-i.im, k.i_corner, x.iq, rate.iq);
        const auto [id_max, iq_max] = current_shares<T>(k, id, iq);

        const T vq = beyond(magnitude - k.vpllfrz) * ((m.u - x.bus.u.negative) * to_pll).im;
        const T pll = non_windup_pi(vq, k.kppll, k.kipll, k.dwpllmin, k.dwpllmax, x.pll, rate.pll);

        const T droop = low_pass(-k.droop_gain * select(k.wflag > 0.0, pll, x.speed),
                                 k.droop_corner, x.droop, rate.droop);
        const T damping =
            k.d1 * x.speed + k.d2 * washout(x.speed, k.wd, x.slow_speed, rate.slow_speed);
        const T speed = limited_integrator((k.p_ref + droop - p - damping) * k.per_two_h, k.dwmin,
                                           k.dwmax, x.speed, rate.speed);

        const T high = limited_integrator(k.ki * (id_max - id), zero, k.delta_max, x.delta_high,
                                          rate.delta_high);
        const T low = limited_integrator(k.ki * (-k.ke * id_max - id), -k.delta_max, zero,
                                         x.delta_low, rate.delta_low);
        // The resistance puts the angle below 0 where the unit gives only reactive power.
        const T idle = min(-k.r * iq, zero) - limit_clearance;
        limited_integrator(k.nominal.omega * (speed - pll), select(k.esflag > 0.0, low, idle), high,
                           x.delta, rate.delta);

        const T reactive = select(k.vdrpflag * k.qvflag > 0.0, iq, q);
        const T e_max = abs(Phasor<T>{v + iq_max * k.x, id * k.x} + Phasor<T>{id, -iq} * k.r);
        const T e_min = abs(Phasor<T>{v - iq_max * k.x, id * k.x} + Phasor<T>{id, -iq} * k.r);
        const T error = k.v_ref + k.mq * (k.q_ref - reactive) - v;
        const T integral = limited_integrator(k.kiv * error, e_min, e_max, x.e, rate.e);
        out.e = clamp(integral + k.kpv * error, e_min, e_max);

        if (any(k.closed < 0.5)) {
            const auto open = k.closed < 0.5;
            rate.speed = select(open, standby_rate * (x.pll - x.speed), rate.speed);
            rate.delta = select(open, -standby_rate * x.delta, rate.delta);
            rate.e = select(open, standby_rate * (v - x.e), rate.e);
        }
        rate.theta = k.nominal.omega * pll + rate.delta;
        const T omega = k.nominal.omega + rate.theta, corner = sequence_bandwidth * k.nominal.omega;
        split_sequences(m.u, omega, corner, x.bus.u, rate.bus.u);
        split_sequences(m.i, omega, corner, x.i, rate.i);
        out.meter(m.u, m.i, omega);
        return k.coupling.limited(out.e, x.bus.u, m);
    }

    static void derive(Constants<double>& k) {
        k.coupling = Coupling<double>::with(k, k.imaxf);
        k.p_corner = corner_of_lag(k.tpf);
        k.q_corner = corner_of_lag(k.tqf);
        k.v_corner = corner_of_lag(k.tvf);
        k.i_corner = corner_of_lag(k.tif);
        k.droop_corner = corner_of_lag(k.tp);
        k.droop_gain = k.fflag / k.mp;
        k.per_two_h = 1 / (2 * k.h);
        k.delta_max = std::asin(min(k.x * k.imaxss, 1));
    }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& o) {
        const Complex i = o.current();
        const double first = k.kf * k.imaxss;
        const double absorbed = k.pqflag != 0 ? first : k.imaxss;
        if (o.p < -limit_clearance && k.esflag == 0) {
            return Problem{"dispatch", "its dispatch absorbs power, which needs 'esflag: 1'"};
        }
        return first_out_of_reach(
            {{"a current", abs(i), no_limit, {"imaxss", k.imaxss}},
             {k.pqflag != 0 ? "an active current" : "a reactive current",
              std::abs((k.pqflag != 0 ? o.p : o.q) / o.v),
              no_limit,
              {"kf·imaxss", first}},
             {"an active current", o.p / o.v, {"ke·imaxss", -k.ke * absorbed}, no_limit}});
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = first_out_of_order({{{"imaxss", k.imaxss}, {"imaxf", k.imaxf}}})) {
            return problem;
        }
        return check_dispatch(k);
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        wire_coupling(k, w, unit);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        return forming_behaviour(k, k.droop_gain + k.d1, 0);
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Complex e = t.u + Complex{k.r, k.x} * t.i, power = t.u * conj(t.i);
        const Complex to_own_frame = std::polar(1.0, -arg(e));
        x.theta = arg(e);
        x.delta = arg(e * conj(t.u));
        x.delta_high = k.delta_max;
        x.delta_low = -k.delta_max;
        x.speed = x.slow_speed = x.pll = t.slip * k.nominal.per_omega;
        x.droop = -k.droop_gain * x.speed;
        x.p = power.real();
        x.q = power.imag();
        x.v = abs(t.u);
        x.id = x.p / max(x.v, least_voltage);
        x.iq = x.q / max(x.v, least_voltage);
        x.e = abs(e);
        x.bus.u.positive = to_phasor(t.u * to_own_frame);
        x.i.positive = to_phasor(t.i * to_own_frame);
        if (k.wd == 0) x.slow_speed = 0;
        if (t.dispatched) {
            k.p_ref = x.p - x.droop + k.d1 * x.speed;
            meet_droop(k, x.v, k.vdrpflag * k.qvflag != 0 ? x.iq : x.q);
        }
        return {e, t.u, t.i};
    }

    static void rest(const Constants<double>& k, Complex /*sensed*/, States<double>& x) {
        x.delta_high = k.delta_max;
        x.delta_low = -k.delta_max;
    }
};

}  // namespace

ComponentType regfm_b1_type() { return declare_unit<RegfmB1>(); }

}  // namespace gridwave
