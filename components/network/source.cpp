#include "components/generating_unit.hpp"

namespace gridwave {
namespace {

struct Source {
    static constexpr auto name = "source";
    static constexpr auto frame = Frame::imposed;
    static constexpr auto summary = "A solidly grounded voltage source, ideal without `r` and `x`";

    template <class T>
    struct Keys : UnitKeys<T> {
        T voltage = wirable(Key{"voltage", Kind::voltage, 1, not_negative, "behind the impedance"});
        T angle =
            wirable(Key{"angle", Kind::angle, 0, any_value, "phase a is voltage·cos(ωt + angle)"});
        T frequency = wirable(Key{"frequency", Kind::frequency, absent, positive,
                                  "a change keeps the phase continuous", "", Key::nominal});
        T r = Key{"r", Kind::resistance, 0, not_negative, "internal resistance"};
        T x = Key{"x", Kind::reactance, 0, not_negative, "internal reactance"};
        T r0 = Key{"r0", Kind::resistance, absent, not_negative, "zero-sequence `r`; else `r`"};
        T x0 = Key{"x0", Kind::reactance, absent, not_negative, "zero-sequence `x`; else `x`"};
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Phasor<T> emf;
        T slip;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "phase gained on the base frequency", StateRole::angle};
    };

    template <class T>
    struct Signals {
        T f = Named{"f", "Hz", "frequency"};
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& /*x*/,
                               const Measured<T>& /*m*/, States<T>& rate, Signals<T>& out) {
        rate.theta = k.slip;
        out.f = k.frequency;
        return k.emf;
    }

    template <class T>
    static void take_inputs(Constants<T>& k) {
        k.emf = k.voltage * cis(k.angle * degree);
        k.slip = two_pi * k.frequency - k.nominal.omega;
    }

    static void derive(Constants<double>& k) {
        k.frequency = given_or(k.frequency, k.nominal.omega / two_pi);
        k.emf = k.voltage * cis(k.angle * degree);
        const double omega = two_pi * k.frequency;
        k.slip = omega == k.nominal.omega ? 0 : omega - k.nominal.omega;
    }

    static bool ideal(double r, double x) { return r == 0 && x == 0; }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (ideal(k.r, k.x) != ideal(given_or(k.r0, k.r), given_or(k.x0, k.x))) {
            return Problem{"x0", "it must have an impedance in both sequences or in neither"};
        }
        return check_dispatch(k);
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        const int inner = w.node();
        unit.sensed = unit.terminal;
        w.meter(unit.terminal);
        if (ideal(k.r, k.x)) {
            unit.driven = unit.terminal;
            w.branch({}, {});
            return;
        }
        unit.driven = inner;
        unit.branch =
            w.branch(w.impedance(inner, unit.terminal, k.r, k.x),
                     w.impedance(inner, unit.terminal, given_or(k.r0, k.r), given_or(k.x0, k.x)));
    }

    static Behaviour behaviour(const Constants<double>& k) {
        return {.behind = {k.r, k.x},
                .q_weight = 0,
                .v = k.voltage,
                .v_weight = 1,
                .stiff = true,
                .angle = k.angle * degree,
                .slip = k.slip,
                .active_reference = index_of(k, k.angle),
                .reactive_reference = index_of(k, k.voltage)};
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& /*x*/) {
        if (t.dispatched) {
            const Complex emf = t.u + Complex{k.r, k.x} * t.i;
            k.voltage = abs(emf);
            k.angle = arg(emf) / degree;
            derive(k);
        }
        return {to_complex(k.emf), t.u, t.i};
    }
};

}  // namespace

ComponentType source_type() { return declare_unit<Source>(); }

}  // namespace gridwave
