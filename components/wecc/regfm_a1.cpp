#include "components/wecc/coupling.hpp"

// WECC's droop-controlled grid-forming inverter. The own frame is the internal voltage's.

namespace gridwave {
namespace {

struct RegfmA1 {
    static constexpr auto name = "regfm_a1";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary = "WECC's grid-forming inverter REGFM_A1: droop, with limits";
    static constexpr auto dyr =
        "[REGFMA1 REGFMA1U REGFM_A1] vflag qvflag tpf tqf tvf imaxf emax emin pmax pmin qmax qmin "
        "mp mq kppmax kipmax kpqmax kiqmax kpv kiv";

    template <class T>
    struct Keys : FormingKeys<T> {
        T vflag =
            switch_key("vflag", 1, "the droop sets the internal voltage (0) or its bus's (1)");
        T tpf = filter_key("tpf", 0.01, "filter on active power");
        T tqf = filter_key("tqf", 0.01, "filter on reactive power");
        T tvf = filter_key("tvf", 0.01, "filter on voltage");
        T imaxf = Key{"imaxf", Kind::current, 2, positive, "limit on each phase's current"};
        T emax = Key{"emax", Kind::number, 1.15, positive, "highest internal voltage", "pu"};
        T emin = Key{"emin", Kind::voltage, 0, not_negative, "lowest internal voltage"};
        T pmax = Key{"pmax", Kind::active_power, 0.9, any_value, "highest lasting active power"};
        T pmin = Key{"pmin", Kind::active_power, 0, any_value, "the lowest; negative for storage"};
        T qmax =
            Key{"qmax", Kind::reactive_power, 0.44, any_value, "highest lasting reactive power"};
        T qmin = Key{"qmin", Kind::reactive_power, -0.44, any_value, "the lowest"};
        T mp = Key{"mp", Kind::number, 0.01, positive, "frequency droop", "pu f per pu P"};
        T mq = gain_key("mq", 0.05, "voltage droop", "pu V per pu Q");
        T kppmax = gain_key("kppmax", 0.01, "proportional gain of the limits on P");
        T kipmax = gain_key("kipmax", 0.1, "their integral gain", "pu/s");
        T kpqmax =
            gain_key("kpqmax", 3, "proportional gain of the limits on Q; 0.1 with `vflag: 0`");
        T kiqmax = gain_key("kiqmax", 20, "their integral gain; 10 with `vflag: 0`", "pu/s");
        T kpv = gain_key("kpv", 0, "proportional gain of the voltage control");
        T kiv = gain_key("kiv", 5.86, "its integral gain", "pu/s");
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Coupling<T> coupling;
        T p_corner, q_corner, v_corner;
    };

    template <class T>
    struct Overload {
        T high, low;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "internal angle, relative to a frame at the base frequency",
                        StateRole::angle};
        T p = Named{"p_filtered", "pu", "filtered active power"};
        T q = Named{"q_filtered", "pu", "filtered reactive power"};
        T v = Named{"v_filtered", "pu", "filtered voltage"};
        Overload<T> p_limits{Named{"pmax_integral", "1", "speed that `pmax` adds"},
                             Named{"pmin_integral", "1", "speed that `pmin` adds"}};
        Overload<T> q_limits{Named{"qmax_integral", "pu", "voltage that `qmax` adds"},
                             Named{"qmin_integral", "pu", "voltage that `qmin` adds"}};
        T e = Named{"voltage_integral", "pu", "integral part of the internal voltage"};
        BusVoltageStates<T> bus;
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T e = Named{"e", "pu", "internal voltage, before the current limit"};
    };

    /// Two one-sided PI controllers, which push `value` back between `low` and `high`.
    template <class T>
    static T overload(const T& value, const T& low, const T& high, const T& kp, const T& ki,
                      const Overload<T>& x, Overload<T>& rate) {
        const T room = high + limit_clearance - value, lack = low - limit_clearance - value;
        const T zero = 0.0, any_size = unbounded;
        limited_integrator(ki * room, -any_size, zero, x.high, rate.high);
        limited_integrator(ki * lack, zero, any_size, x.low, rate.low);
        return min(kp * room + x.high, zero) + max(kp * lack + x.low, zero);
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> power = m.u * conj(m.i);
        const T p = low_pass(power.re, k.p_corner, x.p, rate.p);
        const T q = low_pass(power.im, k.q_corner, x.q, rate.q);
        const T v = low_pass(abs(x.bus.u.positive), k.v_corner, x.v, rate.v);

        const T speed = k.mp * (k.p_ref - p) +
                        overload(p, k.pmin, k.pmax, k.kppmax, k.kipmax, x.p_limits, rate.p_limits);
        rate.theta = k.nominal.omega * speed;

        const T order = k.v_ref + k.mq * (k.q_ref - q) +
                        overload(q, k.qmin, k.qmax, k.kpqmax, k.kiqmax, x.q_limits, rate.q_limits);
        const T integral = limited_integrator(k.kiv * (order - v), k.emin, k.emax, x.e, rate.e);
        out.e = clamp(select(k.vflag > 0.0, integral + k.kpv * (order - v), order), k.emin, k.emax);
        rate.e = k.vflag * rate.e;

        if (any(k.closed < 0.5)) stand_by(k, x, m, rate);
        split_sequences(m.u, k.nominal.omega + rate.theta, sequence_bandwidth * k.nominal.omega,
                        x.bus.u, rate.bus.u);
        out.meter(m.u, m.i, k.nominal.omega + rate.theta);
        return k.coupling.limited(out.e, x.bus.u, m);
    }

    template <class T>
    static void stand_by(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                         States<T>& rate) {
        const auto close_gap = [&](T& its_rate, const T& gap) {
            its_rate = select(k.closed < 0.5, standby_rate * gap, its_rate);
        };
        close_gap(rate.theta, m.u.im);
        close_gap(rate.e, abs(m.u) - x.e);
        close_gap(rate.p_limits.high, -x.p_limits.high);
        close_gap(rate.p_limits.low, -x.p_limits.low);
        close_gap(rate.q_limits.high, -x.q_limits.high);
        close_gap(rate.q_limits.low, -x.q_limits.low);
    }

    static void derive(Constants<double>& k) {
        k.coupling = Coupling<double>::with(k, k.imaxf);
        k.p_corner = corner_of_lag(k.tpf);
        k.q_corner = corner_of_lag(k.tqf);
        k.v_corner = k.vflag * corner_of_lag(k.tvf);
    }

    static std::vector<Preset> presets() {
        return {{"vflag", "0", {{"kpqmax", 0.1}, {"kiqmax", 10}}}};
    }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& o) {
        const double e = abs(o.v + Complex{k.r, k.x} * o.current());
        return first_out_of_reach({{"an active power", o.p, {"pmin", k.pmin}, {"pmax", k.pmax}},
                                   {"a reactive power", o.q, {"qmin", k.qmin}, {"qmax", k.qmax}},
                                   {"a current", abs(o.current()), no_limit, {"imaxf", k.imaxf}},
                                   {"an internal voltage", e, {"emin", k.emin}, {"emax", k.emax}}});
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = first_out_of_order({{{"pmin", k.pmin}, {"pmax", k.pmax}},
                                               {{"qmin", k.qmin}, {"qmax", k.qmax}},
                                               {{"emin", k.emin}, {"emax", k.emax}}})) {
            return problem;
        }
        if (k.vflag != 0 && k.kpv + k.kiv == 0) {
            return Problem{"kiv", "'vflag: 1' needs a gain 'kpv' or 'kiv'"};
        }
        return check_dispatch(k);
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        wire_coupling(k, w, unit);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        return forming_behaviour(k, 1 / k.mp, k.vflag != 0 ? 0 : Complex{k.r, k.x});
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Complex e = t.u + Complex{k.r, k.x} * t.i, power = t.u * conj(t.i);
        x.theta = arg(e);
        x.p = power.real();
        x.q = power.imag();
        x.v = abs(t.u);
        x.e = abs(e);
        x.bus.u.positive = to_phasor(t.u * std::polar(1.0, -x.theta));
        if (t.dispatched) {
            k.p_ref = x.p + t.slip * k.nominal.per_omega / k.mp;
            meet_droop(k, k.vflag != 0 ? x.v : x.e, x.q);
        }
        return {e, t.u, t.i};
    }
};

}  // namespace

ComponentType regfm_a1_type() { return declare_unit<RegfmA1>(); }

}  // namespace gridwave
