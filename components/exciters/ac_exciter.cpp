#include "components/exciters/exciter_parts.hpp"

// A regulator that feeds the field of an alternator with a diode rectifier: AC1, AC2 and AC1A.

namespace gridwave {
namespace {

struct AcExciter {
    static constexpr auto name = "AC exciter";

    template <class T>
    using Inputs = RectifierInputs<T>;

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T tb = lag_key("tb", 0, "compensator's lag");
        T tc = time_key("tc", 0, "compensator's lead");
        T ka = number_key("ka", 400, "amplifier's gain", positive);
        T ta = lag_key("ta", 0.02, "amplifier's lag");
        T vamax = number_key("vamax", 14.5, "amplifier's upper limit");
        T vamin = number_key("vamin", -14.5, "its lower limit");
        T kh = number_key("kh", 1, "feedback of the exciter's field current", not_negative);
        T kl = number_key("kl", 4, "gain of that current's limiter; 0 for none", not_negative);
        T vlr = number_key("vlr", 10, "that current's limit");
        T kb = number_key("kb", 25, "second stage's gain", positive);
        T vrmax = number_key("vrmax", 6.03, "regulator's upper limit");
        T vrmin = number_key("vrmin", -5.43, "its lower limit");
        T kf = number_key("kf", 0.03, "rate feedback's gain", not_negative);
        T tf = lag_key("tf", 1, "rate feedback's lag");
        AlternatorKeys<T> machine;
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, per_ta, approach;
        LeadLag<T> compensator;
        Derivative<T> feedback;
        Alternator<T> alternator;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T lag = Named{"lag", "1", "slow part of the voltage error"};
        T va = Named{"va", "1", "amplifier's output"};
        T ve = Named{"ve", "1", "alternator's voltage"};
        T feedback =
            Named{"feedback", "1", "slow part of its field current, for the rate feedback"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T vfe = k.alternator.field_current(x.ve, in.ifd);
        const T vf = k.feedback(vfe, x.feedback, rate.feedback);
        const T shaped = k.compensator(in.v_ref - vc + in.vs - vf, x.lag, rate.lag);
        const T va =
            limited_lag(k.ka * shaped, k.per_ta, k.vamin, k.vamax, x.va, rate.va, k.approach);
        const T vl = select(k.kl > 0.0, k.kl * (k.vlr - vfe), T(unbounded));
        const T vr = clamp(k.kb * min(va - k.kh * vfe, vl), k.vrmin, k.vrmax);
        out.efd = k.alternator(vr - vfe, in.ifd, k.approach, x.ve, rate.ve);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.vamax = given_or(k.vamax, k.vrmax);
        k.vamin = given_or(k.vamin, k.vrmin);
        k.per_tr = timing.corner(k.tr);
        k.per_ta = timing.corner(k.ta);
        k.approach = timing.approach;
        k.compensator = timing.lead_lag(k.tc, k.tb);
        k.feedback = timing.derivative(k.kf, k.tf);
        k.alternator = Alternator<double>::with(k.machine, timing);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double ve = before_rectifier(efd, k.machine.kc * in.ifd);
        const double vfe = k.alternator.field_current(ve, in.ifd), va = vfe / k.kb + k.kh * vfe;
        x = {in.v, va / k.ka, va, ve, vfe};
        return in.v - in.vs + x.lag;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits(
            {{"vamin", k.vamin, "vamax", k.vamax}, {"vrmin", k.vrmin, "vrmax", k.vrmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        const auto lead = bypassed_lead({{"tc", k.tc, "tb", k.tb}, {"kf", k.kf, "tf", k.tf}});
        return lead ? lead : doubt_saturation(k.machine.points);
    }
};

constexpr Variant exac1{.name = "exac1",
                        .summary = "The brushless exciter EXAC1",
                        .dyr = "tr tb tc ka ta vrmax:max vrmin:min te kf tf kc kd ke e1 se1 e2 se2",
                        .fixed = "vamax=nan vamin=nan kh=0 kl=0 vlr=0 kb=1"};
constexpr Variant esac1a{
    .name = "esac1a",
    .summary = "The brushless exciter ESAC1A",
    .dyr = "tr tb tc ka ta vamax:max vamin:min te kf tf kc kd ke e1 se1 e2 se2 vrmax:max vrmin:min",
    .fixed = "kh=0 kl=0 vlr=0 kb=1"};
constexpr Variant exac2{
    .name = "exac2",
    .summary = "The brushless exciter EXAC2, with a high initial response",
    .dyr =
        "tr tb tc ka ta vamax:max vamin:min kb vrmax:max vrmin:min te kl kh kf tf kc kd ke vlr:max "
        "e1 se1 e2 se2",
    .defaults = "ta=0.01 vamax=8 vamin=-8 vrmax=105 vrmin=-95 te=0.6 kc=0.28 kd=0.35"};

}  // namespace

ComponentType exac1_type() { return declare_variant<AcExciter, exac1>(); }
ComponentType esac1a_type() { return declare_variant<AcExciter, esac1a>(); }
ComponentType exac2_type() { return declare_variant<AcExciter, exac2>(); }

}  // namespace gridwave
