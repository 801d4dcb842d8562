#pragma once

#include "components/wecc/reec_keys.hpp"

// WECC's electrical controls. REEC_B is the diagram that all three share. REEC_A adds what happens
// after a dip and the current limits' curves, and REEC_C those curves and the state of charge.

namespace gridwave {

template <class T>
struct ReecStates {
    T v = Named{"v_filtered", "pu", "REEC's filtered voltage"};
    T v_remote = Named{"v_remote_filtered", "pu", "the same of `reec.bus`"};
    T p = Named{"p_filtered", "pu", "filtered active power"};
    T p_order = Named{"p_order", "pu", "power order"};
    T iq_order = Named{"iq_order", "pu", "reactive current's order with `qflag: 0`"};
    T q_integral = Named{"q_integral", "pu", "integral part of the voltage order"};
    T v_integral = Named{"v_integral", "pu", "integral part of the reactive current's order"};
    T injection_left = Named{"thld_left", "s", "what is left of `thld`"};
    T hold_left = Named{"thld2_left", "s", "what is left of `thld2`"};
    T held_ip_max = Named{"ip_max_held", "pu", "the limit that `thld2` holds"};
    T discharged = Named{"discharged", "1", "`socini` less the state of charge", StateRole::kept};
};

template <class T>
struct ReecSignals {
    T ip_cmd = Named{"ip_cmd", "pu", "command of active current"};
    T iq_cmd = Named{"iq_cmd", "pu", "command of reactive current; positive raises the voltage"};
    T dip = Named{"dip", "1", "1 while the voltage is outside `vdip` to `vup`"};
    T soc = Named{"soc", "1", "REEC_C's state of charge"};
};

template <class T>
struct ReecInputs {
    T v, p, q;
    T p_ref, q_ref, v_ref, tan_phi_ref;
    T closed;
};

template <class T>
struct Reec {
    T v_corner, remote_corner, p_corner, iq_corner, order_corner;
    T remote, gates_injection, stores, has_curves, per_t;
    Curve<T> vdl1, vdl2;

    static Reec with(const ReecKeys<double>& k) {
        const auto one_if = [](bool holds) { return holds ? 1.0 : 0.0; };
        return {corner_of_lag(k.trv),
                given(k.bus) ? corner_of_lag(k.trv) : 0,
                k.pfflag * corner_of_lag(k.tp),
                (1 - k.qflag) * corner_of_kept_lag(k.tiq),
                corner_of_kept_lag(k.tpord),
                one_if(given(k.bus)),
                one_if(k.type == reec_a),
                one_if(k.type == reec_c),
                one_if(given(k.vdl1[0].x) || given(k.vdl2[0].x)),
                k.type == reec_c ? 1 / k.t : 0,
                completed(k.vdl1),
                completed(k.vdl2)};
    }

    /// 1 from the end of a dip until `seconds` later.
    static T after_dip(const T& dip, const T& seconds, const T& left, T& rate) {
        const T running_out = min(limit_approach * left, T(1.0));
        rate = select(seconds > 0.0,
                      dip * limit_approach * (seconds - left) - (1.0 - dip) * running_out, T(0.0));
        return select(seconds > 0.0, (1.0 - dip) * clamp(2.0 * running_out - 1.0, T(0.0), T(1.0)),
                      T(0.0));
    }

    /// The reactive current that the voltage's error calls for, on top of the order.
    T injection(const ReecKeys<T>& k, const T& v, const T& dip, const ReecStates<T>& x,
                ReecStates<T>& rate) const {
        const T error = select(k.vref0 > 0.0, k.vref0, T(1.0)) - v;
        const T current = clamp(k.kqv * deadband(error, k.dbd1, k.dbd2), k.iql1, k.iqh1);
        const T held = after_dip(dip, max(k.thld, -k.thld), x.injection_left, rate.injection_left);
        return select(gates_injection > 0.0,
                      dip * current + held * select(k.thld > 0.0, k.iqfrz, current), current);
    }

    /// The order of reactive current. `live` is 0 while the loops are frozen.
    T reactive_order(const ReecKeys<T>& k, const ReecInputs<T>& in, const T& v, const T& live,
                     const T& iq_max, const ReecStates<T>& x, ReecStates<T>& rate) const {
        const T p = low_pass(in.p, p_corner, x.p, rate.p);
        const T q_order = select(k.pfflag > 0.0, p * in.tan_phi_ref, in.q_ref);
        rate.iq_order = live * iq_corner * (q_order / max(v, T(0.01)) - x.iq_order);

        const T q_error = clamp(q_order, k.qmin - limit_clearance, k.qmax + limit_clearance) - in.q;
        const T for_q = non_windup_pi(q_error, k.kqp, live * k.qflag * k.vflag * k.kqi, k.vmin,
                                      k.vmax, x.q_integral, rate.q_integral);
        const T v_order = select(k.vflag > 0.0, for_q, clamp(in.v_ref, k.vmin, k.vmax));
        const T v_held =
            select(remote > 0.0, low_pass(k.v_remote, remote_corner, x.v_remote, rate.v_remote), v);
        const T for_v = non_windup_pi(v_order - v_held, k.kvp, live * k.qflag * k.kvi, -iq_max,
                                      iq_max, x.v_integral, rate.v_integral);
        return select(k.qflag > 0.0, for_v, x.iq_order);
    }

    void command(const ReecKeys<T>& k, const ReecInputs<T>& in, const ReecStates<T>& x,
                 ReecStates<T>& rate, ReecSignals<T>& out) const {
        const T zero = 0.0, one = 1.0;
        const T v = low_pass(in.v, v_corner, x.v, rate.v);
        out.dip = beyond(max(k.vdip - in.v, in.v - k.vup));
        const T live = in.closed * (1.0 - out.dip);

        const T gap = in.p_ref * select(k.pflag > 0.0, k.wg, one) - x.p_order;
        const T p_order = limited_integrator(live * clamp(order_corner * gap, k.dpmin, k.dpmax),
                                             k.pmin - limit_clearance, k.pmax + limit_clearance,
                                             x.p_order, rate.p_order);

        out.soc = k.socini - limited_integrator(in.p * per_t, k.socini - k.socmax,
                                                k.socini - k.socmin, x.discharged, rate.discharged);
        // The current stops over the last 10 ms of rated power, so that the limit is continuous.
        const T may_give = select(stores > 0.0, min(100.0 * k.t * (out.soc - k.socmin), one), one);
        const T may_take = stores * min(100.0 * k.t * (k.socmax - out.soc), one);
        const auto active_within = [&](const T& limit) {
            return clamp(p_order / max(v, T(0.01)), -may_take * limit - limit_clearance,
                         may_give * limit + limit_clearance);
        };
        const auto left_by = [&](const T& first) {
            return sqrt(max(square(k.imax) - square(first), zero));
        };

        T ip_max = k.imax, iq_max = k.imax;
        if (any(has_curves > 0.0)) {
            iq_max = min(iq_max, table<T>(v, vdl1));
            ip_max = min(ip_max, table<T>(v, vdl2));
        }
        const T held = after_dip(out.dip, k.thld2, x.hold_left, rate.hold_left);
        const auto or_held = [&](const T& limit) { return limit + held * (x.held_ip_max - limit); };
        iq_max =
            select(k.pqflag > 0.0, min(iq_max, left_by(active_within(or_held(ip_max)))), iq_max);
        out.iq_cmd = clamp(
            reactive_order(k, in, v, live, iq_max, x, rate) + injection(k, v, out.dip, x, rate),
            -iq_max, iq_max);
        ip_max = select(k.pqflag > 0.0, ip_max, min(ip_max, left_by(out.iq_cmd)));
        rate.held_ip_max =
            select(k.thld2 > 0.0, limit_approach * out.dip * (ip_max - x.held_ip_max), zero);
        out.ip_cmd = active_within(or_held(ip_max));
    }
};

}  // namespace gridwave
