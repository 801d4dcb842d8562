#include "components/governors/gate_curve.hpp"
#include "components/governors/governor_parts.hpp"

// IEEE's steam governor of 1973 with up to four turbine stages, and WECC's form of it, which adds
// two deadbands and a valve's curve.

namespace gridwave {
namespace {

struct SteamGovernor {
    static constexpr auto name = "steam governor";

    template <class T>
    using Inputs = GovernorInputs<T>;

    template <class T>
    struct Keys {
        T gain =
            Key{"k", Kind::number, 20, not_negative, "gain, or 1 over the droop", "pu P per pu f"};
        T t1 = lag_key("t1", 0.1, "governor's lag");
        T t2 = time_key("t2", 0, "governor's lead");
        T t3 = time_key("t3", 0.2, "servo's time constant");
        T uo = opening_key("uo", 1, "valve's fastest opening");
        T uc = closing_key("uc", -10, "its fastest closing");
        T pmax = power_key("pmax", 1.05, "its upper limit");
        T pmin = power_key("pmin", 0, "its lower limit");
        T t4 = lag_key("t4", 0.3, "steam chest's lag");
        T k1 = number_key("k1", 0.3, "share of the power after it");
        T k2 = number_key("k2", 0, "the same for the second shaft");
        T t5 = lag_key("t5", 7, "reheater's lag");
        T k3 = number_key("k3", 0.4, "share of the power after it");
        T k4 = number_key("k4", 0, "the same for the second shaft");
        T t6 = lag_key("t6", 0.5, "third stage's lag");
        T k5 = number_key("k5", 0.3, "share of the power after it");
        T k6 = number_key("k6", 0, "the same for the second shaft");
        T t7 = lag_key("t7", 0, "fourth stage's lag");
        T k7 = number_key("k7", 0, "share of the power after it");
        T k8 = number_key("k8", 0, "the same for the second shaft");
        T db1 = number_key("db1", 0, "deadband of the speed, to each side", not_negative);
        T err = number_key(
            "err", 0, "if not 0, what is taken off the speed outside that band, in place of `db1`",
            not_negative);
        T db2 = unchanging(number_key("db2", 0, "valve's backlash, to each side", not_negative));
        GateCurveKeys<T> points;
        T iblock = fixed_key(
            "iblock", Kind::choice, 0, any_value,
            "a limit of 0 stands for the initial position: `pmin` (1), `pmax` (2) or both (3)",
            "0 1 2 3");
    };

    template <class T>
    struct Constants : Keys<T> {
        T per_share, per_t3, per_t4, per_t5, per_t6, per_t7, band_step, approach;
        LeadLag<T> governor;
        GateCurve<T> curve;
    };

    template <class T>
    struct States {
        T lag = Named{"lag", "pu", "slow part of the governor's output"};
        T valve = Named{"valve", "pu", "servo's position"};
        T slack = Named{"slack", "pu", "valve's position behind the backlash"};
        T chest = Named{"chest", "pu", "flow after the steam chest"};
        T reheat = Named{"reheat", "pu", "flow after the reheater"};
        T third = Named{"third_stage", "pu", "flow after the third lag"};
        T fourth = Named{"fourth_stage", "pu", "flow after the fourth lag"};
    };

    template <class T>
    struct Signals : GovernorSignals<T> {
        T second = Named{"p_second_shaft", "pu", "power of a cross-compound unit's second shaft"};
    };

    template <class T>
    static T governed(const Constants<T>& k, const T& deviation) {
        constexpr double edge = 1e-6;
        const T outside = deadband(deviation, -k.db1, k.db1);
        return k.gain * (outside + k.band_step * clamp(outside * (1 / edge), T(-1.0), T(1.0)));
    }

    /// Any position within the backlash is at rest, so the analyses take the middle.
    template <class T>
    static T backlash(const Constants<T>& k, const T& valve, const T& slack, T& rate) {
        const T position =
            std::is_same_v<T, double> ? valve : clamp(slack, valve - k.db2, valve + k.db2);
        rate = select(k.db2 > 0.0, k.approach * (position - slack), T(0.0));
        return position;
    }

    template <class T>
    static void equations(const Constants<T>& k, const Inputs<T>& in, const States<T>& x,
                          States<T>& rate, Signals<T>& out) {
        const T order =
            in.p_ref * k.per_share - k.governor(governed(k, in.deviation), x.lag, rate.lag);
        const T position = backlash(k, clamp(x.valve, k.pmin, k.pmax), x.slack, rate.slack);
        const T speed = limited_rate((order - position) * k.per_t3, k.uc, k.uo);
        limited_integrator(speed, k.pmin, k.pmax, x.valve, rate.valve, k.approach);

        const T chest = low_pass(k.curve(position), k.per_t4, x.chest, rate.chest);
        const T reheat = low_pass(chest, k.per_t5, x.reheat, rate.reheat);
        const T third = low_pass(reheat, k.per_t6, x.third, rate.third);
        const T fourth = low_pass(third, k.per_t7, x.fourth, rate.fourth);
        out.power = k.k1 * chest + k.k3 * reheat + k.k5 * third + k.k7 * fourth;
        out.second = k.k2 * chest + k.k4 * reheat + k.k6 * third + k.k8 * fourth;
    }

    static double share(const Keys<double>& k) { return k.k1 + k.k3 + k.k5 + k.k7; }
    static bool blocks_closing(const Keys<double>& k) {
        return k.pmin == 0 && (k.iblock == 1 || k.iblock == 3);
    }
    static bool blocks_opening(const Keys<double>& k) { return k.pmax == 0 && k.iblock >= 2; }

    static void derive(Constants<double>& k, const Timing& timing) {
        if (blocks_opening(k)) k.pmax = unbounded;
        k.per_share = 1 / share(k);
        k.per_t3 = timing.kept_corner(k.t3);
        k.per_t4 = timing.corner(k.t4);
        k.per_t5 = timing.corner(k.t5);
        k.per_t6 = timing.corner(k.t6);
        k.per_t7 = timing.corner(k.t7);
        k.band_step = k.err > 0 ? max(k.db1 - k.err, 0.0) : 0;
        k.approach = timing.approach;
        k.governor = timing.lead_lag(k.t2, k.t1);
        k.curve = GateCurve<double>::with(k.points);
    }

    static double rest(const Constants<double>& k, const Inputs<double>& in, double power,
                       States<double>& x) {
        const double flow = power * k.per_share, valve = k.curve.position_for(flow);
        x = {governed(k, in.deviation), valve, valve, flow, flow, flow, flow};
        return (valve + x.lag) * share(k);
    }

    static void anchor(Keys<double>& keys, const Constants<double>& k, const Inputs<double>& in,
                       const States<double>& x) {
        // From zero the valve starts shut, and it is blocked where its reference takes it.
        const double position = std::abs(x.valve) > 1e-9 ? x.valve : in.p_ref * k.per_share;
        if (blocks_closing(keys)) keys.pmin = position;
        if (blocks_opening(keys)) keys.pmax = position;
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (!(share(k) > 0))
            return Problem{"k1", "'k1', 'k3', 'k5' and 'k7' must add up to more than 0"};
        if (auto problem = check_curve(k.points)) return problem;
        return crossed_limits({{"pmin", k.pmin, "pmax", blocks_opening(k) ? unbounded : k.pmax}});
    }

    static std::optional<Problem> doubt(const Keys<double>& k) {
        return bypassed_lead({{"t2", k.t2, "t1", k.t1}});
    }
};

constexpr Variant ieeeg1{
    .name = "ieeeg1",
    .summary = "The steam governor IEEEG1",
    .dyr = "jbus=0 - k t1 t2 t3 uo uc pmax:max pmin:min t4 k1 k2 t5 k3 k4 t6 k5 k6 t7 k7 k8",
    .fixed =
        "db1=0 err=0 db2=0 gv1=0 pgv1=0 gv2=0 pgv2=0 gv3=0 pgv3=0 gv4=0 pgv4=0 gv5=0 pgv5=0 "
        "iblock=0"};
constexpr Variant wsieg1{
    .name = "wsieg1",
    .summary = "The steam governor WSIEG1, with deadbands and a valve's curve",
    .dyr =
        "jbus=0 - k t1 t2 t3 uo uc pmax:max pmin:min t4 k1 k2 t5 k3 k4 t6 k5 k6 t7 k7 k8 db1 err "
        "db2 gv1 pgv1 gv2 pgv2 gv3 pgv3 gv4 pgv4 gv5 pgv5 iblock",
    .approximation = "the valve has no backlash, whatever 'db2' is"};

}  // namespace

ComponentType ieeeg1_type() { return declare_variant<SteamGovernor, ieeeg1>(); }
ComponentType wsieg1_type() { return declare_variant<SteamGovernor, wsieg1>(); }

}  // namespace gridwave
