#include "components/control/delay.hpp"
#include "components/governors/governor_parts.hpp"

// A PID governor, a load limiter and an acceleration limiter, of which the least sets the fuel.
// Inside, powers are on the turbine's rating.

namespace gridwave {
namespace {

struct Ggov1 {
    static constexpr auto name = "GGOV1";

    template <class T>
    struct Inputs : GovernorInputs<T> {
        T p = input_key("inputs.p", "the machine's electrical power", absent, "pu");
    };

    /// In the order of the choices of `rselect`.
    enum Droop { on_order, on_valve, isochronous, on_power };

    template <class T>
    struct Keys {
        T rselect = fixed_key("rselect", Kind::choice, on_power, any_value,
                              "what the droop feeds back: electrical power (1), nothing (0), the "
                              "valve (-1) or the fuel order (-2)",
                              "-2 -1 0 1");
        T flag = fixed_key("flag", Kind::choice, 1, any_value,
                           "1 if the fuel flow is in proportion to the speed", "0 1");
        T r = Key{"r", Kind::number, 0.04, not_negative, "droop", "pu f per pu P"};
        T tpelec = lag_key("tpelec", 1, "power transducer's lag");
        T maxerr = number_key("maxerr", 0.05, "speed error's upper limit", not_negative);
        T minerr = number_key("minerr", -0.05, "its lower limit", {-unbounded, 0});
        T kpgov = number_key("kpgov", 10, "governor's proportional gain", not_negative);
        T kigov = Key{"kigov", Kind::number, 2, not_negative, "its integral gain", "1/s"};
        T kdgov = Key{"kdgov", Kind::number, 0, not_negative, "its derivative gain", "s"};
        T tdgov = lag_key("tdgov", 1, "that derivative's lag");
        T vmax = number_key("vmax", 1, "valve's upper limit");
        T vmin = number_key("vmin", 0.15, "its lower limit");
        T tact = time_key("tact", 0.5, "actuator's lag");
        T kturb = number_key("kturb", 1.5, "turbine's gain", positive);
        T wfnl = number_key("wfnl", 0.2, "fuel flow at no load");
        T tb = lag_key("tb", 0.1, "turbine's lag");
        T tc = time_key("tc", 0, "turbine's lead");
        T teng = lag_key("teng", 0, "engine's delay, as a Padé approximation");
        T tfload = time_key("tfload", 3, "load limiter's lag");
        T kpload = number_key("kpload", 2, "its proportional gain", not_negative);
        T kiload = Key{"kiload", Kind::number, 0.67, not_negative, "its integral gain", "1/s"};
        T ldref = number_key("ldref", 1.05, "load limit, on the turbine's rating");
        T dm = number_key(
            "dm", 0,
            "turbine's damping or, if negative, the speed's exponent in the exhaust's temperature");
        T ropen = opening_key("ropen", 0.1, "valve's fastest opening");
        T rclose = closing_key("rclose", -0.1, "its fastest closing");
        T kimw = Key{"kimw", Kind::number, 0, not_negative, "power controller's gain", "1/s"};
        T pmwset = power_key("pmwset", absent, "its set point; by default the initial power");
        T aset = Key{"aset", Kind::number, 0.01, not_negative, "acceleration's limit; 0 for none",
                     "pu/s"};
        T ka = number_key("ka", 10, "that limiter's gain; 0 for none", not_negative);
        T ta = time_key("ta", 0.1, "its lag");
        T trate = Key{"trate", Kind::active_power, 1, positive, "turbine's rating"};
        T db = number_key("db", 0, "deadband of the speed error, to each side", not_negative);
        T tsa = time_key("tsa", 4, "temperature sensor's lead");
        T tsb = lag_key("tsb", 5, "its lag");
        T rup = opening_key("rup", 99, "fastest rise of the load limit; 99 or more for none");
        T rdown = closing_key("rdown", -99, "its fastest fall; -99 or less for none");
        T fsrtmax = number_key(
            "fsrtmax", absent,
            "load limiter's greatest order; by default 1, or `vmax` if the valve starts above 1");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_trate, per_kturb, per_tpelec, per_tact, per_teng, per_tfload, per_order, per_ldref;
        T power_droop, valve_droop, order_droop;  ///< `r` or 0
        T feed_forward, governor_tracking, limiter_tracking, has_set_point, approach;
        Derivative<T> derivative, acceleration;
        LeadLag<T> turbine, sensor;
    };

    template <class T>
    struct States {
        T power = Named{"sensed", "pu", "electrical power after its transducer"};
        T trim = Named{"trim", "pu", "power controller's output"};
        T slow_error =
            Named{"slow_error", "pu", "slow part of the speed error, for the derivative"};
        T integral = Named{"integral", "pu", "governor's integral"};
        T slow_speed = Named{"slow_speed", "pu", "slow part of the speed, for the acceleration"};
        T load_limit = Named{"load_limit", "pu", "`ldref` after its rate limits"};
        T limiter = Named{"limiter", "pu", "load limiter's integral"};
        T order = Named{"fsr", "pu", "fuel order"};
        T valve = Named{"valve", "pu", "valve's position"};
        T delayed = Named{"delay", "pu", "first state of the engine's delay"};
        T delayed_slope = Named{"delay_slope", "pu", "its second"};
        T turbine = Named{"turbine", "pu", "slow part of the turbine's power"};
        T sensor = Named{"sensor", "pu", "slow part of the exhaust's temperature"};
        T exhaust = Named{"exhaust", "pu", "fuel flow that the measured temperature stands for"};
    };

    template <class T>
    using Signals = GovernorSignals<T>;

    /// The speed to the power of a negative `dm`, by its series.
    template <class T>
    static T cooling(const Constants<T>& k, const T& w) {
        const T n = min(k.dm, T(0.0));
        return 1.0 + n * w * (1.0 + 0.5 * (n - 1.0) * w * (1.0 + (1.0 / 3) * (n - 2.0) * w));
    }

    /// The speed error. `stroke` is the valve's position for the power `p_ref`.
    template <class T>
    static T speed_error(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                         const T& stroke, States<T>& rate) {
        const T power = low_pass(in.p * k.per_trate, k.per_tpelec, x.power, rate.power);
        const T wanted = select(k.has_set_point > 0.0, k.pmwset * k.per_trate - power, -x.trim);
        const T trim = limited_integrator(k.kimw * wanted, -1.1 * k.r, 1.1 * k.r, x.trim, rate.trim,
                                          k.approach);
        const T droop = k.power_droop * (power - in.p_ref * k.per_trate) +
                        k.valve_droop * (x.valve - stroke) + k.order_droop * (x.order - stroke);
        const T error = select(k.kimw > 0.0, trim, T(0.0)) - in.deviation - droop;
        // A trace of gain within the deadband makes the steady state unique.
        constexpr double dead_share = 1 - 1e-4;
        return clamp(error - dead_share * clamp(error, -k.db, k.db), k.minerr, k.maxerr);
    }

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        // Both integrals track the fuel order while another controller or a limit sets it.
        const T stroke = in.p_ref * k.per_trate * k.per_kturb + k.wfnl;
        const T error = speed_error(k, in, x, stroke, rate);
        const T fsrn = k.kpgov * error + select(k.kigov > 0.0, x.integral, T(0.0)) +
                       k.derivative(error, x.slow_error, rate.slow_error) + k.feed_forward * stroke;
        rate.integral = k.kigov * error + k.governor_tracking * (x.order - fsrn);

        rate.load_limit = limited_rate(k.per_ldref * (k.ldref - x.load_limit), k.rdown, k.rup);
        const T margin =
            select(k.per_ldref > 0.0, x.load_limit, k.ldref) * k.per_kturb + k.wfnl - x.exhaust;
        const T fsrt = k.kpload * margin + x.limiter;
        rate.limiter = select(k.kpload > 0.0, k.limiter_tracking * (x.order - x.limiter),
                              min(k.kiload * margin, k.approach * (k.vmax - x.limiter)));

        // The acceleration limiter adds to the last order, so it limits that order's rise.
        const T wanted = clamp(min(fsrn, min(fsrt, k.fsrtmax)), k.vmin, k.vmax);
        const T rise =
            k.ka * (k.aset - k.acceleration(in.deviation, x.slow_speed, rate.slow_speed));
        const T allowed = select(k.acceleration.corner > 0.0,
                                 max(rise, k.approach * (k.vmin - x.order)), T(unbounded));
        rate.order = limited_rate(k.per_order * (wanted - x.order), T(-unbounded), allowed);

        rate.valve = limited_rate(k.per_tact * (x.order - x.valve), k.rclose, k.ropen);
        const T fuel = x.valve * (1.0 + k.flag * in.deviation);
        const T heat = k.sensor(fuel * cooling(k, in.deviation), x.sensor, rate.sensor);
        rate.exhaust = k.per_tfload * (heat - x.exhaust);

        SecondOrderStates<T> delay_rate;
        const T burnt = pade_delay(k.kturb * (fuel - k.wfnl), k.per_teng,
                                   {x.delayed, x.delayed_slope}, delay_rate);
        rate.delayed = delay_rate.value;
        rate.delayed_slope = delay_rate.slope;
        out.power = k.trate *
                    (k.turbine(burnt, x.turbine, rate.turbine) - max(k.dm, T(0.0)) * in.deviation);
    }

    static void derive(Constants<double>& k, const Timing& timing) {
        k.per_trate = 1 / k.trate;
        k.per_kturb = 1 / k.kturb;
        k.per_tpelec = timing.corner(k.tpelec);
        k.per_tact = timing.kept_corner(k.tact);
        k.per_teng = k.teng > 0 ? timing.kept_corner(k.teng, 3) : 0;
        k.per_tfload = timing.kept_corner(k.tfload, k.kpload);
        k.per_ldref = k.rup < 99 || k.rdown > -99 ? timing.approach : 0;
        k.power_droop = k.rselect == double{on_power} ? k.r : 0;
        k.valve_droop = k.rselect == double{on_valve} ? k.r : 0;
        k.order_droop = k.rselect == double{on_order} ? k.r : 0;
        // Without a droop or an integral, `p_ref` can only act on the order itself.
        k.feed_forward = k.rselect == double{isochronous} || k.r == 0 || k.kigov == 0 ? 1 : 0;
        k.governor_tracking = k.kigov > 0 ? min(k.kigov / k.kpgov, timing.approach / 10) : 0;
        k.limiter_tracking = k.kiload > 0 ? min(k.kiload / k.kpload, timing.approach / 10) : 0;
        k.has_set_point = given(k.pmwset) ? 1 : 0;
        k.pmwset = given_or(k.pmwset, 0);
        k.fsrtmax = given_or(k.fsrtmax, unbounded);
        k.approach = timing.approach;
        k.derivative = timing.derivative(k.kdgov, k.tdgov);
        k.acceleration =
            timing.derivative(k.ka > 0 && k.aset > 0 ? 1 : 0, max(k.ta, timing.shortest));
        k.per_order = timing.kept_corner(1 / timing.approach,
                                         k.order_droop * (k.kpgov + k.derivative.high_gain));
        k.turbine = timing.lead_lag(k.tc, k.tb);
        k.sensor = timing.lead_lag(k.tsa, k.tsb);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double power,
                       States<double>& x) {
        const double w = in.deviation, burnt = power * k.per_trate + max(k.dm, 0.0) * w;
        const double fuel = burnt * k.per_kturb + k.wfnl, valve = fuel / (1 + k.flag * w);
        const double heat = fuel * cooling(k, w), sensed = given_or(in.p, power) * k.per_trate;
        x = {.power = sensed,
             .integral = k.feed_forward > 0 ? 0 : valve,
             .slow_speed = w,
             .load_limit = k.ldref,
             .limiter = k.kpload > 0 ? valve : k.vmax,
             .order = valve,
             .valve = valve,
             .delayed = burnt,
             .turbine = burnt,
             .sensor = heat,
             .exhaust = heat};
        if (k.feed_forward > 0) return k.trate * k.kturb * (valve - k.wfnl);
        return k.trate *
               (k.power_droop > 0 ? sensed + w / k.r : k.kturb * (valve + w / k.r - k.wfnl));
    }

    static void anchor(Keys<double>& keys, const Constants<double>& /*k*/, const Inputs<double>& in,
                       const States<double>& x) {
        if (!given(keys.pmwset) && keys.kimw > 0) keys.pmwset = given_or(in.p, in.p_ref);
        if (!given(keys.fsrtmax) && keys.vmax > 1 && x.valve < 1) keys.fsrtmax = 1;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.kpgov == 0 && k.kigov == 0)
            return Problem{"kpgov", "'kpgov' and 'kigov' cannot both be 0"};
        return crossed_limits({{"vmin", k.vmin, "vmax", k.vmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"kdgov", k.kdgov, "tdgov", k.tdgov},
                              {"tc", k.tc, "tb", k.tb},
                              {"tsa", k.tsa, "tsb", k.tsb}});
    }
};

constexpr Variant ggov1{.name = "ggov1",
                        .summary = "The general governor GGOV1, for gas turbines and engines",
                        .dyr =
                            "rselect flag r tpelec maxerr minerr kpgov kigov kdgov tdgov vmax:max "
                            "vmin:min tact kturb wfnl tb tc teng tfload kpload kiload ldref:max dm "
                            "ropen rclose kimw aset ka ta trate:MW db tsa tsb rup rdown"};

}  // namespace

ComponentType ggov1_type() { return declare_variant<Ggov1, ggov1>(); }

}  // namespace gridwave
