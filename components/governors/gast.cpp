#include "components/governors/governor_parts.hpp"

namespace gridwave {
namespace {

struct Gast {
    static constexpr auto name = "GAST";

    template <class T>
    using Inputs = GovernorInputs<T>;

    template <class T>
    struct Keys {
        T r = Key{"r", Kind::number, 0.05, positive, "droop", "pu f per pu P"};
        T t1 = lag_key("t1", 0.4, "valve's lag");
        T t2 = lag_key("t2", 0.1, "fuel system's lag");
        T t3 = time_key("t3", 3, "exhaust temperature's lag");
        T at = power_key("at", 1.05, "load limit at the ambient temperature");
        T kt = number_key("kt", 2, "load limiter's gain", not_negative);
        T vmax = power_key("vmax", 1.05, "valve's upper limit");
        T vmin = power_key("vmin", -0.05, "its lower limit");
        T dturb = Key{"dturb", Kind::number, 0, any_value, "turbine's damping", "pu P per pu f"};
    };

    template <class T>
    struct Constants : Keys<T> {
        T gain, per_t1, per_t2, per_t3, approach;
    };

    template <class T>
    struct States {
        T valve = Named{"valve", "pu", "fuel valve's position"};
        T fuel = Named{"fuel", "pu", "fuel flow"};
        T exhaust = Named{"exhaust", "pu", "load that the exhaust's temperature stands for"};
    };

    template <class T>
    using Signals = GovernorSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T order = min(in.p_ref - k.gain * in.deviation, k.at + k.kt * (k.at - x.exhaust));
        const T valve =
            limited_lag(order, k.per_t1, k.vmin, k.vmax, x.valve, rate.valve, k.approach);
        const T fuel = low_pass(valve, k.per_t2, x.fuel, rate.fuel);
        rate.exhaust = k.per_t3 * (fuel - x.exhaust);
        out.power = fuel - k.dturb * in.deviation;
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.gain = 1 / k.r;
        k.per_t1 = timing.corner(k.t1);
        k.per_t2 = timing.corner(k.t2);
        k.per_t3 = timing.kept_corner(k.t3, k.kt);
        k.approach = timing.approach;
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double power,
                       States<double>& x) {
        const double fuel = power + k.dturb * in.deviation;
        x = {fuel, fuel, fuel};
        return fuel + k.gain * in.deviation;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"vmin", k.vmin, "vmax", k.vmax}});
    }
};

constexpr Variant gast{.name = "gast",
                       .summary = "The gas turbine GAST",
                       .dyr = "r t1 t2 t3 at:max kt vmax:max vmin:min dturb"};

}  // namespace

ComponentType gast_type() { return declare_variant<Gast, gast>(); }

}  // namespace gridwave
