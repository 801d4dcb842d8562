#include <array>

#include "components/stabilisers/stabiliser_parts.hpp"

namespace gridwave {
namespace {

struct Pss2a {
    static constexpr auto name = "PSS2A";
    static constexpr std::size_t most_stages = 8;

    template <class T>
    using Inputs = DualInputs<T>;

    template <class T>
    struct Keys {
        T ics1 = code_key("ics1", 1);
        T ics2 = code_key("ics2", 3);
        T m = fixed_key("m", Kind::choice, 5, any_value,
                        "the ramp-tracking filter is ((1 + t8·s)/(1 + t9·s)^m)^n",
                        "0 1 2 3 4 5 6 7 8");
        T n = fixed_key("n", Kind::choice, 1, any_value, "see `m`; 0 bypasses the filter",
                        "0 1 2 3 4 5 6 7 8");
        T tw1 = lag_key("tw1", 10, "first signal's first washout");
        T tw2 = lag_key("tw2", 10, "its second");
        T t6 = lag_key("t6", 0, "its lag");
        T tw3 = lag_key("tw3", 10, "second signal's first washout");
        T tw4 = lag_key("tw4", 0, "its second");
        T t7 = lag_key("t7", 10, "its lag");
        T ks2 = number_key("ks2", 1.25, "its gain, normally `t7` over twice the inertia");
        T ks3 = number_key("ks3", 1, "its share in the ramp-tracking filter's input");
        T t8 = time_key("t8", 0.5, "that filter's lead");
        T t9 = lag_key("t9", 0.1, "its lag");
        T ks1 = number_key("ks1", 10, "gain");
        T t1 = time_key("t1", 0.15, "first lead");
        T t2 = lag_key("t2", 0.03, "first lag");
        T t3 = time_key("t3", 0.15, "second lead");
        T t4 = lag_key("t4", 0.03, "second lag");
        T vstmax = number_key("vstmax", 0.1, "output's upper limit");
        T vstmin = number_key("vstmin", -0.1, "its lower limit");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tw1, per_tw2, per_t6, per_tw3, per_tw4, per_t7;
        ChosenSignal<T> signal_1, signal_2;
        std::array<LeadLag<T>, most_stages> tracking;
        LeadLag<T> first, second;
    };

    template <class T>
    struct States {
        T slow_v1 = Named{"slow_v_1", "pu", "slow part of the first voltage, for code 6"};
        T slow_v2 = Named{"slow_v_2", "pu", "the same of the second"};
        T washout_1 = Named{"washout_1", "1", "slow part of the first signal"};
        T washout_2 = Named{"washout_2", "1", "slow part of what its first washout passes"};
        T sensed_1 = Named{"sensed_1", "1", "first signal after its lag"};
        T washout_3 = Named{"washout_3", "1", "slow part of the second signal"};
        T washout_4 = Named{"washout_4", "1", "slow part of what its first washout passes"};
        T sensed_2 = Named{"sensed_2", "1", "second signal after its lag"};
        std::array<T, most_stages> tracking{
            Named{"tracking_1", "1", "first stage of the ramp-tracking filter"},
            Named{"tracking_2", "1", "its second"},
            Named{"tracking_3", "1", "its third"},
            Named{"tracking_4", "1", "its fourth"},
            Named{"tracking_5", "1", "its fifth"},
            Named{"tracking_6", "1", "its sixth"},
            Named{"tracking_7", "1", "its seventh"},
            Named{"tracking_8", "1", "its eighth"}};
        T first = Named{"lag", "1", "slow part of the first compensator's input"};
        T second = Named{"second_lag", "1", "slow part of the second's"};
    };

    template <class T>
    using Signals = StabiliserSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        T u1 = k.signal_1(in, in.first, x.slow_v1, rate.slow_v1);
        u1 = washout(u1, k.per_tw1, x.washout_1, rate.washout_1);
        u1 = washout(u1, k.per_tw2, x.washout_2, rate.washout_2);
        u1 = low_pass(u1, k.per_t6, x.sensed_1, rate.sensed_1);
        T u2 = k.signal_2(in, in.second, x.slow_v2, rate.slow_v2);
        u2 = washout(u2, k.per_tw3, x.washout_3, rate.washout_3);
        u2 = washout(u2, k.per_tw4, x.washout_4, rate.washout_4);
        u2 = low_pass(k.ks2 * u2, k.per_t7, x.sensed_2, rate.sensed_2);

        T u = u1 + k.ks3 * u2;
        for (std::size_t stage = 0; stage < most_stages; ++stage) {
            u = k.tracking[stage](u, x.tracking[stage], rate.tracking[stage]);
        }
        u = k.first(k.ks1 * (u - u2), x.first, rate.first);
        out.vs = clamp(k.second(u, x.second, rate.second), k.vstmin, k.vstmax);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_tw1 = timing.corner(k.tw1);
        k.per_tw2 = timing.corner(k.tw2);
        k.per_t6 = timing.corner(k.t6);
        k.per_tw3 = timing.corner(k.tw3);
        k.per_tw4 = timing.corner(k.tw4);
        k.per_t7 = timing.corner(k.t7);
        k.signal_1 = ChosenSignal<double>::with(k.ics1, timing);
        k.signal_2 = ChosenSignal<double>::with(k.ics2, timing);
        for (double stage = 0; LeadLag<double> & block : k.tracking) {
            block = timing.lead_lag(stage < k.n ? k.t8 : 0, stage < k.m * k.n ? k.t9 : 0);
            ++stage;
        }
        k.first = timing.lead_lag(k.t1, k.t2);
        k.second = timing.lead_lag(k.t3, k.t4);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double /*vs*/,
                       States<double>& x) {
        x = {.slow_v1 = in.first.v, .slow_v2 = in.second.v};
        x.washout_1 = k.signal_1.at_rest(in, in.first);
        x.washout_2 = k.tw1 > 0 ? 0 : x.washout_1;
        x.washout_3 = k.signal_2.at_rest(in, in.second);
        x.washout_4 = k.tw3 > 0 ? 0 : x.washout_3;
        return 0;
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        return ChosenSignal<double>::reads(k.ics1, "_1", input) ||
               ChosenSignal<double>::reads(k.ics2, "_2", input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.m * k.n > most_stages) return Problem{"m", "'m' times 'n' must be 8 or less"};
        return crossed_limits({{"vstmin", k.vstmin, "vstmax", k.vstmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"t8", k.n * k.t8, "t9", k.t9},
                              {"t8", k.n * k.t8, "m", k.m},
                              {"t1", k.t1, "t2", k.t2},
                              {"t3", k.t3, "t4", k.t4}});
    }
};

constexpr Variant pss2a{.name = "pss2a",
                        .summary = "The stabiliser PSS2A, on the integral of accelerating power",
                        .dyr =
                            "ics1 bus(v_1,frequency_1) ics2 bus(v_2,frequency_2) m n tw1 tw2 t6 "
                            "tw3 tw4 t7 ks2 ks3 t8 t9 ks1 t1 t2 t3 t4 vstmax vstmin"};

}  // namespace

ComponentType pss2a_type() { return declare_variant<Pss2a, pss2a>(); }

}  // namespace gridwave
