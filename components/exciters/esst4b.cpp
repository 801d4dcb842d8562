#include "components/exciters/exciter_parts.hpp"

namespace gridwave {
namespace {

struct Esst4b {
    static constexpr auto name = "ESST4B";

    template <class T>
    using Inputs = CompoundInputs<T>;

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T kpr = number_key("kpr", 4, "regulator's proportional gain", not_negative);
        T kir = Key{"kir", Kind::number, 4, not_negative, "its integral gain", "1/s"};
        T vrmax = number_key("vrmax", 1, "its upper limit");
        T vrmin = number_key("vrmin", -0.87, "its lower limit");
        T ta = lag_key("ta", 0.02, "its lag");
        T kpm = number_key("kpm", 1, "inner loop's proportional gain", not_negative);
        T kim = Key{"kim", Kind::number, 0, not_negative, "its integral gain", "1/s"};
        T vmmax = number_key("vmmax", 1, "its upper limit");
        T vmmin = number_key("vmmin", -0.87, "its lower limit");
        T kg = number_key("kg", 0, "feedback of the field voltage", not_negative);
        CompoundKeys<T> supply;
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, per_ta, approach;
        CompoundSource<T> source;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T outer = Named{"outer_integral", "1", "regulator's integral"};
        T va = Named{"va", "1", "regulator's output after its lag"};
        T inner = Named{"inner_integral", "1", "inner loop's integral"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T outer = select(k.kir > 0.0, x.outer, T(0.0));
        const T inner = select(k.kim > 0.0, x.inner, T(0.0));
        const T vr = non_windup_pi(in.v_ref - vc + in.vs, k.kpr, k.kir, k.vrmin, k.vrmax, outer,
                                   rate.outer, k.approach);
        const T va = low_pass(vr, k.per_ta, x.va, rate.va);
        const T vb = available_voltage(k.source, k.supply, in);
        // The inner loop has no lag, so its output is solved for.
        T vg = 0.0;
        if (any(k.kg > 0.0)) {
            const T vm = (k.kpm * va + inner) / (1.0 + k.kpm * k.kg * vb);
            vg = k.kg * vb * clamp(vm, k.vmmin, k.vmmax);
        }
        out.efd = vb * non_windup_pi(va - vg, k.kpm, k.kim, k.vmmin, k.vmmax, inner, rate.inner,
                                     k.approach);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_tr = timing.corner(k.tr);
        k.per_ta = timing.corner(k.ta);
        k.approach = timing.approach;
        k.source =
            CompoundSource<double>::with(k.supply.kp, k.supply.ki, k.supply.xl, k.supply.thetap);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double vm = efd / max(available_voltage(k.source, k.supply, in), least_voltage);
        const double vr = k.kg * efd + (k.kim > 0 ? 0 : vm / k.kpm);
        x = {in.v, k.kir > 0 ? vr : 0, vr, k.kim > 0 ? vm : 0};
        return in.v - in.vs + (k.kir > 0 ? 0 : vr / k.kpr);
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        return CompoundSource<double>::reads(k.supply.ki, k.supply.xl, input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.kpr == 0 && k.kir == 0) return Problem{"kpr", "'kpr' and 'kir' cannot both be 0"};
        if (k.kpm == 0 && k.kim == 0) return Problem{"kpm", "'kpm' and 'kim' cannot both be 0"};
        if (auto problem = check_source(k.supply)) return problem;
        return crossed_limits(
            {{"vrmin", k.vrmin, "vrmax", k.vrmax}, {"vmmin", k.vmmin, "vmmax", k.vmmax}});
    }
};

constexpr Variant esst4b{.name = "esst4b",
                         .summary = "The static exciter ESST4B, with PI control",
                         .dyr =
                             "tr kpr kir vrmax:max vrmin:min ta kpm kim vmmax:max vmmin:min kg kp "
                             "ki vbmax:max kc xl thetap"};

}  // namespace

ComponentType esst4b_type() { return declare_variant<Esst4b, esst4b>(); }

}  // namespace gridwave
