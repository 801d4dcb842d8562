#include "components/governors/governor_parts.hpp"

namespace gridwave {
namespace {

struct Ieesgo {
    static constexpr auto name = "IEESGO";

    template <class T>
    using Inputs = GovernorInputs<T>;

    template <class T>
    struct Keys {
        T t1 = lag_key("t1", 0.2, "controller's lag");
        T t2 = time_key("t2", 0, "controller's lead");
        T t3 = lag_key("t3", 0.15, "governor's lag");
        T t4 = lag_key("t4", 0.3, "steam chest's lag");
        T t5 = lag_key("t5", 8, "reheater's lag");
        T t6 = lag_key("t6", 0.4, "crossover's lag");
        T k1 =
            Key{"k1", Kind::number, 20, not_negative, "gain, or 1 over the droop", "pu P per pu f"};
        T k2 = number_key("k2", 0.7, "share of the power that comes after the reheater");
        T k3 = number_key("k3", 0.43, "share of that which comes after the crossover");
        T pmax = power_key("pmax", 1.05, "valve's upper limit");
        T pmin = power_key("pmin", 0, "its lower limit");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_lag, per_t4, per_t5, per_t6;
        LeadLag<T> governor;
    };

    template <class T>
    struct States {
        T lag = Named{"lag", "pu", "governor's output after its shorter lag"};
        T second_lag = Named{"second_lag", "pu", "the same after both lags"};
        T chest = Named{"chest", "pu", "flow after the steam chest"};
        T reheat = Named{"reheat", "pu", "power after the reheater"};
        T crossover = Named{"crossover", "pu", "power after the crossover"};
    };

    template <class T>
    using Signals = GovernorSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T lagged = low_pass(k.k1 * in.deviation, k.per_lag, x.lag, rate.lag);
        const T valve =
            clamp(in.p_ref - k.governor(lagged, x.second_lag, rate.second_lag), k.pmin, k.pmax);
        const T chest = low_pass(valve, k.per_t4, x.chest, rate.chest);
        const T reheat = low_pass(k.k2 * chest, k.per_t5, x.reheat, rate.reheat);
        const T crossover = low_pass(k.k3 * reheat, k.per_t6, x.crossover, rate.crossover);
        out.power = (1.0 - k.k2) * chest + (1.0 - k.k3) * reheat + crossover;
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_lag = timing.corner(min(k.t1, k.t3));
        k.governor = timing.lead_lag(k.t2, max(k.t1, k.t3));
        k.per_t4 = timing.corner(k.t4);
        k.per_t5 = timing.corner(k.t5);
        k.per_t6 = timing.corner(k.t6);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double power,
                       States<double>& x) {
        const double droop = k.k1 * in.deviation;
        x = {droop, droop, power, k.k2 * power, k.k2 * k.k3 * power};
        return power + droop;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"pmin", k.pmin, "pmax", k.pmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"t2", k.t2, "t3", k.t1 + k.t3}});
    }
};

constexpr Variant ieesgo{.name = "ieesgo",
                         .summary = "The steam governor IEESGO",
                         .dyr = "t1 t2 t3 t4 t5 t6 k1 k2 k3 pmax:max pmin:min"};

}  // namespace

ComponentType ieesgo_type() { return declare_variant<Ieesgo, ieesgo>(); }

}  // namespace gridwave
