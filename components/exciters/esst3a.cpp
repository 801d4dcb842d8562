#include "components/exciters/exciter_parts.hpp"

namespace gridwave {
namespace {

struct Esst3a {
    static constexpr auto name = "ESST3A";

    template <class T>
    using Inputs = CompoundInputs<T>;

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T vimax = number_key("vimax", 0.2, "voltage error's upper limit");
        T vimin = number_key("vimin", -0.2, "its lower limit");
        T tc = time_key("tc", 1, "compensator's lead");
        T tb = lag_key("tb", 10, "compensator's lag");
        T ka = number_key("ka", 200, "regulator's gain", positive);
        T ta = lag_key("ta", 0, "regulator's lag");
        T vrmax = number_key("vrmax", 10, "regulator's upper limit");
        T vrmin = number_key("vrmin", -10, "its lower limit");
        T km = number_key("km", 7.93, "inner loop's gain", positive);
        T tm = lag_key("tm", 0.4, "inner loop's lag");
        T vmmax = number_key("vmmax", 1, "inner loop's upper limit");
        T vmmin = number_key("vmmin", 0, "its lower limit");
        T kg = number_key("kg", 1, "feedback of the field voltage", not_negative);
        T vgmax = number_key("vgmax", 5.8, "that feedback's upper limit");
        CompoundKeys<T> supply;
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, per_ta, per_tm, approach;
        LeadLag<T> compensator;
        CompoundSource<T> source;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T lag = Named{"lag", "1", "slow part of the voltage error"};
        T vr = Named{"vr", "1", "regulator's output"};
        T vm = Named{"vm", "1", "inner loop's output"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T vi = clamp(in.v_ref - vc + in.vs, k.vimin, k.vimax);
        const T vr = limited_lag(k.ka * k.compensator(vi, x.lag, rate.lag), k.per_ta, k.vrmin,
                                 k.vrmax, x.vr, rate.vr, k.approach);
        const T vb = available_voltage(k.source, k.supply, in);
        const T vg = min(k.kg * vb * clamp(x.vm, k.vmmin, k.vmmax), k.vgmax);
        out.efd = vb * limited_lag(k.km * (vr - vg), k.per_tm, k.vmmin, k.vmmax, x.vm, rate.vm,
                                   k.approach);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        const auto& [kp, thetap, ki, xl, kc, vbmax] = k.supply;
        k.per_tr = timing.corner(k.tr);
        k.per_ta = timing.corner(k.ta);
        const double loop = k.km * k.kg * min(vbmax, 2 * (kp + std::abs(ki)));
        k.per_tm = k.kg > 0 ? timing.kept_corner(k.tm, loop) : timing.corner(k.tm);
        k.approach = timing.approach;
        k.compensator = timing.lead_lag(k.tc, k.tb);
        k.source = CompoundSource<double>::with(kp, ki, xl, thetap);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double vm = efd / max(available_voltage(k.source, k.supply, in), least_voltage);
        const double vr = vm / k.km + min(k.kg * efd, k.vgmax);
        x = {in.v, vr / k.ka, vr, vm};
        return in.v - in.vs + x.lag;
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        return CompoundSource<double>::reads(k.supply.ki, k.supply.xl, input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = check_source(k.supply)) return problem;
        return crossed_limits({{"vimin", k.vimin, "vimax", k.vimax},
                               {"vrmin", k.vrmin, "vrmax", k.vrmax},
                               {"vmmin", k.vmmin, "vmmax", k.vmmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"tc", k.tc, "tb", k.tb}});
    }
};

constexpr Variant esst3a{
    .name = "esst3a",
    .summary = "The static exciter ESST3A, with a compound source and an inner loop",
    .dyr =
        "tr vimax:max vimin:min km tc tb ka ta vrmax:max vrmin:min kg kp ki vbmax:max kc xl vgmax "
        "thetap tm vmmax:max vmmin:min",
    .defaults = "kc=0.2 vbmax=6.9"};

}  // namespace

ComponentType esst3a_type() { return declare_variant<Esst3a, esst3a>(); }

}  // namespace gridwave
