#include "components/exciters/exciter_parts.hpp"

// A controlled rectifier that is fed from the machine's terminals: ST1 and ST1A.

namespace gridwave {
namespace {

struct StaticExciter {
    static constexpr auto name = "static exciter";

    template <class T>
    using Inputs = RectifierInputs<T>;

    template <class T>
    struct Keys {
        T vos = fixed_key("vos", Kind::choice, 0, any_value,
                          "the stabiliser adds to the voltage error (1) or after the amplifier (2)",
                          "1 2");
        T tr = transducer_key;
        T vimax = number_key("vimax", 99, "voltage error's upper limit");
        T vimin = number_key("vimin", -99, "its lower limit");
        T tc = time_key("tc", 1, "compensator's lead");
        T tb = lag_key("tb", 10, "compensator's lag");
        T tc1 = time_key("tc1", 0, "second compensator's lead");
        T tb1 = lag_key("tb1", 0, "second compensator's lag");
        T ka = number_key("ka", 200, "amplifier's gain", positive);
        T ta = lag_key("ta", 0.02, "amplifier's lag");
        T vamax = number_key("vamax", 99, "amplifier's upper limit");
        T vamin = number_key("vamin", -99, "its lower limit");
        T vrmax = number_key("vrmax", 7.8, "greatest field voltage at 1 pu of voltage and no load");
        T vrmin = number_key("vrmin", -6.7, "least field voltage");
        T kc = number_key("kc", 0.08, "rectifier's loading factor", not_negative);
        T kf = number_key("kf", 0, "rate feedback's gain", not_negative);
        T tf = lag_key("tf", 1, "rate feedback's lag");
        T klr = number_key("klr", 0, "field current limiter's gain", not_negative);
        T ilr = number_key("ilr", 4.4, "field current's limit");
        T loads_floor =
            fixed_key("loads_floor", Kind::flag, 0, any_value, "`kc` lowers both limits");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, per_ta, approach;
        LeadLag<T> first, second;
        Derivative<T> feedback;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T lag = Named{"lag", "1", "slow part of the voltage error"};
        T second_lag = Named{"second_lag", "1", "the same in the second compensator"};
        T va = Named{"va", "1", "amplifier's output"};
        T feedback = Named{"feedback", "1", "slow part of the order, for the rate feedback"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    /// What joins the amplifier's output.
    template <class T>
    static T added(const Constants<T>& k, const Inputs<T>& in) {
        return k.vos * in.vs - k.klr * max(in.ifd - k.ilr, T(0.0));
    }

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T vf =
            k.feedback(clamp(x.va, k.vamin, k.vamax) + added(k, in), x.feedback, rate.feedback);
        const T vi = clamp(in.v_ref - vc + (1.0 - k.vos) * in.vs - vf, k.vimin, k.vimax);
        const T shaped = k.second(k.first(vi, x.lag, rate.lag), x.second_lag, rate.second_lag);
        const T va =
            limited_lag(k.ka * shaped, k.per_ta, k.vamin, k.vamax, x.va, rate.va, k.approach);
        const T drop = k.kc * in.ifd;
        out.efd =
            clamp(va + added(k, in), in.v * k.vrmin - k.loads_floor * drop, in.v * k.vrmax - drop);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_tr = timing.corner(k.tr);
        k.approach = timing.approach;
        k.first = timing.lead_lag(k.tc, k.tb);
        k.second = timing.lead_lag(k.tc1, k.tb1);
        k.feedback = timing.derivative(k.kf, k.tf);
        // The rate feedback needs the amplifier's lag, or it would be an algebraic loop.
        const double loop = k.ka * k.first.high_gain * k.second.high_gain * k.feedback.high_gain;
        k.per_ta = k.feedback.corner > 0 ? timing.kept_corner(k.ta, loop) : timing.corner(k.ta);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double va = efd - added(k, in);
        x = {in.v, va / k.ka, va / k.ka, va, efd};
        return in.v - (1 - k.vos) * in.vs + x.lag;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"vimin", k.vimin, "vimax", k.vimax},
                               {"vamin", k.vamin, "vamax", k.vamax},
                               {"vrmin", k.vrmin, "vrmax", k.vrmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead(
            {{"tc", k.tc, "tb", k.tb}, {"tc1", k.tc1, "tb1", k.tb1}, {"kf", k.kf, "tf", k.tf}});
    }
};

constexpr Variant exst1{
    .name = "exst1",
    .summary = "The static exciter EXST1",
    .dyr = "tr vimax:max vimin:min tc tb ka ta vrmax:max vrmin:min kc kf tf",
    .fixed = "vos=0 tc1=0 tb1=0 vamax=inf vamin=-inf klr=0 ilr=0 loads_floor=1"};
constexpr Variant esst1a{.name = "esst1a",
                         .summary = "The static exciter ESST1A",
                         .dyr =
                             "- vos:optional tr vimax:max vimin:min tc tb tc1 tb1 ka ta vamax:max "
                             "vamin:min vrmax:max vrmin:min kc kf tf klr ilr",
                         .fixed = "loads_floor=0"};

}  // namespace

ComponentType exst1_type() { return declare_variant<StaticExciter, exst1>(); }
ComponentType esst1a_type() { return declare_variant<StaticExciter, esst1a>(); }

}  // namespace gridwave
