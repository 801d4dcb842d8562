#include "components/block.hpp"
#include "components/generating_unit.hpp"
#include "components/wecc/settings.hpp"

// WECC's plant controller. Its outputs are increments of its units' references, so the standard's
// limits, which are on the whole order, are counted from where the units start.

namespace gridwave {
namespace {

struct RepcA {
    static constexpr auto name = "repc_a";
    static constexpr auto summary =
        "WECC's plant controller REPC_A, for any number of units of any type";
    static constexpr auto dyr =
        "[REPCA1 REPCAU1 REPCTA1 REPCTAU1 REPC_A] - - - - vcflag refflag fflag tfltr kp ki tft tfv "
        "vfrz rc xc kc emax emin dbd1 dbd2 qmax qmin kpg kig tp fdbd1 fdbd2 femax femin pmax pmin "
        "tg ddn dup";

    template <class T>
    struct Keys {
        T units = Key{"units", Kind::components, 0, any_value,
                      "those that it commands, each by its rating"};
        T bus = Key{"bus", Kind::bus, absent, any_value,
                    "whose voltage and frequency it senses; by default the first unit's"};
        T branch = Key{"branch", Kind::component, absent, any_value,
                       "whose flow away from the units it senses; by default it sums their powers"};
        T rating = Key{"rating", Kind::rating, 1, positive,
                       "base power; if not stated, the sum of its units'"};
        T dispatch_p = fixed_key("dispatch.p", Kind::active_power, absent, any_value,
                                 "active power in `branch` at the start; goes with `v` or `q`");
        T dispatch_q = fixed_key("dispatch.q", Kind::reactive_power, absent, any_value,
                                 "reactive power in `branch` at the start");
        T dispatch_v = fixed_key("dispatch.v", Kind::voltage, absent, positive,
                                 "voltage of `bus` at the start");
        T dispatch_angle =
            fixed_key("dispatch.angle", Kind::angle, absent, any_value,
                      "angle of `bus` at the start; with `v`, it makes the plant the slack");
        T v_ref =
            wirable(Key{"v_ref", Kind::voltage, absent, positive,
                        "compensated voltage, with `refflag: 1`; by default that at the start"});
        T q_ref = wirable(Key{"q_ref", Kind::reactive_power, absent, any_value,
                              "reactive power, with `refflag: 0`; likewise"});
        T p_ref = wirable(Key{"p_ref", Kind::active_power, absent, any_value,
                              "active power, with `fflag: 1`; likewise"});
        T refflag = switch_key("refflag", 1, "it holds reactive power (0) or voltage (1)");
        T vcflag = switch_key("vcflag", 0,
                              "that voltage droops by `kc` (0), or lies behind `rc` and `xc` (1)");
        T fflag = switch_key("fflag", 1, "1 controls active power and frequency");
        T tfltr = filter_key("tfltr", 0.02, "filter on voltage and reactive power");
        T kp = gain_key("kp", 0.5, "proportional gain of the reactive loop");
        T ki = gain_key("ki", 3, "its integral gain", "pu/s");
        T tft = Key{"tft", Kind::time, 0, not_negative, "its lead"};
        T tfv = filter_key("tfv", 0.05, "its lag");
        T vfrz = Key{"vfrz", Kind::voltage, 0.85, any_value, "its integral freezes below it"};
        T rc =
            Key{"rc", Kind::resistance, 0, any_value, "resistance of the line drop compensation"};
        T xc = Key{"xc", Kind::reactance, 0, any_value, "its reactance"};
        T kc = Key{"kc", Kind::number, 0, any_value, "voltage droop", "pu V per pu Q"};
        T emax = gain_key("emax", 0.1, "highest error of the reactive loop");
        T emin = Key{"emin", Kind::number, -0.1, not_positive, "the lowest", "pu"};
        T dbd1 =
            Key{"dbd1", Kind::number, 0, not_positive, "lower end of that error's deadband", "pu"};
        T dbd2 = gain_key("dbd2", 0, "its upper end");
        T qmax = Key{"qmax", Kind::reactive_power, absent, any_value,
                     "highest reactive order, `q_start` included"};
        T qmin = Key{"qmin", Kind::reactive_power, absent, any_value, "the lowest"};
        T kpg = gain_key("kpg", 0.1, "proportional gain of the active loop");
        T kig = gain_key("kig", 2, "its integral gain", "pu/s");
        T tp = filter_key("tp", 0.02, "filter on active power");
        T fdbd1 = Key{"fdbd1", Kind::number, -0.0006, not_positive, "deadband for a high frequency",
                      "pu"};
        T fdbd2 = gain_key("fdbd2", 0.0006, "deadband for a low frequency");
        T ddn = gain_key("ddn", 20, "power given up at a high frequency", "pu P per pu f");
        T dup = gain_key("dup", 20, "power added at a low frequency", "pu P per pu f");
        T femax = Key{"femax", Kind::active_power, absent, not_negative,
                      "highest error of the active loop"};
        T femin = Key{"femin", Kind::active_power, absent, not_positive, "the lowest"};
        T pmax = Key{"pmax", Kind::active_power, absent, any_value,
                     "highest active order, `p_start` included"};
        T pmin = Key{"pmin", Kind::active_power, absent, any_value, "the lowest"};
        T tg = filter_key("tg", 0.05, "lag of the active order");
        T p_start = Key{"p_start", Kind::active_power, absent, any_value,
                        "the units' own active order; found at the start"};
        T q_start = Key{"q_start", Kind::reactive_power, absent, any_value,
                        "the same of reactive power, without units that take a voltage"};
        T v = input_key("inputs.v", "in place of the voltage of `bus`", absent, "pu");
        T frequency = input_key("inputs.frequency", "in place of its frequency", 0, "Hz");
        T p = input_key("inputs.p", "in place of the active power in `branch`", absent, "pu");
        T q = input_key("inputs.q", "in place of its reactive power", absent, "pu");
        T p_units = input_key("inputs.p_units", "the units' active power, for `p_start`", 0, "pu");
        T q_units = input_key("inputs.q_units", "their reactive power, for `q_start`", 0, "pu");
    };

    template <class T>
    struct Constants : Keys<T> {
        T v_corner, q_corner, p_corner, lag_corner, high_gain, order_corner, per_hertz;
        T q_high, q_low, p_high, p_low, error_high, error_low;
    };

    template <class T>
    struct States {
        T v = Named{"v_filtered", "pu", "filtered compensated voltage"};
        T q = Named{"q_filtered", "pu", "filtered reactive power"};
        T q_integral = Named{"q_integral", "pu", "integral part of `q_ext`"};
        T q_lag = Named{"q_lag", "pu", "state of its lead-lag"};
        T p = Named{"p_filtered", "pu", "filtered active power"};
        T p_integral = Named{"p_integral", "pu", "integral part of `p_ext`"};
        T p_lag = Named{"p_lag", "pu", "state of its lag"};
    };

    template <class T>
    struct Signals {
        T p_ext = Named{"p_ext", "pu", "what it adds to its units' active references"};
        T q_ext = Named{"q_ext", "pu", "what it adds to their reactive or voltage references"};
        T v = Named{"v", "pu", "compensated voltage, which it holds at `v_ref`"};
        T q = Named{"q", "pu", "reactive power, which it holds at `q_ref`"};
        T p =
            Named{"p", "pu", "active power less the frequency's droop, which it holds at `p_ref`"};
        T p_own = Named{"p_own", "pu", "the units' active power less `p_ext`"};
        T q_own = Named{"q_own", "pu", "their reactive power less its share of `q_ext`"};
    };

    template <class T>
    static T compensated_voltage(const Constants<T>& k) {
        const Phasor<T> current = Phasor<T>{k.p, -k.q} * (1.0 / max(k.v, T(least_voltage)));
        return select(k.vcflag > 0.0, abs(Phasor<T>{k.v, 0.0} - Phasor<T>{k.rc, k.xc} * current),
                      k.v + k.kc * k.q);
    }

    template <class T>
    static void equations(const Constants<T>& k, const States<T>& x, States<T>& rate,
                          Signals<T>& out) {
        const T zero = 0.0;
        const auto increment = [&](const T& error, const T& kp, const T& ki, const T& low,
                                   const T& high, const T& integral, T& its_rate) {
            return non_windup_pi(error, kp, ki, min(low, zero) - limit_clearance,
                                 max(high, zero) + limit_clearance, integral, its_rate);
        };
        out.v = low_pass(compensated_voltage(k), k.v_corner, x.v, rate.v);
        out.q = low_pass(k.q, k.q_corner, x.q, rate.q);
        // A reference that was matched to a dead bus means 1 pu once the bus is live.
        const T v_ref = select(k.v_ref < least_voltage, select(k.v > 0.5, T(1.0), zero), k.v_ref);
        const T miss = select(k.refflag > 0.0, v_ref - out.v, k.q_ref - out.q);
        const T q_order = increment(clamp(deadband(miss, k.dbd1, k.dbd2), k.emin, k.emax), k.kp,
                                    k.ki * (1.0 - beyond(k.vfrz - k.v)), k.q_low - k.q_start,
                                    k.q_high - k.q_start, x.q_integral, rate.q_integral);
        out.q_ext = lead_lag(q_order, k.high_gain, k.lag_corner, x.q_lag, rate.q_lag);

        const T slow = deadband(select(k.frequency > 0.0, 1.0 - k.frequency * k.per_hertz, zero),
                                k.fdbd1, k.fdbd2);
        out.p = low_pass(k.p, k.p_corner, x.p, rate.p) - k.ddn * min(slow, zero) -
                k.dup * max(slow, zero);
        const T p_order =
            increment(k.fflag * clamp(k.p_ref - out.p, k.error_low, k.error_high), k.kpg, k.kig,
                      k.p_low - k.p_start, k.p_high - k.p_start, x.p_integral, rate.p_integral);
        out.p_ext = low_pass(p_order, k.order_corner, x.p_lag, rate.p_lag);

        out.p_own = k.p_units - out.p_ext;
        out.q_own = k.q_units - select(square(k.q_units) > 0.0, out.q_ext, zero);
    }

    static void derive(Constants<double>& k, const BlockSetting& setting) {
        k.v_corner = k.refflag * corner_of_lag(k.tfltr);
        k.q_corner = (1 - k.refflag) * corner_of_lag(k.tfltr);
        k.p_corner = k.fflag * corner_of_lag(k.tp);
        k.lag_corner = corner_of_lag(k.tfv);
        k.high_gain = k.tft * k.lag_corner;
        k.order_corner = k.fflag * corner_of_lag(k.tg);
        k.per_hertz = two_pi / setting.omega;
        k.q_high = given_or(k.qmax, unbounded);
        k.q_low = given_or(k.qmin, -unbounded);
        k.p_high = given_or(k.pmax, unbounded);
        k.p_low = given_or(k.pmin, -unbounded);
        k.error_high = given_or(k.femax, unbounded);
        k.error_low = given_or(k.femin, -unbounded);
    }

    static void start(const Constants<double>& k, States<double>& x, bool /*steady*/) {
        x.v = compensated_voltage(k);
        x.q = k.q;
        x.p = k.p;
    }

    static std::vector<Match> matches(const Constants<double>& k, const Signals<double>& out) {
        const auto match = [&](const double& key, const double& signal) {
            return Match{index_of(k, key), index_of(out, signal)};
        };
        return {match(k.v_ref, out.v), match(k.q_ref, out.q), match(k.p_ref, out.p),
                match(k.p_start, out.p_own), match(k.q_start, out.q_own)};
    }

    static std::optional<Problem> objection(const Keys<double>& k) {
        return first_out_of_reach(
            {{"an active power",
              k.fflag != 0 ? k.p_start : absent,
              {"pmin", k.pmin},
              {"pmax", k.pmax}},
             {"a reactive power", k.q_start, {"qmin", k.qmin}, {"qmax", k.qmax}}});
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = first_out_of_order(
                {{{"qmin", k.qmin}, {"qmax", k.qmax}}, {{"pmin", k.pmin}, {"pmax", k.pmax}}})) {
            return problem;
        }
        if (k.tft > 0 && k.tfv == 0) return Problem{"tft", "a lead 'tft' needs a lag 'tfv'"};
        UnitKeys<double> plant;
        plant.dispatch_p = k.dispatch_p;
        plant.dispatch_q = k.dispatch_q;
        plant.dispatch_v = k.dispatch_v;
        plant.dispatch_angle = k.dispatch_angle;
        if (auto problem = check_dispatch(plant)) return problem;
        if (dispatch_of(plant).stated() && k.units == 0) {
            return Problem{"dispatch", "its dispatch needs 'units' to share it among"};
        }
        return std::nullopt;
    }

    static std::optional<Problem> doubt(const Keys<double>& k, std::string_view changed) {
        for (const auto& [key, value, used, flag] :
             {std::tuple{"v_ref", k.v_ref, k.refflag != 0, "refflag: 1"},
              {"q_ref", k.q_ref, k.refflag == 0, "refflag: 0"},
              {"p_ref", k.p_ref, k.fflag != 0, "fflag: 1"}}) {
            if (used || !(changed.empty() ? given(value) : changed == key)) continue;
            return Problem{key, fmt::format("'{}' has no effect without '{}'", key, flag)};
        }
        return std::nullopt;
    }
};

}  // namespace

ComponentType repc_a_type() { return declare_block<RepcA>(); }

}  // namespace gridwave
