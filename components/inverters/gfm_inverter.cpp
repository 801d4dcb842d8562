#include "components/control/pll.hpp"
#include "components/inverters/converter.hpp"
#include "components/inverters/current_loop.hpp"
#include "components/inverters/power_limits.hpp"

// The cascade of D'Arco, Suul and Fosso's virtual synchronous machine, with plain droop as its
// limit of no inertia. Power and voltage are measured at the capacitor.

namespace gridwave {
namespace {

constexpr FilterDefaults gfm_filter{0.003, 0.08, 0.074};
constexpr CurrentLoopDefaults gfm_current_loop{0.5, 15};

struct GfmInverter {
    static constexpr auto name = "gfm_inverter";
    static constexpr auto frame = Frame::forming;
    static constexpr auto summary =
        "A classic grid-forming inverter: droop or virtual inertia over voltage and current loops";
    static constexpr double rotated = 0, by_impedance = 2;  // current_limit

    template <class T>
    struct Keys : UnitKeys<T> {
        T p_ref =
            wirable(Key{"p_ref", Kind::active_power, 0, any_value, "power at the base frequency"});
        T q_ref =
            wirable(Key{"q_ref", Kind::reactive_power, 0, any_value, "reactive power at `v_ref`"});
        T v_ref = wirable(
            Key{"v_ref", Kind::voltage, 1, positive, "voltage behind the virtual impedance"});
        T inertia = bypassable(
            Key{"inertia", Kind::time, 0, not_negative, "inertia constant H; 0 for plain droop"});
        T droop = Key{"droop", Kind::number, 0.02, positive, "frequency droop", "pu f per pu P"};
        T damping =
            Key{"damping",
                Kind::number,
                0,
                not_negative,
                "damping on the difference from the PLL's frequency; needs `virtual_impedance.x`",
                "pu P per pu f"};
        T q_droop = Key{"q_droop", Kind::number, 0, not_negative, "voltage droop", "pu V per pu Q"};
        T p_cutoff = bypassable(
            Key{"p_cutoff", Kind::frequency, absent, positive, "filter on active power"});
        T q_cutoff = bypassable(
            Key{"q_cutoff", Kind::frequency, absent, positive, "filter on reactive power"});
        T kpv = Key{"voltage_loop.kp", Kind::number, 2.5, not_negative, "proportional gain", "pu"};
        T kiv = Key{"voltage_loop.ki", Kind::number, 1000, not_negative, "integral gain", "pu/s"};
        T current_forward = Key{"voltage_loop.feedforward", Kind::number, 0, fraction,
                                "share of the grid current that is fed forward"};
        CurrentLoopKeys<T, gfm_current_loop> current_loop;
        T rv = Key{"virtual_impedance.r", Kind::resistance, 0, any_value, "virtual resistance"};
        T xv = Key{"virtual_impedance.x", Kind::reactance, 0, any_value, "virtual reactance"};
        T damping_gain = Key{"active_damping.gain",
                             Kind::number,
                             0,
                             not_negative,
                             "gain on the high-pass filtered capacitor voltage",
                             "pu"};
        T damping_cutoff = bypassable(Key{"active_damping.cutoff", Kind::frequency, absent,
                                          positive, "cutoff of that high-pass filter"});
        T i_max = current_limit_key;
        PllKeys<T> pll;
        FilterKeys<T, gfm_filter> filter;
        BridgeKeys<T> bridge;
        NeutralKeys<T> neutral;
        T limiter = fixed_key(
            "current_limit.type", Kind::choice, rotated, any_value,
            "how `i_max` is held: gridwave's own limiter, plain saturation, or a virtual impedance",
            "rotated saturation impedance");
        T threshold = Key{"current_limit.threshold",
                          Kind::number,
                          0.85,
                          {0, 0.99, true},
                          "fraction of `i_max` at which the impedance starts"};
        T x_r = Key{"current_limit.x_r", Kind::number, 1, not_negative, "X/R of that impedance"};
        T limiter_cutoff = Key{"current_limit.cutoff", Kind::frequency, 10, positive,
                               "filter on the excess current that sizes it"};
        PowerLimitKeys<T> limits;
        T limit_gain = limit_gain_key;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        VectorPi<T> voltage_pi;
        CurrentLoop<T> inner;
        T per_two_h, stiffness, per_stiffness;  ///< stiffness is damping + 1/droop
        T p_corner, q_corner, damping_corner, pll_corner;
        T current_limit;
        // Of the options.
        Phasor<T> limiting;  ///< virtual impedance per unit of excess current
        T limit_onset, limiter_corner;
        OverloadControl<T> overload;
    };

    template <class T>
    struct States {
        T theta =
            Named{"theta", "rad", "controller's angle, relative to a frame at the base frequency",
                  StateRole::angle};
        T deviation = Named{"speed_deviation", "1", "virtual rotor's speed minus 1 pu"};
        T p = Named{"p_filtered", "pu", "filtered active power"};
        T q = Named{"q_filtered", "pu", "filtered reactive power"};
        Phasor<T> voltage_integral{
            Named{"voltage_integral_d", "pu", "integral part of the current reference"},
            Named{"voltage_integral_q", "pu", "the same on the q axis"}};
        CurrentLoopState<T> current_loop;
        Phasor<T> slow_u{Named{"damping_d", "pu", "low-pass filtered capacitor voltage"},
                         Named{"damping_q", "pu", "the same on the q axis"}};
        T pll_theta =
            Named{"pll_theta", "rad", "PLL's angle, relative to a frame at the base frequency",
                  StateRole::angle};
        PllStates<T> pll;
    };

    template <class T>
    struct Signals : UnitSignals<T> {
        T i_bridge =
            Named{"i_bridge", "pu", "magnitude of the bridge's current, which `i_max` limits"};
    };

    /// ω_pll − 1. Without damping the PLL has no use, and its angle goes with the controller's.
    template <class T>
    static T pll_deviation(const Constants<T>& k, const States<T>& x, const Phasor<T>& u,
                           States<T>& rate) {
        rate.pll = {};
        if (!any(k.damping > 0.0)) return 0.0;
        const T error =
            select(k.damping > 0.0, phase_error(u * cis(x.theta - x.pll_theta)), T(0.0));
        return pll_slip(k.pll, k.pll_corner, error, x.pll, rate.pll) * k.nominal.per_omega;
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        return cascade(k, x, m, rate, out, NoOptions{});
    }

    /// Where the options act on the cascade.
    struct NoOptions {
        static auto voltage_order(const auto& u_ref) { return u_ref; }
        static auto rotated_part(const auto& cut) { return cut; }
        static auto slip(const auto& rotor_slip) { return rotor_slip; }
    };

    template <class T, class Options>
    static Phasor<T> cascade(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                             States<T>& rate, Signals<T>& out, const Options& options) {
        const Phasor<T> power = m.u * conj(m.i_out);
        const T p = low_pass(power.re, k.p_corner, x.p, rate.p);
        const T q = low_pass(power.im, k.q_corner, x.q, rate.q);

        const T pll = pll_deviation(k, x, m.u, rate);
        T drive = k.p_ref - p + k.damping * pll;
        const T speed = 1.0 + select(k.inertia > 0.0, x.deviation, drive * k.per_stiffness);

        const Phasor<T> u_ref = Phasor<T>{k.v_ref + k.q_droop * (k.q_ref - q), 0.0} -
                                Phasor<T>{k.rv, speed * k.xv} * m.i_out;
        const Phasor<T> charging = times_j(m.u) * (speed * k.filter.b);
        const auto [i_ref, excess] =
            limited_pi(k.voltage_pi, options.voltage_order(u_ref) - m.u,
                       charging + k.current_forward * m.i_out, k.current_limit, x.voltage_integral,
                       rate.voltage_integral);
        const Phasor<T> fast_u = m.u - x.slow_u;
        rate.slow_u = k.damping_corner * fast_u;
        const Phasor<T> coupling = times_j(m.i) * (speed * k.filter.x);
        CurrentOrder<T> order{i_ref,
                              coupling + k.current_loop.feedforward * m.u - k.damping_gain * fast_u,
                              coupling + m.u};
        const bool limited = any(norm(excess) > 0.0);
        if (limited) {
            // Giving way to the capacitor's ripple damps the filter, as the voltage loop no longer
            // can.
            const T ripple = ((m.i - m.i_out - charging) * conj(excess)).re;
            order.holdback = max(ripple, T(0.0)) / (1.0 + abs(excess));
        }
        const auto [emf, unmet] =
            k.inner.bridge_voltage(order, m.i, x.current_loop, rate.current_loop);
        rate.voltage_integral = rate.voltage_integral - k.voltage_pi.unwind * unmet;

        if (limited) {
            const Phasor<T> cut =
                options.rotated_part(excess * share_due_to_current(k, i_ref - unmet));
            // Plain back-calculation makes a limited unit look like a resistor, and latch up.
            // Turned by 60° it looks like an inductor, whose power grows with its angle.
            const Phasor<T> turned = cut * Phasor<T>{0.5, std::numbers::sqrt3 / 2};
            rate.voltage_integral = rate.voltage_integral + k.voltage_pi.unwind * (cut - turned);
            // The power error cannot be met, so it fades, and the angle error takes its place.
            drive = drive / (1.0 + norm(cut)) - pull * norm(m.u) * turned.im;
        }
        rate.deviation = (drive - k.stiffness * x.deviation) * k.per_two_h;
        rate.theta = options.slip(k.nominal.omega *
                                  select(k.inertia > 0.0, x.deviation, drive * k.per_stiffness));
        rate.pll_theta = select(k.damping > 0.0, k.nominal.omega * pll, rate.theta);

        out.meter(m.u, m.i_out, k.nominal.omega + rate.theta);
        out.i_bridge = abs(m.i);
        return emf;
    }

    /// The reference also meets `i_max` when the bridge's voltage keeps the current well under it,
    /// and then the unit must keep to its droop. This is 0 there, and 1 near the limit.
    template <class T>
    static T share_due_to_current(const Constants<T>& k, const Phasor<T>& reachable) {
        constexpr double none_below = 0.9, all_above = 0.97;
        return clamp(
            (abs(reachable) / k.current_limit - none_below) * (1 / (all_above - none_below)),
            T(0.0), T(1.0));
    }

    /// Power for each unit of excess current across the frame.
    static constexpr double pull = 4;

    static void derive(Constants<double>& k) {
        k.voltage_pi = VectorPi<double>::with(k.kpv, k.kiv);
        k.inner = CurrentLoop<double>::with(k.current_loop.kp, k.current_loop.ki, k.filter.r,
                                            k.i_max, voltage_limit(k.bridge));
        k.per_two_h = corner_of_lag(2 * k.inertia);
        k.stiffness = k.damping + 1 / k.droop;
        k.per_stiffness = 1 / k.stiffness;
        k.p_corner = corner_of(k.p_cutoff);
        k.q_corner = corner_of(k.q_cutoff);
        k.damping_corner = corner_of(k.damping_cutoff);
        k.pll_corner = corner_of(k.pll.cutoff);
        k.current_limit = given_or(k.i_max, unbounded);
    }

    static std::vector<Preset> presets() {
        // A filter that states its inductor and its capacitor is complete as it stands.
        return {{"filter.x filter.b", "", {{"filter.r_grid", 0.01}, {"filter.x_grid", 0.2}}}};
    }

    static std::optional<Problem> out_of_reach(const Keys<double>& k, const Output& output) {
        return beyond_power_limits(k.limits, output);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.filter.b == 0) {
            return Problem{"filter.b", "its voltage loop needs a capacitor; give 'b' a value"};
        }
        if (k.limiter != rotated && !given(k.i_max)) {
            return Problem{"current_limit", "'current_limit' needs 'i_max'"};
        }
        const Keys<double> typical{};
        if (k.limiter != by_impedance &&
            (k.threshold != typical.threshold || k.x_r != typical.x_r ||
             k.limiter_cutoff != typical.limiter_cutoff)) {
            return Problem{"current_limit",
                           "'threshold', 'x_r' and 'cutoff' need 'type: impedance'"};
        }
        if (auto problem = check_power_limits(k.limits)) return problem;
        if (auto problem = check_bridge(k.bridge)) return problem;
        return check_dispatch(k);
    }

    static std::optional<Problem> doubt(const Keys<double>& k, std::string_view changed) {
        if (k.q_droop == 0 && (changed.empty() ? k.q_ref != 0 : changed == "q_ref")) {
            return Problem{"q_ref",
                           "'q_ref' has no effect without 'q_droop'; the unit holds 'v_ref'"};
        }
        const Keys<double> typical{};
        if (changed.empty() && k.filter.x_grid + k.xv == 0 && k.kpv == typical.kpv &&
            k.kiv == typical.kiv) {
            return Problem{
                "filter",
                "with an LC filter its default gains are unstable on a strong grid; give "
                "it 'virtual_impedance: {x: 0.2}' or 'filter.x_grid'"};
        }
        return std::nullopt;
    }

    static void wire(Constants<double>& k, Wiring& w, Unit& unit);

    static Behaviour behaviour(const Constants<double>& k) {
        return {.behind = {k.filter.r_grid + k.rv, k.filter.x_grid + k.xv},
                .p = k.p_ref,
                .droop = k.nominal.per_omega / k.droop,
                .q = k.q_ref,
                .q_weight = k.q_droop + 1e-3,
                .v = k.v_ref,
                .v_weight = 1,
                .active_reference = index_of(k, k.p_ref),
                .reactive_reference = index_of(k, k.v_ref)};
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        const Interior inner = Filter(k.filter).interior(t, k.nominal.omega);
        const Complex behind = inner.u + Complex{k.rv, k.xv} * t.i;
        const Complex to_own_frame = std::polar(1.0, -arg(behind));
        const Complex power = inner.u * conj(t.i);
        x.theta = arg(behind);
        x.deviation = k.inertia > 0 ? t.slip * k.nominal.per_omega : 0;
        x.p = power.real();
        x.q = power.imag();
        x.voltage_integral = to_phasor((1 - k.current_forward) * t.i * to_own_frame);
        const Complex forward =
            Complex{0, k.filter.x} * inner.i + k.current_loop.feedforward * inner.u;
        x.current_loop.integral = to_phasor((inner.emf - forward) * to_own_frame);
        x.slow_u = to_phasor(given(k.damping_cutoff) ? inner.u * to_own_frame : 0);
        x.pll_theta = arg(inner.u);
        x.pll.integral = t.slip;
        if (t.dispatched) {
            k.p_ref = power.real();
            k.q_ref = power.imag();
            k.v_ref = abs(behind);
        }
        return inner;
    }
};

/// The same with limits on its power, or with one of the literature's current limiters.
struct LimitedGfm : GfmInverter {
    template <class T>
    struct States : GfmInverter::States<T> {
        OverloadStates<T> overload;
        T excess = Named{"excess_current", "pu", "filtered current beyond the limiter's threshold"};
    };

    template <class T>
    struct Options {
        Phasor<T> voltage_drop;
        T speed_drop, limiter;

        [[nodiscard]] Phasor<T> voltage_order(const Phasor<T>& u_ref) const {
            return u_ref - voltage_drop;
        }
        [[nodiscard]] Phasor<T> rotated_part(const Phasor<T>& cut) const {
            return select(limiter > rotated, Phasor<T>{0.0, 0.0}, cut);
        }
        [[nodiscard]] T slip(const T& rotor_slip) const { return rotor_slip - speed_drop; }
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> relief =
            k.overload.relief(power_past_filter(k.filter, m.u, m.i_out), x.overload, rate.overload);
        rate.excess = k.limiter_corner * (max(abs(m.i) - k.limit_onset, T(0.0)) - x.excess);
        const Phasor<T> drop = k.limiting * x.excess * m.i_out + Phasor<T>{relief.im, 0.0};
        return cascade<T>(k, x, m, rate, out, Options<T>{drop, relief.re, k.limiter});
    }

    static void derive(Constants<double>& k) {
        GfmInverter::derive(k);
        const bool by_drop = k.limiter == by_impedance;
        k.limit_onset = by_drop ? k.threshold * k.i_max : 0;
        k.limiter_corner = by_drop ? corner_of(k.limiter_cutoff) : 0;
        const Complex fixed{k.filter.r_grid + k.rv, k.filter.x_grid + k.xv};
        k.limiting = to_phasor(by_drop ? impedance_to_add(fixed, k.v_ref / k.i_max, k.x_r) /
                                             (k.i_max - k.limit_onset)
                                       : 0);
        const double on = k.limits.present;
        k.overload = {power_bounds(k.limits, k),
                      {0.02 * k.nominal.omega * k.limit_gain, 5 * on,
                       most_relief(most_speed_relief * k.nominal.omega, k)},
                      {0.05 * k.limit_gain, 100 * on, most_relief(0.5, k)}};
    }
};

void GfmInverter::wire(Constants<double>& k, Wiring& w, Unit& unit) {
    if (k.limits.present != 0 || k.limiter != rotated) {
        use_options<LimitedGfm>(unit);
        LimitedGfm::derive(k);
    }
    // The capacitor hides the inductor from the grid's resonances, unless it is very small.
    constexpr double least_screen = 0.01;
    const Complex loop{k.current_loop.kp, k.filter.x};
    unit.sensed = wire_converter(k.filter, k.bridge, k.neutral, w, unit,
                                 {0, k.filter.b < least_screen ? loop : 0});
    mark_limits(k, unit);
    w.meter(unit.sensed);
}

}  // namespace

ComponentType gfm_inverter_type() { return declare_unit<GfmInverter>(); }

}  // namespace gridwave
