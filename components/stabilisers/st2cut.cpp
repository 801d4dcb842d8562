#include "components/stabilisers/stabiliser_parts.hpp"

namespace gridwave {
namespace {

struct St2cut {
    static constexpr auto name = "ST2CUT";

    template <class T>
    using Inputs = DualInputs<T>;

    template <class T>
    struct Keys {
        T ics1 = code_key("ics1", 1);
        T ics2 = code_key("ics2", 0);
        T k1 = number_key("k1", 10, "first signal's gain");
        T k2 = number_key("k2", 0, "second signal's gain");
        T t1 = lag_key("t1", 0, "first transducer's lag");
        T t2 = lag_key("t2", 0, "second transducer's lag");
        T t3 = time_key("t3", 10, "washout's numerator; 0 makes the washout a lag");
        T t4 = time_key("t4", 10, "washout's lag");
        T t5 = time_key("t5", 0.15, "first lead");
        T t6 = lag_key("t6", 0.03, "first lag");
        T t7 = time_key("t7", 0.15, "second lead");
        T t8 = lag_key("t8", 0.03, "second lag");
        T t9 = time_key("t9", 0, "third lead");
        T t10 = lag_key("t10", 0, "third lag");
        T lsmax = number_key("lsmax", 0.1, "output's upper limit");
        T lsmin = number_key("lsmin", -0.1, "its lower limit");
        T vcu = unchanging(number_key(
            "vcu", 0,
            "rise of the terminal voltage beyond which the output is cut off; 0 for none"));
        T vcl = unchanging(number_key("vcl", 0, "the same for a fall, which is negative"));
        T vt0 = number_key("vt0", absent,
                           "the voltage that those are measured from; by default the initial one");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_t1, per_t2, lowest, highest;
        ChosenSignal<T> signal_1, signal_2;
        WashoutOrLag<T> washout;
        LeadLag<T> first, second, third;
    };

    template <class T>
    struct States {
        T slow_v1 = Named{"slow_v_1", "pu", "slow part of the first voltage, for code 6"};
        T slow_v2 = Named{"slow_v_2", "pu", "the same of the second"};
        T sensed_1 = Named{"sensed_1", "1", "first transducer's output"};
        T sensed_2 = Named{"sensed_2", "1", "second transducer's output"};
        T washout = Named{"washout", "1", "slow part of their sum"};
        T first = Named{"lag", "1", "slow part of the first compensator's input"};
        T second = Named{"second_lag", "1", "slow part of the second's"};
        T third = Named{"third_lag", "1", "slow part of the third's"};
    };

    template <class T>
    using Signals = StabiliserSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T u1 = k.k1 * k.signal_1(in, in.first, x.slow_v1, rate.slow_v1);
        const T u2 = k.k2 * k.signal_2(in, in.second, x.slow_v2, rate.slow_v2);
        T u = low_pass(u1, k.per_t1, x.sensed_1, rate.sensed_1) +
              low_pass(u2, k.per_t2, x.sensed_2, rate.sensed_2);
        u = k.washout(u, x.washout, rate.washout);
        u = k.first(u, x.first, rate.first);
        u = k.second(u, x.second, rate.second);
        u = k.third(u, x.third, rate.third);
        out.vs = clamp(u, k.lsmin, k.lsmax) * within(in.v, k.lowest, k.highest);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_t1 = timing.corner(k.t1);
        k.per_t2 = timing.corner(k.t2);
        k.lowest = k.vcl != 0 && given(k.vt0) ? k.vt0 + k.vcl : -unbounded;
        k.highest = k.vcu != 0 && given(k.vt0) ? k.vt0 + k.vcu : unbounded;
        k.signal_1 = ChosenSignal<double>::with(k.ics1, timing);
        k.signal_2 = ChosenSignal<double>::with(k.ics2, timing);
        k.washout = WashoutOrLag<double>::with(k.t3, k.t4, timing);
        k.first = timing.lead_lag(k.t5, k.t6);
        k.second = timing.lead_lag(k.t7, k.t8);
        k.third = timing.lead_lag(k.t9, k.t10);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double /*vs*/,
                       States<double>& x) {
        const double u1 = k.k1 * k.signal_1.at_rest(in, in.first);
        const double u2 = k.k2 * k.signal_2.at_rest(in, in.second);
        const double passed = k.washout.slow_gain * (u1 + u2);
        x = {in.first.v, in.second.v, u1, u2, u1 + u2, passed, passed, passed};
        return 0;
    }

    static void anchor(Keys<double>& keys, const Constants<double>& /*k*/, const Inputs<double>& in,
                       const States<double>& /*x*/) {
        if (!given(keys.vt0) && reads(keys, "v")) keys.vt0 = given_or(in.v, 1);
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        if (input == "v") return k.vcu != 0 || k.vcl != 0;
        return ChosenSignal<double>::reads(k.ics1, "_1", input) ||
               ChosenSignal<double>::reads(k.ics2, "_2", input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        return crossed_limits({{"lsmin", k.lsmin, "lsmax", k.lsmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        if (k.vcl > 0 || k.vcu < 0)
            return Problem{k.vcl > 0 ? "vcl" : "vcu",
                           "'vcl' and 'vcu' are changes from the initial voltage, so the output is "
                           "cut off from the start"};
        if (k.k2 != 0 && k.ics2 == 0)
            return Problem{"k2", "'k2' has no effect unless 'ics2' chooses a signal"};
        return bypassed_lead(
            {{"t5", k.t5, "t6", k.t6}, {"t7", k.t7, "t8", k.t8}, {"t9", k.t9, "t10", k.t10}});
    }
};

constexpr Variant st2cut{.name = "st2cut",
                         .summary = "The stabiliser ST2CUT, with two inputs",
                         .dyr =
                             "ics1 bus(v_1,frequency_1) ics2 bus(v_2,frequency_2) k1 k2 t1 t2 t3 "
                             "t4 t5 t6 t7 t8 t9 t10 lsmax lsmin vcu vcl"};

}  // namespace

ComponentType st2cut_type() { return declare_variant<St2cut, st2cut>(); }

}  // namespace gridwave
