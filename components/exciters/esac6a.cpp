#include "components/exciters/exciter_parts.hpp"

namespace gridwave {
namespace {

struct Esac6a {
    static constexpr auto name = "ESAC6A";

    template <class T>
    using Inputs = RectifierInputs<T>;

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T ka = number_key("ka", 536, "amplifier's gain", positive);
        T ta = lag_key("ta", 0.086, "amplifier's lag");
        T tk = time_key("tk", 0.18, "amplifier's lead");
        T tb = lag_key("tb", 9, "compensator's lag");
        T tc = time_key("tc", 3, "compensator's lead");
        T vamax = number_key("vamax", 75, "compensator's upper limit");
        T vamin = number_key("vamin", -75, "its lower limit");
        T vrmax = number_key("vrmax", 44, "regulator's upper limit at 1 pu of voltage");
        T vrmin = number_key("vrmin", -36, "its lower limit");
        T vfelim = number_key("vfelim", 19, "limit of the exciter's field current");
        T kh = number_key("kh", 92, "that limiter's gain", not_negative);
        T vhmax = number_key("vhmax", 75, "its greatest output", not_negative);
        T th = lag_key("th", 0.08, "its lag");
        T tj = time_key("tj", 0.02, "its lead");
        AlternatorKeys<T> machine;
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, approach, compensator_approach;
        LeadLag<T> amplifier, compensator, limiter;
        Alternator<T> alternator;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T amplifier = Named{"amplifier", "1", "slow part of the amplified error"};
        T lag = Named{"lag", "1", "slow part of the compensator's output"};
        T limiter = Named{"limiter", "1", "slow part of the limiter's output"};
        T ve = Named{"ve", "1", "alternator's voltage"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T amplified =
            k.amplifier(k.ka * (in.v_ref - vc + in.vs), x.amplifier, rate.amplifier);
        const T va = clamp(k.compensator(amplified, x.lag, rate.lag), k.vamin, k.vamax);
        // The lag follows the limited output through the lead, and so does not wind up.
        limited_integrator(T(rate.lag), k.vamin, k.vamax, x.lag, rate.lag, k.compensator_approach);

        const T vfe = k.alternator.field_current(x.ve, in.ifd);
        const T vh =
            k.limiter(clamp(k.kh * (vfe - k.vfelim), T(0.0), k.vhmax), x.limiter, rate.limiter);
        const T vr = clamp(va - vh, in.v * k.vrmin, in.v * k.vrmax);
        out.efd = k.alternator(vr - vfe, in.ifd, k.approach, x.ve, rate.ve);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_tr = timing.corner(k.tr);
        k.approach = timing.approach;
        k.amplifier = timing.lead_lag(k.tk, k.ta);
        k.compensator = timing.lead_lag(k.tc, k.tb);
        k.compensator_approach = k.tb > 0 ? 1 / max(k.tc, 1 / timing.approach) : 0;
        k.limiter = timing.lead_lag(k.tj, k.th);
        k.alternator = Alternator<double>::with(k.machine, timing);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double ve = before_rectifier(efd, k.machine.kc * in.ifd);
        const double vfe = k.alternator.field_current(ve, in.ifd);
        const double vh = clamp(k.kh * (vfe - k.vfelim), 0.0, k.vhmax);
        x = {in.v, vfe + vh, vfe + vh, vh, ve};
        return in.v - in.vs + x.amplifier / k.ka;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits(
            {{"vamin", k.vamin, "vamax", k.vamax}, {"vrmin", k.vrmin, "vrmax", k.vrmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        const auto lead = bypassed_lead(
            {{"tk", k.tk, "ta", k.ta}, {"tc", k.tc, "tb", k.tb}, {"tj", k.tj, "th", k.th}});
        return lead ? lead : doubt_saturation(k.machine.points);
    }
};

constexpr Variant esac6a{
    .name = "esac6a",
    .summary = "The alternator exciter ESAC6A, whose regulator is fed from the bus",
    .dyr =
        "tr ka ta tk tb tc vamax:max vamin:min vrmax:max vrmin:min te vfelim kh vhmax th tj kc kd "
        "ke e1 se1 e2 se2",
    .defaults = "te=1 kc=0.173 kd=1.91 ke=1.6 e1=5.55 se1=0.044 e2=7.4 se2=0.214"};

}  // namespace

ComponentType esac6a_type() { return declare_variant<Esac6a, esac6a>(); }

}  // namespace gridwave
