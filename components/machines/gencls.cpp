#include "components/generating_unit.hpp"

// The classical machine: a voltage of constant size that turns with the rotor, behind ra + jX′d.
// That voltage does not grow with the speed, so its power, and not its torque, goes with sin δ.

namespace gridwave {
namespace {

struct Gencls {
    static constexpr auto name = "gencls";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary = "The classical machine GENCLS: a constant voltage behind X′d";
    static constexpr auto dyr = "inertia damping";

    template <class T>
    struct Keys : UnitKeys<T> {
        T p_ref = wirable(
            Key{"p_ref", Kind::active_power, 0, any_value, "mechanical power at rated speed"});
        T v_ref = fixed_key("v_ref", Kind::voltage, 1, positive, "the voltage at the start");
        T e = wirable(
            Key{"e", Kind::voltage, absent, positive, "E′; by default the one that gives `v_ref`"});
        T inertia = Key{"inertia", Kind::time, 4, positive, "inertia constant H; also `h`"};
        T damping = Key{"damping",
                        Kind::number,
                        0,
                        not_negative,
                        "damping torque per unit of speed deviation; also `d`",
                        "pu per pu"};
        T ra = Key{"ra", Kind::resistance, 0.003, not_negative, "stator resistance"};
        T xdp = Key{"xdp", Kind::reactance, 0.3, positive, "X′d"};
        NeutralKeys<T> neutral;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        T emf, per_two_h;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "angle of E′, relative to a frame at the base frequency",
                        StateRole::angle};
        T deviation = Named{"speed_deviation", "1", "rotor's speed minus 1 pu"};
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T torque = Named{"torque", "1", "electrical torque"};
        T p_mechanical = Named{"p_mechanical", "pu", "mechanical power"};
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const T speed = 1.0 + x.deviation;
        const T per_speed = 1.0 / max(speed, T(stalled));
        const T torque = k.emf * m.i.re * per_speed;
        rate.deviation = (k.p_ref * per_speed - torque - k.damping * x.deviation) * k.per_two_h;
        rate.theta = k.nominal.omega * x.deviation;
        out.meter(m.u, m.i, k.nominal.omega * speed);
        out.torque = torque;
        out.p_mechanical = k.p_ref;
        return {k.emf, T(0.0)};
    }

    /// Below this speed a given power would mean an unbounded torque.
    static constexpr double stalled = 0.05;

    static void derive(Constants<double>& k) {
        k.emf = given_or(k.e, k.v_ref);
        k.per_two_h = 1 / (2 * k.inertia);
    }

    template <class T>
    static void take_inputs(Constants<T>& k) {
        k.emf = select(k.e < unbounded, k.e, k.v_ref);
    }

    static std::optional<Problem> check(const Keys<double>& k) { return check_dispatch(k); }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        unit.driven = w.node();
        unit.sensed = unit.terminal;
        unit.branch = w.branch(w.impedance(unit.driven, unit.terminal, k.ra, k.xdp),
                               neutral_path(k.neutral, w, unit.driven, unit.terminal, k.ra, k.xdp));
        w.meter(unit.terminal);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        return {.behind = given(k.e) ? Complex{k.ra, k.xdp} : 0.0,
                .p = k.p_ref,
                .droop = k.damping * k.nominal.per_omega,
                .q_weight = 0,
                .v = k.emf,
                .v_weight = 1,
                .active_reference = index_of(k, k.p_ref),
                .reactive_reference = index_of(k, k.e),
                .solves_voltage = !given(k.e)};
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        x.deviation = t.slip * k.nominal.per_omega;
        const double speed = 1 + x.deviation;
        const Complex emf = t.u + Complex{k.ra, speed * k.xdp} * t.i;
        x.theta = arg(emf);
        if (t.dispatched) k.p_ref = (emf * conj(t.i)).real();
        if (t.dispatched || !given(k.e)) k.e = abs(emf);
        return {emf, t.u, t.i};
    }

    static void rest(const Constants<double>& /*k*/, Complex sensed, States<double>& x) {
        x.theta = arg(sensed);
    }
};

}  // namespace

ComponentType gencls_type() {
    ComponentType type = declare_unit<Gencls>();
    type.slots = {"governor"};
    type.aliases = {{"h", "inertia"}, {"d", "damping"}};
    return type;
}

}  // namespace gridwave
