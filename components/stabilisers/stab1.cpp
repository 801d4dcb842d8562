#include "components/stabilisers/stabiliser_parts.hpp"

namespace gridwave {
namespace {

struct Stab1 {
    static constexpr auto name = "STAB1";

    template <class T>
    using Inputs = SpeedInput<T>;

    template <class T>
    struct Keys {
        T gain = Key{"k", Kind::number, 100, any_value, "gain of the washout k·s/(1 + t·s)", "s"};
        T t = Key{"t", Kind::time, 10, positive, "washout's lag"};
        T t1 = time_key("t1", 0.15, "first lead");
        T t3 = lag_key("t3", 0.03, "first lag");
        T t2 = time_key("t2", 0.15, "second lead");
        T t4 = lag_key("t4", 0.03, "second lag");
        T hlim = number_key("hlim", 0.1, "output's limit, to each side", not_negative);
    };

    template <class T>
    struct Constants : Keys<T> {
        Derivative<T> washout;
        LeadLag<T> first, second;
    };

    template <class T>
    struct States {
        T washout = Named{"washout", "1", "slow part of the speed"};
        T first = Named{"lag", "1", "slow part of the first compensator's input"};
        T second = Named{"second_lag", "1", "slow part of the second's"};
    };

    template <class T>
    using Signals = StabiliserSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        T u = k.washout(in.deviation, x.washout, rate.washout);
        u = k.first(u, x.first, rate.first);
        u = k.second(u, x.second, rate.second);
        out.vs = clamp(u, -k.hlim, k.hlim);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.washout = timing.derivative(k.gain, k.t);
        k.first = timing.lead_lag(k.t1, k.t3);
        k.second = timing.lead_lag(k.t2, k.t4);
    }

    static double rest(const Constants<double>& /*k*/, const Inputs<double>& in, double /*vs*/,
                       States<double>& x) {
        x = {in.deviation, 0, 0};
        return 0;
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"t1", k.t1, "t3", k.t3}, {"t2", k.t2, "t4", k.t4}});
    }
};

constexpr Variant stab1{.name = "stab1",
                        .summary = "The stabiliser STAB1, on the speed",
                        .dyr = "k/t t t1/t3 t3 t2/t4 t4 hlim"};

}  // namespace

ComponentType stab1_type() { return declare_variant<Stab1, stab1>(); }

}  // namespace gridwave
