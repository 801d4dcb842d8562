#include "components/exciters/sexs.hpp"
#include "components/generating_unit.hpp"
#include "components/governors/tgov1.hpp"
#include "components/machines/machine_windings.hpp"
#include "components/machines/saturation.hpp"
#include "components/machines/shaft.hpp"

// The full-order dq model in generator convention (Kundur, Power System Stability and Control,
// chapter 3). The own frame lies along the q axis, so a vector there is x_q − j·x_d.
//
// The network sees a constant rs + jL behind the voltage that makes its current follow the stator's
// equations. L is the smaller subtransient inductance: the rest of the larger one then acts as
// a passive load on the step's extrapolation, however salient the rotor is.

namespace gridwave {
namespace {

struct SynchronousMachine {
    static constexpr auto name = "synchronous_machine";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary =
        "A full-order machine with saturation, and slots for an exciter, a governor and a "
        "stabiliser";

    template <class T>
    struct Keys : UnitKeys<T> {
        T p_ref = wirable(
            Key{"p_ref", Kind::active_power, 0, any_value, "mechanical power at rated speed"});
        T v_ref = wirable(Key{"v_ref", Kind::voltage, 1, positive,
                              "exciter's reference; without an exciter, the voltage at the start"});
        T field_voltage = wirable(
            Key{"field_voltage", Kind::number, absent, any_value,
                "constant field voltage, without an exciter; by default the one that gives `v_ref`",
                "pu"});
        T inertia = Key{"inertia", Kind::time, 4, positive, "inertia constant H; also `h`"};
        T damping = Key{"damping",
                        Kind::number,
                        0,
                        not_negative,
                        "damping torque per unit of speed deviation; also `d`",
                        "pu per pu"};
        DataSheet<T> sheet;
        T conversion = fixed_key("conversion", Kind::choice, 0, any_value,
                                 "how standard parameters become winding parameters; `exact` "
                                 "treats them as test results",
                                 "classical exact");
        SaturationKeys<T> saturation_keys;
        Windings<T> windings;
        T governed = Key{
            "governor", Kind::group, 0, any_value,
            "TGOV1 with the keys below, unless it has a `type`; without it the power is `p_ref`"};
        GovernorKeys<T> governor_keys;
        T excited = Key{
            "exciter", Kind::group, 0, any_value,
            "SEXS with the keys below, unless it has a `type`; without it the field is constant"};
        ExciterKeys<T> exciter_keys;
        NeutralKeys<T> neutral;
        ShaftKeys<T> shaft_keys;
    };

    /// A rotor winding, all zeros if it is absent.
    template <class T>
    struct Winding {
        T r;
        T per_leakage;
    };

    template <class T>
    struct Axis {
        Winding<T> first, second;
        T mutual;               ///< unsaturated
        T subtransient_mutual;  ///< the mutual and the rotor's leakages in parallel
        T subtransient, per_subtransient;

        static Axis with(double ll, double lm, double r1, double l1, double r2, double l2) {
            const Winding<double> first{given_or(r1, 0), given_or(1 / l1, 0)};
            const Winding<double> second{given_or(r2, 0), given_or(1 / l2, 0)};
            const double parallel = 1 / (1 / lm + first.per_leakage + second.per_leakage);
            return {first, second, lm, parallel, ll + parallel, 1 / (ll + parallel)};
        }

        /// The subtransient flux from the two windings' fluxes, or its rate from their rates.
        T blend(const T& a, const T& b) const {
            return subtransient_mutual * (a * first.per_leakage + b * second.per_leakage);
        }
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        Axis<T> d, q;
        T rs, ll, network_inductance, per_lmd, per_two_h, constant_field;
        FluxSaturation<T> saturation;
        T transient_share;  ///< E′q over the field's flux
        Governor<T> governor;
        Exciter<T> exciter;
    };

    template <class T>
    struct States {
        T theta =
            Named{"theta", "rad", "angle of the q axis, relative to a frame at the base frequency",
                  StateRole::angle};
        T deviation = Named{"speed_deviation", "1", "rotor's speed minus 1 pu"};
        T psi_fd = Named{"psi_fd", "1", "field's flux"};
        T psi_kd = Named{"psi_kd", "1", "d damper's flux"};
        T psi_kq1 = Named{"psi_kq1", "1", "first q damper's flux"};
        T psi_kq2 = Named{"psi_kq2", "1", "second q damper's flux"};
        GovernorStates<T> governor;
        ExciterStates<T> exciter;
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T id = Named{"id", "pu", "stator current on the d axis"};
        T iq = Named{"iq", "pu", "stator current on the q axis"};
        T vd = Named{"vd", "pu", "stator voltage on the d axis"};
        T vq = Named{"vq", "pu", "stator voltage on the q axis"};
        T ifd = Named{"ifd", "1", "field current on the reciprocal base"};
        T xad_ifd = Named{"xad_ifd", "1", "field current on the base of `efd`"};
        T efd = Named{"efd", "1", "field voltage; 1 gives rated voltage on the air-gap line"};
        T torque = Named{"torque", "1", "electrical torque"};
        T p_mechanical = Named{"p_mechanical", "pu", "mechanical power"};
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> u = times_j(m.u);
        const Phasor<T> i = times_j(m.i);
        const T speed = 1.0 + x.deviation;
        const T regulated =
            k.exciter.field_voltage(k.exciter_keys, k.v_ref - abs(u), x.exciter, rate.exciter);
        const T efd = select(k.excited > 0.0, regulated, k.constant_field);

        // Rotor. A "change" is a rate per radian of the base frequency.
        const Phasor<T> subtransient{k.d.blend(x.psi_fd, x.psi_kd),
                                     k.q.blend(x.psi_kq1, x.psi_kq2)};
        const T mutual_d = subtransient.re - k.d.subtransient_mutual * i.re;
        const T mutual_q = subtransient.im - k.q.subtransient_mutual * i.im;
        T ifd = (x.psi_fd - mutual_d) * k.d.first.per_leakage;
        T change_kq1 = k.q.first.r * (mutual_q - x.psi_kq1) * k.q.first.per_leakage;
        T change_kq2 = k.q.second.r * (mutual_q - x.psi_kq2) * k.q.second.per_leakage;
        if (any(k.saturation.present > 0.0)) {
            // The field and the slower q damper carry what the iron takes beyond the air gap.
            const Phasor<T> more =
                k.per_lmd * k.saturation.excess(subtransient, k.transient_share * x.psi_fd);
            ifd = ifd + more.re;
            change_kq1 = change_kq1 - k.q.first.r * more.im;
            change_kq2 = change_kq2 - select(k.q.first.r > 0.0, T(0.0), k.q.second.r) * more.im;
        }
        const T change_fd = k.d.first.r * (efd * k.per_lmd - ifd);
        const T change_kd = k.d.second.r * (mutual_d - x.psi_kd) * k.d.second.per_leakage;
        rate.psi_fd = k.nominal.omega * change_fd;
        rate.psi_kd = k.nominal.omega * change_kd;
        rate.psi_kq1 = k.nominal.omega * change_kq1;
        rate.psi_kq2 = k.nominal.omega * change_kq2;

        // Stator.
        const Phasor<T> psi = Phasor<T>{mutual_d, mutual_q} - k.ll * i;
        const Phasor<T> behind_rs = u + k.rs * i;
        const Phasor<T> change_psi = behind_rs - speed * times_j(psi);
        const Phasor<T> change_i{
            (k.d.blend(change_fd, change_kd) - change_psi.re) * k.d.per_subtransient,
            (k.q.blend(change_kq1, change_kq2) - change_psi.im) * k.q.per_subtransient};
        const Phasor<T> emf = behind_rs + k.network_inductance * (change_i + speed * times_j(i));

        // Shaft.
        const T torque = psi.re * i.im - psi.im * i.re;
        const T power = k.governor.power(k.p_ref, x.deviation, x.governor, rate.governor);
        rate.deviation =
            (power / max(speed, T(stalled)) - torque - k.damping * x.deviation) * k.per_two_h;
        rate.theta = k.nominal.omega * x.deviation;

        out.meter(u, i, k.nominal.omega * speed);
        out.id = i.re;
        out.iq = i.im;
        out.vd = u.re;
        out.vq = u.im;
        out.ifd = ifd;
        out.xad_ifd = k.d.mutual * ifd;
        out.efd = efd;
        out.torque = torque;
        out.p_mechanical = power;
        return {emf.im, -emf.re};
    }

    /// Below this speed a given power would mean an unbounded torque.
    static constexpr double stalled = 0.05;

    static Conversion conversion_of(const Keys<double>& k) {
        return k.conversion == 0 ? Conversion::classical : Conversion::exact;
    }

    static void derive(Constants<double>& k) {
        const Windings<double> w =
            windings_of(k.windings, k.sheet, conversion_of(k), k.nominal.omega);
        k.d = Axis<double>::with(w.ll, w.lmd, w.rfd, w.llfd, w.rkd, w.llkd);
        k.q = Axis<double>::with(w.ll, w.lmq, w.rkq1, w.llkq1, w.rkq2, w.llkq2);
        k.rs = w.rs;
        k.ll = w.ll;
        k.network_inductance = min(k.d.subtransient, k.q.subtransient);
        k.per_lmd = 1 / w.lmd;
        k.saturation = FluxSaturation<double>::with(k.saturation_keys);
        k.transient_share = w.lmd / (w.lmd + w.llfd);
        k.per_two_h = 1 / (2 * k.inertia);
        k.constant_field = given_or(k.field_voltage, k.v_ref);
        k.governor =
            k.governed != 0 ? Governor<double>::with(k.governor_keys) : Governor<double>::none();
        k.exciter =
            k.excited != 0 ? Exciter<double>::with(k.exciter_keys) : Exciter<double>::none();
    }

    template <class T>
    static void take_inputs(Constants<T>& k) {
        k.constant_field = select(k.field_voltage < unbounded, k.field_voltage, k.v_ref);
    }

    static std::vector<Preset> presets() { return {typical_data_sheet()}; }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (given(k.field_voltage) && k.excited != 0) {
            return Problem{"field_voltage", "give either 'field_voltage' or an exciter, not both"};
        }
        if (auto problem = check_windings(k.windings, k.sheet, conversion_of(k))) return problem;
        if (auto problem = check_saturation(k.saturation_keys)) return problem;
        if (auto problem = check_governor(k.governor_keys)) return problem;
        if (auto problem = check_exciter(k.exciter_keys)) return problem;
        if (auto problem = check_shaft(k.shaft_keys)) return problem;
        return check_dispatch(k);
    }

    static std::optional<Problem> doubt(const Keys<double>& k, std::string_view changed) {
        if (k.shaft_keys.stated != 0 &&
            (changed.empty() ? k.inertia != Keys<double>{}.inertia : changed == "inertia")) {
            return Problem{"inertia", "'inertia' has no effect beside its 'shaft'; remove it"};
        }
        if (changed == "field_voltage" && k.excited != 0) {
            return Problem{"field_voltage",
                           "'field_voltage' has no effect beside its 'exciter'; remove one"};
        }
        const bool unused =
            changed.empty() ? given(k.field_voltage) && k.v_ref != 1 : changed == "v_ref";
        if (!unused || k.excited != 0) return std::nullopt;
        return Problem{"v_ref",
                       "'v_ref' has no effect on a constant field; give it an 'exciter', or set "
                       "'field_voltage'"};
    }

    static void wire(const Constants<double>& k, Wiring& w, Unit& unit) {
        unit.driven = w.node();
        unit.sensed = unit.terminal;
        unit.branch = w.branch(w.impedance(unit.driven, unit.terminal, k.rs, k.network_inductance),
                               neutral_path(k.neutral, w, unit.driven, unit.terminal, k.rs, k.ll));
        w.meter(unit.terminal);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        const bool regulated = k.excited != 0;
        const bool fixed_field = given(k.field_voltage);
        const double xd = k.ll + k.d.mutual;
        // An exciter holds v_ref − efd/gain, where efd is about 1 + xd·q.
        const double sag = regulated ? 1 / k.exciter_keys.gain : 0;
        return {.behind = {0, fixed_field ? xd : 0},
                .p = k.p_ref,
                .droop = (k.governor.gain + k.governor.damping + k.damping) * k.nominal.per_omega,
                .q_weight = sag * xd,
                .v = fixed_field ? k.field_voltage : k.v_ref / (1 + sag),
                .v_weight = 1,
                .active_reference = index_of(k, k.p_ref),
                .reactive_reference = index_of(k, regulated ? k.v_ref : k.field_voltage),
                .solves_voltage = !regulated && !fixed_field};
    }

    /// The rotor's angle and fluxes in a steady state. Returns the field voltage.
    static double settle_rotor(const Constants<double>& k, const Terminal& t, States<double>& x) {
        const double speed = 1 + x.deviation;
        const Complex flux = (t.u + k.rs * t.i) / speed;
        // Saturation lowers the part of Xq that lies behind X″q.
        const bool q_saturates =
            k.saturation.of_transient_flux == 0 && k.q.first.r + k.q.second.r > 0;
        const double share =
            q_saturates ? k.saturation.share(abs(flux + Complex{0, k.d.subtransient} * t.i)) : 0;
        const double xq = k.q.subtransient + (k.ll + k.q.mutual - k.q.subtransient) /
                                                 (1 + share * k.q.mutual * k.per_lmd);
        const Complex behind_xq = flux + Complex{0, xq} * t.i;
        x.theta = arg(behind_xq);
        const Complex i = t.i * std::polar(1.0, pi / 2 - x.theta);
        x.psi_kd = abs(behind_xq) - (xq - k.ll) * i.real();
        x.psi_kq1 = x.psi_kq2 = -(xq - k.ll) * i.imag();
        const double unsaturated = x.psi_kd + k.d.mutual * i.real();
        x.psi_fd = x.psi_kd + unsaturated * k.per_lmd / k.d.first.per_leakage;
        const Phasor<double> subtransient{k.d.blend(x.psi_fd, x.psi_kd),
                                          (k.q.subtransient - xq) * i.imag()};
        if (share > 0) {
            const bool has_first = k.q.first.r > 0;
            (has_first ? x.psi_kq1 : x.psi_kq2) -= share * subtransient.im * k.per_lmd /
                                                   (has_first ? k.q.first : k.q.second).per_leakage;
        }
        return unsaturated + k.saturation.excess(subtransient, k.transient_share * x.psi_fd).re;
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        x.deviation = t.slip * k.nominal.per_omega;
        const double speed = 1 + x.deviation;
        const double efd = settle_rotor(k, t, x);
        const double power = (t.u * conj(t.i)).real() + k.rs * norm(t.i);
        x.governor = {power, power};
        x.exciter = {efd / k.exciter_keys.gain, efd};
        const bool regulated = k.excited != 0;
        if (t.dispatched) {
            k.p_ref = power + k.governor.gain * x.deviation;
            k.v_ref = abs(t.u) + (regulated ? x.exciter.lag : 0);
        }
        if (!regulated && (t.dispatched || !given(k.field_voltage))) k.field_voltage = efd;
        return {t.u + Complex{k.rs, speed * k.network_inductance} * t.i, t.u, t.i};
    }

    /// With no flux it could only run away, so it starts excited, unloaded and in phase.
    static void rest(const Constants<double>& k, Complex sensed, States<double>& x) {
        const double flux = min(k.v_ref, k.constant_field);
        x.theta = arg(sensed);
        x.psi_kd = flux;
        x.psi_fd = flux + flux * k.per_lmd / k.d.first.per_leakage;
        x.exciter = {flux / k.exciter_keys.gain, flux};
    }
};

/// A type of its own, so that a machine with one mass pays nothing for it.
struct MachineWithShaft : SynchronousMachine {
    template <class T>
    struct Constants : SynchronousMachine::Constants<T> {
        Shaft<T> shaft;
    };
    template <class T>
    struct States : SynchronousMachine::States<T> {
        ShaftStates<T> shaft;
    };
    template <class T>
    struct Signals : SynchronousMachine::Signals<T> {
        ShaftSignals<T> shaft;
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> emf = SynchronousMachine::equations<T>(k, x, m, rate, out);
        rate.deviation =
            k.shaft.accelerate(out.p_mechanical, out.torque + k.damping * x.deviation, x.deviation,
                               k.nominal.omega, stalled, x.shaft, rate.shaft, out.shaft);
        return emf;
    }

    static void wire(Constants<double>& k, Wiring& w, Unit& unit) {
        k.shaft = shaft_of(k.shaft_keys, w);
        SynchronousMachine::wire(k, w, unit);
    }

    static Behaviour behaviour(const Constants<double>& k) {
        Behaviour b = SynchronousMachine::behaviour(k);
        for (const auto& mass : k.shaft.masses) b.droop += mass.damping * k.nominal.per_omega;
        return b;
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior interior = SynchronousMachine::settle(k, t, x);
        const double power = (t.u * conj(t.i)).real() + k.rs * norm(t.i);
        x.shaft = settled_shaft(k.shaft, x.deviation, power / (1 + x.deviation));
        return interior;
    }
};

void add_shaft(ComponentType& type) {
    const auto shaft_keys = [](std::span<const double> values) {
        return named<SynchronousMachine::Keys<double>>(values).shaft_keys;
    };
    std::ranges::copy(rows_of<Quantity, ShaftSignals>(), std::back_inserter(type.details));
    type.lacks = [=](std::span<const double> values, std::string_view quantity) {
        return shaft_lacks(shaft_keys(values), quantity);
    };
    type.wire = [=, rigid = type.wire, flexible = declare_unit<MachineWithShaft>().wire](
                    std::span<const double> values, Wiring& wiring) {
        (shaft_keys(values).stated != 0 ? flexible : rigid)(values, wiring);
    };
}

}  // namespace

ComponentType synchronous_machine_type() {
    ComponentType type = declare_unit<SynchronousMachine>();
    add_shaft(type);
    type.slots = {"exciter", "governor", "stabiliser"};
    type.aliases = {{"h", "inertia"}, {"d", "damping"}};
    return type;
}

}  // namespace gridwave
