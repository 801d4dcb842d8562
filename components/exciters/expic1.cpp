#include "components/exciters/exciter_parts.hpp"

namespace gridwave {
namespace {

struct Expic1 {
    static constexpr auto name = "EXPIC1";

    template <class T>
    using Inputs = CompoundInputs<T>;

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T ka = Key{"ka", Kind::number, 3.15, positive, "PI controller's integral gain", "1/s"};
        T ta1 = time_key("ta1", 1, "its lead; the proportional gain is `ka` times this");
        T vr1 = number_key("vr1", 1, "its upper limit");
        T vr2 = number_key("vr2", -0.87, "its lower limit");
        T ta2 = lag_key("ta2", 0.01, "regulator's first lag");
        T ta3 = time_key("ta3", 0, "regulator's lead");
        T ta4 = lag_key("ta4", 0, "regulator's second lag");
        T vrmax = number_key("vrmax", 1, "regulator's upper limit");
        T vrmin = number_key("vrmin", -0.87, "its lower limit");
        T kf = number_key("kf", 0, "rate feedback's gain", not_negative);
        T tf1 = lag_key("tf1", 1, "its first lag");
        T tf2 = lag_key("tf2", 0, "its second lag");
        T efdmax = number_key("efdmax", 8, "rectifier's upper limit");
        T efdmin = number_key("efdmin", -0.87, "its lower limit");
        T ke = number_key("ke", 1, "rotating exciter's field constant");
        T te = lag_key("te", 0, "its time constant; 0 if the rectifier feeds the machine's field");
        SaturationKeys<T> points;
        T kp = number_key(
            "kp", 6.5, "source's gain on the terminal voltage; with `ki` also 0, the source is 1",
            not_negative);
        T ki = unchanging(number_key("ki", 0, "source's gain on the stator current"));
        T kc = number_key("kc", 0.08, "rectifier's loading factor", not_negative);
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, proportional, per_lag, per_feedback_lag, per_te, has_source, approach;
        LeadLag<T> compensator;
        Derivative<T> feedback;
        CompoundSource<T> source;
        ExciterSaturation<T> saturation;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T integral = Named{"integral", "1", "PI controller's integral"};
        T lag = Named{"lag", "1", "its output after the regulator's shorter lag"};
        T second_lag = Named{"second_lag", "1", "the same after both lags"};
        T lagged =
            Named{"feedback_lag", "1", "regulator's output after the feedback's shorter lag"};
        T feedback = Named{"feedback", "1", "the same after both lags"};
        T ve = Named{"ve", "1", "rotating exciter's voltage"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static T available(const Constants<T>& k, const Inputs<T>& in) {
        return select(k.has_source > 0.0, rectified(k.source(in), k.kc * in.ifd), T(1.0));
    }

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T vf = k.feedback(x.lagged, x.feedback, rate.feedback);
        const T va = non_windup_pi(in.v_ref - vc + in.vs - vf, k.proportional, k.ka, k.vr2, k.vr1,
                                   x.integral, rate.integral, k.approach);
        const T shaped =
            k.compensator(low_pass(va, k.per_lag, x.lag, rate.lag), x.second_lag, rate.second_lag);
        const T vr = clamp(shaped, k.vrmin, k.vrmax);
        rate.lagged = k.per_feedback_lag * (vr - x.lagged);
        const T e0 = clamp(vr * available(k, in), k.efdmin, k.efdmax);
        rate.ve = k.per_te * (e0 - k.ke * x.ve - k.saturation(x.ve));
        out.efd = select(k.per_te > 0.0, x.ve, e0);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_tr = timing.corner(k.tr);
        k.proportional = k.ka * k.ta1;
        k.per_lag = timing.corner(min(k.ta2, k.ta4));
        k.compensator = timing.lead_lag(k.ta3, max(k.ta2, k.ta4));
        k.feedback = timing.derivative(k.kf, max(k.tf1, k.tf2));
        // The feedback keeps both of its lags, or it could be an algebraic loop.
        const double loop = k.proportional * k.compensator.high_gain * k.feedback.high_gain;
        k.per_feedback_lag =
            k.feedback.corner > 0 ? timing.kept_corner(min(k.tf1, k.tf2), loop) : 0;
        k.per_te = k.te > 0 ? exciter_corner(timing, k.te, k.ke) : 0;
        k.has_source = k.kp != 0 || k.ki != 0 ? 1 : 0;
        k.approach = timing.approach;
        k.source = CompoundSource<double>::with(k.kp, k.ki, 0, 0);
        k.saturation = ExciterSaturation<double>::with(k.points);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double e0 = k.te > 0 ? k.ke * efd + k.saturation(efd) : efd;
        const double vr = e0 / max(available(k, in), least_voltage);
        x = {in.v, vr, vr, vr, vr, vr, efd};
        return in.v - in.vs;
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        return CompoundSource<double>::reads(k.ki, 0, input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"vr2", k.vr2, "vr1", k.vr1},
                               {"vrmin", k.vrmin, "vrmax", k.vrmax},
                               {"efdmin", k.efdmin, "efdmax", k.efdmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        const auto lead = bypassed_lead(
            {{"ta3", k.ta3, "ta4", k.ta2 + k.ta4}, {"kf", k.kf, "tf1", k.tf1 + k.tf2}});
        return lead ? lead : doubt_saturation(k.points);
    }
};

constexpr Variant expic1{.name = "expic1",
                         .summary = "The exciter EXPIC1, with PI control",
                         .dyr =
                             "tr ka ta1 vr1:max vr2:min ta2 ta3 ta4 vrmax:max vrmin:min kf tf1 tf2 "
                             "efdmax:max efdmin:min ke te e1 se1 e2 se2 kp ki kc"};

}  // namespace

ComponentType expic1_type() { return declare_variant<Expic1, expic1>(); }

}  // namespace gridwave
