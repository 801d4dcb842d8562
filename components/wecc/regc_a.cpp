#include "components/control/pll.hpp"
#include "components/inverters/current_loop.hpp"
#include "components/wecc/coupling.hpp"
#include "components/wecc/reec.hpp"

// WECC's grid-following converter. The standard injects its currents. Here they are the reference
// of a current loop, in the frame of a PLL, and its voltage is the bus's positive sequence.

namespace gridwave {
namespace {

constexpr FilterDefaults regc_filter{0.005, 0.15, 0};
constexpr CurrentLoopDefaults regc_current_loop{1.2, 200};

struct RegcA {
    static constexpr auto name = "regc_a";
    static constexpr auto frame = Frame::following;
    static constexpr auto summary =
        "WECC's grid-following inverter REGC_A, with its electrical control REEC_A, REEC_B or "
        "REEC_C";
    static constexpr auto dyr =
        "[REGCA1 REGCAU1 REGC_A] lvplsw tg rrpwr brkpt zerox lvpl1 volim lvpnt1 lvpnt0 iolim tfltr "
        "khv iqrmax iqrmin -; "
        "[REECA1 REECAU1 REEC_A] - reec.pfflag reec.vflag reec.qflag reec.pflag reec.pqflag "
        "reec.vdip reec.vup reec.trv reec.dbd1 reec.dbd2 reec.kqv reec.iqh1 reec.iql1 reec.vref0 "
        "reec.iqfrz reec.thld reec.thld2 reec.tp reec.qmax reec.qmin reec.vmax reec.vmin reec.kqp "
        "reec.kqi reec.kvp reec.kvi - reec.tiq reec.dpmax reec.dpmin reec.pmax reec.pmin reec.imax "
        "reec.tpord reec.vq1 reec.iq1 reec.vq2 reec.iq2 reec.vq3 reec.iq3 reec.vq4 reec.iq4 "
        "reec.vp1 reec.ip1 reec.vp2 reec.ip2 reec.vp3 reec.ip3 reec.vp4 reec.ip4; "
        "[REECB1 REECBU1 REEC_B] - reec.pfflag reec.vflag reec.qflag reec.pqflag reec.vdip "
        "reec.vup reec.trv reec.dbd1 reec.dbd2 reec.kqv reec.iqh1 reec.iql1 reec.vref0 reec.tp "
        "reec.qmax reec.qmin reec.vmax reec.vmin reec.kqp reec.kqi reec.kvp reec.kvi reec.tiq "
        "reec.dpmax reec.dpmin reec.pmax reec.pmin reec.imax reec.tpord; "
        "[REECC1 REECCU1 REEC_C] - reec.pfflag reec.vflag reec.qflag reec.pqflag reec.vdip "
        "reec.vup reec.trv reec.dbd1 reec.dbd2 reec.kqv reec.iqh1 reec.iql1 reec.vref0 reec.tp "
        "reec.qmax reec.qmin reec.vmax reec.vmin reec.kqp reec.kqi reec.kvp reec.kvi reec.tiq "
        "reec.dpmax reec.dpmin reec.pmax reec.pmin reec.imax reec.tpord reec.vq1 reec.iq1 reec.vq2 "
        "reec.iq2 reec.vq3 reec.iq3 reec.vq4 reec.iq4 reec.vp1 reec.ip1 reec.vp2 reec.ip2 reec.vp3 "
        "reec.ip3 reec.vp4 reec.ip4 reec.t reec.socini reec.socmax reec.socmin";

    template <class T>
    struct Keys : UnitKeys<T> {
        T p_ref = wirable(Key{"p_ref", Kind::active_power, 0, any_value, "active power"});
        T q_ref = wirable(Key{"q_ref", Kind::reactive_power, 0, any_value, "reactive power"});
        T v_ref = wirable(
            Key{"v_ref", Kind::voltage, 1, positive, "voltage, with `reec: {qflag: 1, vflag: 0}`"});
        T tan_phi_ref = wirable(
            Key{"tan_phi_ref", Kind::number, 0, any_value, "Q over P, with `reec: {pfflag: 1}`"});
        T tg = Key{"tg", Kind::time, 0.02, not_negative, "lag of both currents"};
        T rrpwr = Key{"rrpwr", Kind::number, 10, positive, "fastest growth of the active current",
                      "pu/s"};
        T lvplsw = switch_key("lvplsw", 0, "1 limits the active current at a low voltage");
        T zerox = Key{"zerox", Kind::voltage, 0.4, any_value, "that limit is 0 up to here"};
        T brkpt = Key{"brkpt", Kind::voltage, 0.9, any_value, "and ends here"};
        T lvpl1 = Key{"lvpl1", Kind::current, 1.22, not_negative, "its value there"};
        T tfltr = filter_key("tfltr", 0.02, "filter on the voltage for it");
        T lvpnt0 = Key{"lvpnt0", Kind::voltage, 0.4, any_value, "no active current flows below it"};
        T lvpnt1 = Key{"lvpnt1", Kind::voltage, 0.8, any_value, "all of it flows above it"};
        T volim =
            Key{"volim", Kind::number, 1.2, positive, "it absorbs more reactive current above it",
                "pu"};
        T khv = gain_key("khv", 0.7, "how much more, for each pu of voltage");
        T iolim = Key{"iolim", Kind::current, -1.3, not_positive, "lowest reactive current"};
        T iqrmax = Key{"iqrmax",
                       Kind::number,
                       absent,
                       positive,
                       "fastest rise of the reactive current, if `q_start` is positive",
                       "pu/s"};
        T iqrmin = Key{"iqrmin",
                       Kind::number,
                       absent,
                       not_positive,
                       "its fastest fall, if `q_start` is negative",
                       "pu/s"};
        T q_start = Key{"q_start", Kind::reactive_power, absent, any_value,
                        "by default the reactive power at the start"};
        ReecKeys<T> reec;
        T i_max = Key{"i_max", Kind::current, absent, positive,
                      "the current loop's limit on each phase; by default 1.05 times `reec.imax`"};
        T pll_kp = gain_key("pll.kp", 40, "proportional gain", "rad/s per rad");
        T pll_ki = gain_key("pll.ki", 400, "integral gain", "rad/s² per rad");
        T pll_freeze = Key{"pll.v_freeze", Kind::voltage, 0.2, not_negative,
                           "it coasts below this, and has its full gain from 0.05 pu above it"};
        CurrentLoopKeys<T, regc_current_loop> current_loop;
        FilterKeys<T, regc_filter> filter;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Reec<T> control;
        CurrentLoop<T> inner;
        T current_corner, v_corner, lvpl_slope, lvpnt_slope, iq_rise, iq_fall;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "PLL's angle, relative to a frame at the base frequency",
                        StateRole::angle};
        T pll = Named{"pll_integral", "rad/s", "integral part of the PLL's frequency deviation"};
        BusVoltageStates<T> bus;
        T ip = Named{"ip_lagged", "pu", "active current's command after `tg`"};
        T iq = Named{"iq_lagged", "pu", "reactive current's command after `tg`"};
        T v = Named{"v_lvpl", "pu", "voltage after `tfltr`"};
        CurrentLoopState<T> current_loop;
        ReecStates<T> reec;
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        ReecSignals<T> reec;
    };

    /// REGC_A's diagram.
    template <class T>
    static Phasor<T> current_reference(const Constants<T>& k, const T& v, const T& ip_cmd,
                                       const T& iq_cmd, const States<T>& x, States<T>& rate) {
        // Past `brkpt` the limit rises steeply instead of vanishing, which keeps it continuous.
        const T zero = 0.0, no_bound = unbounded, filtered = low_pass(v, k.v_corner, x.v, rate.v);
        const T lvpl =
            k.lvpl_slope * max(filtered - k.zerox, zero) + 10.0 * beyond(filtered - k.brkpt);
        const T growth =
            clamp(k.current_corner * (ip_cmd - x.ip), -k.rrpwr - limit_approach * max(x.ip, zero),
                  k.rrpwr - limit_approach * min(x.ip, zero));
        const T ip = limited_integrator(growth, -no_bound, select(k.lvplsw > 0.0, lvpl, no_bound),
                                        x.ip, rate.ip);
        rate.iq = clamp(k.current_corner * (iq_cmd - x.iq),
                        select(k.q_start < -limit_clearance, k.iq_fall, -no_bound),
                        select(k.q_start > limit_clearance, k.iq_rise, no_bound));
        return {ip * clamp((v - k.lvpnt0) * k.lvpnt_slope, zero, T(1.0)),
                -max(x.iq - k.khv * max(v - k.volim, zero), k.iolim)};
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Sequences<T>& u = x.bus.u;
        const T v = abs(u.positive), omega = k.nominal.omega;
        // In a deep dip the voltage is the unit's own making, so the PLL coasts at the base
        // frequency. The estimates mislead it while they settle, so it does not wait for them.
        const auto trust = [&](const T& voltage) {
            return clamp((voltage - k.pll_freeze) * (1 / pll_fade), T(0.0), T(1.0));
        };
        const T error = trust(min(v, abs(m.u))) * phase_error(m.u - u.negative);
        rate.theta = non_windup_pi(error, k.pll_kp, k.pll_ki, -pll_range * omega, pll_range * omega,
                                   x.pll, rate.pll);
        rate.pll = rate.pll - (1.0 - trust(v)) * standby_rate * x.pll;
        split_sequences(m.u, omega + x.pll, sequence_bandwidth * omega, u, rate.bus.u);

        out.meter(m.u, m.i_out, omega + rate.theta);
        k.control.command(k.reec,
                          {v, out.p, out.q, k.p_ref, k.q_ref, k.v_ref, k.tan_phi_ref, k.closed},
                          x.reec, rate.reec, out.reec);
        if (const auto bare = k.reec.type < 0.5; any(bare)) {
            out.reec.ip_cmd = select(bare, k.p_ref, out.reec.ip_cmd);
            out.reec.iq_cmd = select(bare, k.q_ref, out.reec.iq_cmd);
        }
        const Phasor<T> i_ref = k.closed * current_reference(k, v, k.closed * out.reec.ip_cmd,
                                                             k.closed * out.reec.iq_cmd, x, rate);

        // Feeding the negative sequence forward keeps the current balanced, as the standard's is.
        const Phasor<T> coupling = times_j(m.i) * k.filter.x;
        const Phasor<T> forward =
            coupling + u.negative + k.current_loop.feedforward * (m.u - u.negative);
        const Phasor<T> emf = k.inner
                                  .bridge_voltage({i_ref, forward, coupling + m.u}, m.i,
                                                  x.current_loop, rate.current_loop)
                                  .emf;
        const Phasor<T> integral = x.current_loop.integral;
        Phasor<T>& winding = rate.current_loop.integral;
        if (any(k.closed < 0.5)) {
            winding = select(k.closed < 0.5, standby_rate * (m.u - emf + k.inner.embedded * m.i),
                             winding);
        }
        winding =
            winding - limit_approach * (integral - limit_magnitude(integral, T(highest_voltage)));
        return emf;
    }

    static constexpr double pll_fade = 0.05;
    /// The PLL stays this close to the base frequency (pu), and so can lock again.
    static constexpr double pll_range = 0.2;
    /// Where the current loop's integral stops (pu), if its current has nowhere to go.
    static constexpr double highest_voltage = 1.6;

    static double current_limit(const Keys<double>& k) {
        return given_or(k.i_max, 1.05 * k.reec.imax);
    }

    static void derive(Constants<double>& k) {
        k.control = Reec<double>::with(k.reec);
        if (k.reec.type == no_reec)
            k.control.v_corner = k.control.iq_corner = k.control.order_corner = 0;
        k.inner =
            CurrentLoop<double>::with(k.current_loop.kp, k.current_loop.ki,
                                      k.filter.r + k.filter.r_grid, current_limit(k), unbounded);
        k.inner.embedded = k.current_loop.kp;
        k.current_corner = corner_of_kept_lag(k.tg);
        k.v_corner = k.lvplsw * corner_of_lag(k.tfltr);
        constexpr double narrowest = 0.01;
        k.lvpl_slope = k.lvpl1 / max(k.brkpt - k.zerox, narrowest);
        k.lvpnt_slope = 1 / max(k.lvpnt1 - k.lvpnt0, narrowest);
        k.iq_rise = given_or(k.iqrmax, unbounded);
        k.iq_fall = given_or(k.iqrmin, -unbounded);
    }

    static std::vector<Preset> presets() { return {{"reec.type", "reec_c", {{"reec.pmin", -1}}}}; }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& o) {
        if (auto problem = out_of_reec_reach(k.reec, o)) return problem;
        const bool is_active = std::abs(o.p) > limit_clearance;
        const double lvpl = k.lvplsw != 0 && o.v < k.brkpt
                                ? k.lvpl1 * max(o.v - k.zerox, 0) / (k.brkpt - k.zerox)
                                : absent;
        return first_out_of_reach(
            {{"a current", abs(o.current()), no_limit, {"i_max", current_limit(k)}},
             {"a voltage", is_active ? o.v : absent, {"lvpnt0", k.lvpnt0}, no_limit},
             {"an active current", o.p / o.v, no_limit, {"zerox, brkpt and lvpl1", lvpl}},
             {"a reactive current", o.q / o.v, {"iolim", k.iolim}, no_limit}});
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = first_out_of_order({{{"zerox", k.zerox}, {"brkpt", k.brkpt}},
                                               {{"lvpnt0", k.lvpnt0}, {"lvpnt1", k.lvpnt1}}})) {
            return problem;
        }
        if (auto problem = check_reec(k.reec)) return problem;
        if (holds_power_factor(k) && k.dispatch_p == 0) {
            return Problem{
                "reec.pfflag",
                "'pfflag: 1' has no power factor to hold at a dispatch of no active power"};
        }
        return check_dispatch(k);
    }

    static bool holds_voltage(const Keys<double>& k) {
        return k.reec.qflag != 0 && k.reec.vflag == 0;
    }
    static bool holds_power_factor(const Keys<double>& k) {
        return k.reec.pfflag != 0 && !holds_voltage(k);
    }

    static std::optional<Problem> doubt(const Keys<double>& k, std::string_view changed) {
        const auto idle = [&](std::string_view key, bool stated, bool used) {
            return !used && (changed.empty() ? stated : changed == key);
        };
        for (const auto& [key, unused] :
             {std::pair{"v_ref", idle("v_ref", k.v_ref != 1, holds_voltage(k))},
              {"tan_phi_ref", idle("tan_phi_ref", k.tan_phi_ref != 0, holds_power_factor(k))},
              {"q_ref",
               idle("q_ref", k.q_ref != 0, !holds_voltage(k) && !holds_power_factor(k))}}) {
            if (unused)
                return Problem{key,
                               fmt::format("'{}' has no effect with these flags of 'reec'", key)};
        }
        return std::nullopt;
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        wire_converter(k.filter, {}, {}, w, unit, {k.inner.embedded});
        unit.sensed = static_cast<int>(k.bus);
        unit.current_limit = index_of(k, given(k.i_max) ? k.i_max : k.reec.imax);
        const Signals<double> out{};
        if (k.closed == 0) return;
        if (k.reec.type != no_reec && k.reec.vref0 == 0)
            unit.matches.push_back({index_of(k, k.reec.vref0), index_of(out, out.v)});
        if (!given(k.q_start) && (given(k.iqrmax) || given(k.iqrmin)))
            unit.matches.push_back({index_of(k, k.q_start), index_of(out, out.q)});
    }

    static Behaviour behaviour(const Constants<double>& k) {
        if (k.closed == 0) return {.q_weight = 0, .v_weight = 1, .synchronises = true};
        const double p =
            k.reec.type == no_reec ? k.p_ref : clamp(k.p_ref, k.reec.pmin, k.reec.pmax);
        return {.p = p,
                .q = holds_power_factor(k) ? p * k.tan_phi_ref : k.q_ref,
                .q_weight = holds_voltage(k) ? 0.01 : 1,
                .v = k.v_ref,
                .v_weight = holds_voltage(k) ? 1.0 : 0.0,
                .active_reference = index_of(k, k.p_ref),
                .reactive_reference = index_of(k, holds_voltage(k)        ? k.v_ref
                                                  : holds_power_factor(k) ? k.tan_phi_ref
                                                                          : k.q_ref)};
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior inner = Filter(k.filter).interior(t, k.nominal.omega);
        const Complex to_own_frame = std::polar(1.0, -arg(t.sensed)), i = inner.i * to_own_frame;
        const Complex forward = Complex{0, k.filter.x} * inner.i + k.current_loop.feedforward * t.u;
        const double v = abs(t.sensed);
        x.theta = arg(t.sensed);
        x.pll = t.slip;
        x.bus.u.positive = {v, 0};
        x.v = x.reec.v = x.reec.v_remote = x.reec.q_integral = v;
        x.ip = i.real();
        x.iq = x.reec.iq_order = x.reec.v_integral = -i.imag();
        x.reec.p = x.reec.p_order = x.ip * v;
        x.current_loop.integral = to_phasor((inner.emf - forward) * to_own_frame);
        if (!given(k.q_start) && (given(k.iqrmax) || given(k.iqrmin))) k.q_start = x.iq * v;
        if (k.reec.type != no_reec && k.reec.vref0 == 0) k.reec.vref0 = v;
        if (t.dispatched) {
            const double scale = k.reec.type == no_reec ? 1 : v;
            k.p_ref = x.ip * scale;
            if (holds_voltage(k)) {
                k.v_ref = v;
            } else if (holds_power_factor(k)) {
                k.tan_phi_ref = x.ip != 0 ? x.iq / x.ip : 0;
            } else {
                k.q_ref = x.iq * scale;
            }
        }
        return {inner.emf + k.inner.embedded * inner.i, inner.u, inner.i};
    }
};

}  // namespace

ComponentType regc_a_type() { return declare_unit<RegcA>(); }

}  // namespace gridwave
