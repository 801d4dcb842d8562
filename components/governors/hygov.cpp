#include "components/governors/governor_parts.hpp"

namespace gridwave {
namespace {

struct Hygov {
    static constexpr auto name = "HYGOV";

    template <class T>
    using Inputs = GovernorInputs<T>;

    template <class T>
    struct Keys {
        T rperm =
            Key{"rperm", Kind::number, 0.05, positive, "permanent droop R", "pu f per pu gate"};
        T rtemp =
            Key{"rtemp", Kind::number, 0.3, positive, "temporary droop r", "pu f per pu gate"};
        T tr = Key{"tr", Kind::time, 5, positive, "governor's reset time"};
        T tf = time_key("tf", 0.05, "filter's lag");
        T tg = lag_key("tg", 0.5, "servo's lag");
        T velm = opening_key("velm", 0.2, "gate's greatest speed");
        T gmax = number_key("gmax", 1, "its upper limit");
        T gmin = number_key("gmin", 0, "its lower limit");
        T tw = Key{"tw", Kind::time, 1, positive, "water's starting time"};
        T at = number_key("at", 1.2, "turbine's gain", positive);
        T dturb = Key{"dturb", Kind::number, 0.5, any_value, "turbine's damping", "pu P per pu f"};
        T qnl = number_key("qnl", 0.08, "flow at no load");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_at, per_rtemp, per_tr, per_tf, per_tg, per_tw, least_gate, approach;
    };

    template <class T>
    struct States {
        T error = Named{"error", "pu", "filtered speed error"};
        T order = Named{"order", "pu", "desired gate"};
        T gate = Named{"gate", "pu", "gate's opening"};
        T flow = Named{"flow", "pu", "water's flow"};
    };

    template <class T>
    using Signals = GovernorSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T order = clamp(x.order, k.gmin, k.gmax);
        const T reference = k.rperm * (in.p_ref * k.per_at + k.qnl);
        rate.error = k.per_tf * (reference - in.deviation - k.rperm * order - x.error);
        const T speed =
            limited_rate(k.per_rtemp * (rate.error + k.per_tr * x.error), -k.velm, k.velm);
        limited_integrator(speed, k.gmin, k.gmax, x.order, rate.order, k.approach);

        const T gate = max(low_pass(order, k.per_tg, x.gate, rate.gate), k.least_gate);
        const T head = square(x.flow / gate);
        rate.flow = k.per_tw * (1.0 - head);
        out.power = k.at * head * (x.flow - k.qnl) - k.dturb * gate * in.deviation;
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_at = 1 / k.at;
        k.per_rtemp = 1 / k.rtemp;
        k.per_tr = timing.kept_corner(k.tr);
        k.per_tf = timing.kept_corner(k.tf, k.rperm / k.rtemp);
        k.per_tg = timing.corner(k.tg);
        k.per_tw = timing.kept_corner(k.tw, 100);
        // The flow settles at a rate of 2/(tw·gate), which a shut gate would make infinite.
        k.least_gate = max(1e-3, 4 * timing.shortest * k.per_tw);
        k.approach = timing.approach;
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double power,
                       States<double>& x) {
        const double gate = (power + k.at * k.qnl) / (k.at - k.dturb * in.deviation);
        x = {0, gate, gate, max(gate, k.least_gate)};
        return k.at * (gate + in.deviation / k.rperm - k.qnl);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"gmin", k.gmin, "gmax", k.gmax}});
    }
};

constexpr Variant hygov{.name = "hygov",
                        .summary = "The hydro governor HYGOV, with a rigid water column",
                        .dyr = "rperm rtemp tr tf tg velm gmax:max gmin:min tw at dturb qnl"};

}  // namespace

ComponentType hygov_type() { return declare_variant<Hygov, hygov>(); }

}  // namespace gridwave
