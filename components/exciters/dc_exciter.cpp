#include "components/exciters/exciter_parts.hpp"

// A regulator that feeds the field of a DC exciter: IEEE's type 1 of 1968, DC1 and DC2 of 1981, and
// DC1A and DC2A.

namespace gridwave {
namespace {

struct DcExciter {
    static constexpr auto name = "DC exciter";

    template <class T>
    struct Inputs : ExciterInputs<T> {
        T deviation = input_key("inputs.speed_deviation",
                                "the rotor's speed less 1 pu, for `spdmlt`", 0, "pu");
    };

    template <class T>
    struct Keys {
        T tr = transducer_key;
        T ka = number_key("ka", 46, "regulator's gain", positive);
        T ta = lag_key("ta", 0.06, "regulator's lag");
        T tb = lag_key("tb", 0, "compensator's lag");
        T tc = time_key("tc", 0, "compensator's lead");
        T vrmax =
            number_key("vrmax", 7.3, "regulator's upper limit; 0 takes both limits from `e2`");
        T vrmin = number_key("vrmin", -7.3, "its lower limit");
        T ke = unchanging(number_key("ke", 1,
                                     "exciter's field constant; 0 takes the value with which `vr` "
                                     "starts at a tenth of `vrmax`"));
        T te = time_key("te", 0.46, "exciter's time constant");
        T kf = number_key("kf", 0.1, "rate feedback's gain", not_negative);
        T tf = lag_key("tf", 1, "rate feedback's lag");
        T tf1 = lag_key("tf1", 1, "rate feedback's lag");
        SaturationKeys<T> points;
        T spdmlt = fixed_key("spdmlt", Kind::flag, 0, any_value,
                             "the output is in proportion to the speed");
        T bus_fed =
            fixed_key("bus_fed", Kind::flag, 0, any_value, "the limits are times the voltage");
        T floor = number_key("floor", -unbounded, "exciter's least voltage");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_tr, per_ta, per_te, approach;
        T unset_field;  ///< the exciter's field current while `ke` is still to be found, or 0
        LeadLag<T> compensator;
        Derivative<T> feedback;
        ExciterSaturation<T> saturation;
    };

    template <class T>
    struct States {
        T sensed = sensed_state;
        T lag = Named{"lag", "1", "slow part of the voltage error"};
        T vr = Named{"vr", "1", "regulator's output"};
        T ve = Named{"ve", "1", "exciter's voltage"};
        T feedback = Named{"feedback", "1", "slow part of that voltage, for the rate feedback"};
    };

    template <class T>
    using Signals = ExciterSignals<T>;

    template <class T>
    static T field_current(const Constants<T>& k, const T& ve) {
        return select(k.unset_field > 0.0, k.unset_field, k.ke * ve + k.saturation(ve));
    }

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T vc = low_pass(in.v, k.per_tr, x.sensed, rate.sensed);
        const T vf = k.feedback(x.ve, x.feedback, rate.feedback);
        const T shaped = k.compensator(in.v_ref - vc + in.vs - vf, x.lag, rate.lag);
        const T supply = select(k.bus_fed > 0.0, in.v, T(1.0));
        const T vr = limited_lag(k.ka * shaped, k.per_ta, supply * k.vrmin, supply * k.vrmax, x.vr,
                                 rate.vr, k.approach);
        rate.ve = max((vr - field_current(k, x.ve)) * k.per_te, k.approach * (k.floor - x.ve));
        out.efd = x.ve * (1.0 + k.spdmlt * in.deviation);
    }

    /// The regulator's output that holds the exciter at the higher of its two points.
    static double ceiling(const Keys<double>& k) {
        const auto& [e1, se1, e2, se2] = k.points;
        return (max(k.ke, 0.0) + (e1 > e2 ? se1 : se2)) * max(e1, e2);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        if (k.vrmax == 0) {
            k.vrmax = ceiling(k);
            k.vrmin = -k.vrmax;
        }
        k.unset_field = k.ke == 0 ? k.vrmax / 10 : 0;
        k.per_tr = timing.corner(k.tr);
        k.per_ta = timing.corner(k.ta);
        k.approach = timing.approach;
        k.compensator = timing.lead_lag(k.tc, k.tb);
        k.feedback = timing.derivative(k.kf, given_or(k.tf, k.tf1));
        k.per_te = exciter_corner(timing, k.te, k.ke);
        k.saturation = ExciterSaturation<double>::with(k.points);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double efd,
                       States<double>& x) {
        const double ve = efd / (1 + k.spdmlt * in.deviation), vr = field_current(k, ve);
        x = {in.v, vr / k.ka, vr, ve, ve};
        return in.v - in.vs + x.lag;
    }

    /// A self-excited exciter, whose rheostat is trimmed before the run.
    static void anchor(Keys<double>& keys, const Constants<double>& k, const Inputs<double>& /*in*/,
                       const States<double>& x) {
        if (k.unset_field == 0 || x.ve == 0) return;
        keys.ke = (k.unset_field - k.saturation(x.ve)) / x.ve;
        keys.vrmax = k.vrmax;
        keys.vrmin = k.vrmin;
    }

    static bool reads(const Keys<double>& k, std::string_view input) {
        return input != "speed_deviation" || k.spdmlt != 0;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.vrmax != 0) return crossed_limits({{"vrmin", k.vrmin, "vrmax", k.vrmax}});
        if (ceiling(k) > 0) return std::nullopt;
        return Problem{"vrmax", "a 'vrmax' of 0 is found from 'e2' and 'se2'; give it or them"};
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        const auto lead = bypassed_lead(
            {{"tc", k.tc, "tb", k.tb}, {"kf", k.kf, "tf", k.tf}, {"kf", k.kf, "tf1", k.tf1}});
        return lead ? lead : doubt_saturation(k.points);
    }
};

constexpr auto dc_record = "tr ka ta tb tc vrmax:max vrmin:min ke te kf tf1 - e1 se1 e2 se2";

constexpr Variant ieeet1{.name = "ieeet1",
                         .summary = "The DC exciter IEEET1 of 1968",
                         .dyr = "tr ka ta vrmax:max vrmin:min ke te kf tf - e1 se1 e2 se2",
                         .fixed = "tb=0 tc=0 tf1=nan bus_fed=0 floor=-inf"};
constexpr Variant ieeex1{.name = "ieeex1",
                         .summary = "The DC exciter IEEEX1, type DC1 of 1981",
                         .dyr = dc_record,
                         .fixed = "tf=nan bus_fed=0 floor=-inf"};
constexpr Variant exdc1{
    .name = "exdc1",
    .summary = "The DC exciter EXDC1, on the machine's shaft",
    .dyr = "tr ka ta tb tc vrmax:max vrmin:min ke te kf tf1 tf2=0 e1 se1 e2 se2",
    .defaults = "spdmlt=1",
    .fixed = "tf=nan bus_fed=0 floor=-inf"};
constexpr Variant exdc2{.name = "exdc2",
                        .summary = "The DC exciter EXDC2, whose regulator is fed from the bus",
                        .dyr = dc_record,
                        .fixed = "tf=nan bus_fed=1 floor=-inf"};
constexpr Variant esdc1a{.name = "esdc1a",
                         .summary = "The DC exciter ESDC1A",
                         .dyr = dc_record,
                         .fixed = "tf=nan bus_fed=0 floor=0"};
constexpr Variant esdc2a{.name = "esdc2a",
                         .summary = "The DC exciter ESDC2A, whose regulator is fed from the bus",
                         .dyr = dc_record,
                         .defaults = "ka=300 ta=0.01 te=1.33 tf1=0.675 vrmax=4.95 vrmin=-4.9",
                         .fixed = "tf=nan bus_fed=1 floor=0"};

}  // namespace

ComponentType ieeet1_type() { return declare_variant<DcExciter, ieeet1>(); }
ComponentType ieeex1_type() { return declare_variant<DcExciter, ieeex1>(); }
ComponentType exdc1_type() { return declare_variant<DcExciter, exdc1>(); }
ComponentType exdc2_type() { return declare_variant<DcExciter, exdc2>(); }
ComponentType esdc1a_type() { return declare_variant<DcExciter, esdc1a>(); }
ComponentType esdc2a_type() { return declare_variant<DcExciter, esdc2a>(); }

}  // namespace gridwave
