#include "components/exciters/exciter_parts.hpp"

namespace gridwave {
namespace {

struct Scrx {
    static constexpr auto name = "SCRX";

    template <class T>
    using Inputs = RectifierInputs<T>;

    template <class T>
    struct Keys {
        T ta = time_key("ta", 1, "compensator's lead");
        T tb = lag_key("tb", 10, "compensator's lag");
        T gain = number_key("k", 100, "gain", positive);
        T te = lag_key("te", 0.05, "exciter's own lag");
        T emin = number_key("emin", -5, "its lower limit");
        T emax = number_key("emax", 6, "its upper limit");
        T solid_fed =
            fixed_key("cswitch", Kind::choice, 0, any_value,
                      "it is fed from the bus (0) or from a source of its own (1)", "0 1");
        T crowbar = number_key(
            "rc_rfd", 0,
            "crowbar's resistance over the field's; 0 if the exciter can carry a negative current",
            not_negative);
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_te, approach;
        LeadLag<T> compensator;
    };

    template <class T>
    struct States {
        T lag = Named{"lag", "1", "slow part of the voltage error"};
        T vr = Named{"vr", "1", "regulator's output"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    /// The crowbar takes over within this much negative field current.
    static constexpr double changeover = 0.01;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T shaped = k.compensator(in.v_ref - in.v + in.vs, x.lag, rate.lag);
        const T vr =
            limited_lag(k.gain * shaped, k.per_te, k.emin, k.emax, x.vr, rate.vr, k.approach);
        const T bridge = select(k.solid_fed > 0.0, vr, vr * in.v);
        const T blocked = select(k.crowbar > 0.0, ramp_past(-in.ifd, T(0.0), changeover), T(0.0));
        out.efd = bridge - blocked * (bridge + k.crowbar * in.ifd);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_te = timing.corner(k.te);
        k.approach = timing.approach;
        k.compensator = timing.lead_lag(k.ta, k.tb);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double vr = k.solid_fed > 0 ? efd : efd / max(in.v, least_voltage);
        x = {vr / k.gain, vr};
        return in.v - in.vs + x.lag;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"emin", k.emin, "emax", k.emax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"ta", k.ta, "tb", k.tb}});
    }
};

constexpr Variant scrx{.name = "scrx",
                       .summary = "The static exciter SCRX, with a crowbar",
                       .dyr = "ta/tb tb k te emin:min emax:max cswitch rc_rfd"};

}  // namespace

ComponentType scrx_type() { return declare_variant<Scrx, scrx>(); }

}  // namespace gridwave
