#include "components/stabilisers/stabiliser_parts.hpp"

namespace gridwave {
namespace {

/// 1 + s·first + s²·second.
struct Quadratic {
    double first = 0, second = 0;

    [[nodiscard]] int degree() const { return second != 0 ? 2 : static_cast<int>(first != 0); }
};

/// One quadratic over another of no lower degree.
template <class T>
struct FilterSection {
    T omega, zeta, slope_gain, high_gain;  ///< if it is of second order
    LeadLag<T> first_order;

    static FilterSection with(Quadratic above, Quadratic below, const Timing& timing) {
        if (below.degree() < 2) return {0, 0, 0, 0, timing.lead_lag(above.first, below.first)};
        const double omega =
            1 / sqrt(max(below.second, timing.shortest * max(below.first, timing.shortest)));
        return {omega,
                below.first * omega / 2,
                above.first * omega,
                above.second * square(omega),
                {1, 0}};
    }

    T operator()(const T& input, const T& value, const T& slope, T& value_rate,
                 T& slope_rate) const {
        SecondOrderStates<T> rate;
        const SecondOrder<T> parts = second_order(input, omega, zeta, {value, slope}, rate);
        const T lagged = first_order(input, value, value_rate);
        value_rate = value_rate + rate.value;
        slope_rate = rate.slope;
        return select(omega > 0.0, parts.low + slope_gain * slope + high_gain * parts.high, lagged);
    }
};

struct Ieeest {
    static constexpr auto name = "IEEEST";

    template <class T>
    using Inputs = StabiliserInputs<T>;

    static constexpr Key filter_key(std::string_view key, std::string_view meaning,
                                    std::string_view unit, Range range = not_negative) {
        return fixed_key(key, Kind::number, 0, range, meaning, unit);
    }

    template <class T>
    struct Keys {
        T ics = code_key("ics", 1);
        T a1 = filter_key("a1", "the filter's first denominator is 1 + a1·s + a2·s²", "s");
        T a2 = filter_key("a2", "see `a1`", "s²");
        T a3 = filter_key("a3", "its second denominator is 1 + a3·s + a4·s²", "s");
        T a4 = filter_key("a4", "see `a3`", "s²");
        T a5 = filter_key("a5", "its numerator is 1 + a5·s + a6·s²", "s", any_value);
        T a6 = filter_key("a6", "see `a5`", "s²", any_value);
        T t1 = time_key("t1", 0.15, "first lead");
        T t2 = lag_key("t2", 0.03, "first lag");
        T t3 = time_key("t3", 0.15, "second lead");
        T t4 = lag_key("t4", 0.03, "second lag");
        T t5 = time_key("t5", 10, "washout's numerator; 0 makes the washout a lag");
        T t6 = time_key("t6", 10, "washout's lag");
        T ks = number_key("ks", 10, "gain");
        T lsmax = number_key("lsmax", 0.1, "output's upper limit");
        T lsmin = number_key("lsmin", -0.1, "its lower limit");
        T vcu = unchanging(
            number_key("vcu", 0, "terminal voltage above which the output is cut off; 0 for none"));
        T vcl = unchanging(number_key("vcl", 0, "the same below"));
    };

    template <class T>
    struct Constants : Keys<T> {
        ChosenSignal<T> signal;
        FilterSection<T> poles, notch;
        LeadLag<T> first, second;
        WashoutOrLag<T> washout;
    };

    template <class T>
    struct States {
        T slow_v = Named{"slow_v", "pu", "slow part of the voltage, for code 6"};
        T poles = Named{"filter_1", "1", "signal after the filter's denominator of lower degree"};
        T poles_slope =
            Named{"filter_1_slope", "1", "its rate, over that section's natural frequency"};
        T notch = Named{"filter_2", "1", "signal after both denominators"};
        T notch_slope = Named{"filter_2_slope", "1", "its rate, likewise"};
        T first = Named{"lag", "1", "slow part of the first compensator's input"};
        T second = Named{"second_lag", "1", "slow part of the second's"};
        T washout = Named{"washout", "1", "slow part of the washout's"};
    };

    template <class T>
    using Signals = StabiliserSignals<T>;

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        T u = k.signal(in, in.first, x.slow_v, rate.slow_v);
        u = k.poles(u, x.poles, x.poles_slope, rate.poles, rate.poles_slope);
        u = k.notch(u, x.notch, x.notch_slope, rate.notch, rate.notch_slope);
        u = k.first(u, x.first, rate.first);
        u = k.second(u, x.second, rate.second);
        u = k.ks * k.washout(u, x.washout, rate.washout);
        out.vs = clamp(u, k.lsmin, k.lsmax) * within(in.v, k.vcl, k.vcu);
    }

    /// The denominators, arranged so that the second has the highest degree that it can.
    static std::pair<Quadratic, Quadratic> denominators(const Keys<double>& k) {
        const Quadratic a{k.a1, k.a2}, b{k.a3, k.a4};
        if (a.degree() == 1 && b.degree() == 1) return {{}, {k.a1 + k.a3, k.a1 * k.a3}};
        return a.degree() > b.degree() ? std::pair{b, a} : std::pair{a, b};
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        const auto [lower, higher] = denominators(k);
        k.signal = ChosenSignal<double>::with(k.ics, timing);
        k.poles = FilterSection<double>::with({}, lower, timing);
        k.notch = FilterSection<double>::with({k.a5, k.a6}, higher, timing);
        k.first = timing.lead_lag(k.t1, k.t2);
        k.second = timing.lead_lag(k.t3, k.t4);
        k.washout = WashoutOrLag<double>::with(k.t5, k.t6, timing);
        if (k.vcu == 0) k.vcu = unbounded;
        if (k.vcl == 0) k.vcl = -unbounded;
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double /*vs*/,
                       States<double>& x) {
        const double u = k.signal.at_rest(in, in.first);
        x = {in.first.v, u, 0, u, 0, u, u, u};
        return 0;
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        if (input == "v") return k.vcu != 0 || k.vcl != 0;
        return ChosenSignal<double>::reads(k.ics, "_1", input);
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (Quadratic{k.a5, k.a6}.degree() > denominators(k).second.degree()) {
            return Problem{"a5",
                           "the filter has more zeros ('a5', 'a6') than poles ('a1' to 'a4')"};
        }
        return crossed_limits({{"lsmin", k.lsmin, "lsmax", k.lsmax},
                               {"vcl", k.vcl, "vcu", k.vcu != 0 ? k.vcu : unbounded}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"t1", k.t1, "t2", k.t2}, {"t3", k.t3, "t4", k.t4}});
    }
};

constexpr Variant ieeest{
    .name = "ieeest",
    .summary = "The stabiliser IEEEST, with one input",
    .dyr = "ics bus(v_1,frequency_1) a1 a2 a3 a4 a5 a6 t1 t2 t3 t4 t5 t6 ks lsmax lsmin vcu vcl"};

}  // namespace

ComponentType ieeest_type() { return declare_variant<Ieeest, ieeest>(); }

}  // namespace gridwave
