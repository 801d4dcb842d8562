#include "components/generating_unit.hpp"
#include "components/network/source_waveforms.hpp"

namespace gridwave {
namespace {

struct Source {
    static constexpr auto name = "source";
    static constexpr auto frame = Frame::imposed;
    static constexpr auto summary = "A solidly grounded voltage source, ideal without `r` and `x`";

    template <class T>
    struct Keys : UnitKeys<T> {
        T voltage = wirable(Key{"voltage", Kind::voltage, 1, not_negative,
                                "internal voltage, behind the impedance"});
        T angle =
            wirable(Key{"angle", Kind::angle, 0, any_value, "phase a is voltage·cos(ωt + angle)"});
        T frequency = wirable(Key{"frequency", Kind::frequency, absent, positive,
                                  "a change keeps the phase continuous", "", Key::nominal});
        T r = Key{"r", Kind::resistance, 0, not_negative, "internal resistance"};
        T x = Key{"x", Kind::reactance, 0, not_negative, "internal reactance"};
        T r0 = Key{"r0", Kind::resistance, absent, not_negative, "zero-sequence `r`; default `r`"};
        T x0 = Key{"x0", Kind::reactance, absent, not_negative, "zero-sequence `x`; default `x`"};
        T scr = Key{"scr", Kind::number, absent, positive,
                    "short-circuit ratio on its `rating`, instead of `r` and `x`"};
        T short_circuit_power = Key{"short_circuit_power", Kind::apparent_power, absent, positive,
                                    "three-phase, at 1 pu voltage; instead of `r` and `x`"};
        T x_over_r = Key{"x_over_r", Kind::number, absent, not_negative,
                         "X/R, with `scr` or `short_circuit_power`; default 10"};
        WaveformKeys<T> waveform;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Phasor<T> emf;
        T slip;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "angle accumulated by running off the base frequency",
                        StateRole::angle};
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

    static Complex impedance(const Keys<double>& k) {
        const double strength = given_or(k.scr, k.short_circuit_power);
        if (!given(strength)) return {k.r, k.x};
        const Complex direction{1, given_or(k.x_over_r, 10)};
        return direction / (abs(direction) * strength);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        const int ways = !ideal(k.r, k.x) + given(k.scr) + given(k.short_circuit_power);
        if (ways > 1) {
            return Problem{given(k.scr) ? "scr" : "short_circuit_power",
                           "give only one of 'scr', 'short_circuit_power', or 'r' and 'x'"};
        }
        if (given(k.x_over_r) && !given(k.scr) && !given(k.short_circuit_power)) {
            return Problem{"x_over_r", "'x_over_r' needs 'scr' or 'short_circuit_power'"};
        }
        const bool own_sinusoid = k.voltage != 1 || k.angle != 0 || dispatch_of(k).stated();
        if (auto problem = check_waveform(k.waveform, own_sinusoid)) return problem;
        const double r = impedance(k).real(), x = impedance(k).imag();
        if (ideal(r, x) != ideal(given_or(k.r0, r), given_or(k.x0, x))) {
            return Problem{"x0", "it must have an impedance in both sequences or in neither"};
        }
        return check_dispatch(k);
    }

    /// A steady start is that of the sinusoid with which the trace begins.
    static void play_trace(Constants<double>& k, Wiring& w, Unit& unit) {
        for (const double* key : {&k.voltage, &k.angle, &k.frequency}) {
            if (w.is_wired(index_of(k, *key))) w.refuse("no controller can steer its 'trace'");
        }
        const Trace trace(w);
        const Complex start = trace.first_phasor(k.frequency);
        k.voltage = abs(start);
        k.angle = arg(start) / degree;
        derive(k);
        unit.waveform = trace;
    }

    static void wire(Constants<double>& k, Wiring& w, Unit& unit) {
        if (k.waveform.traced != 0) {
            play_trace(k, w, unit);
        } else {
            unit.waveform = distortion(k.waveform, k.frequency, w);
        }
        const double r = impedance(k).real(), x = impedance(k).imag();
        const int inner = w.node();
        unit.sensed = unit.terminal;
        w.meter(unit.terminal);
        if (ideal(r, x)) {
            unit.driven = unit.terminal;
            w.branch({}, {});
            return;
        }
        unit.driven = inner;
        unit.branch =
            w.branch(w.impedance(inner, unit.terminal, r, x),
                     w.impedance(inner, unit.terminal, given_or(k.r0, r), given_or(k.x0, x)));
    }

    static Behaviour behaviour(const Constants<double>& k) {
        return {.behind = impedance(k),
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
            const Complex emf = t.u + impedance(k) * t.i;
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
