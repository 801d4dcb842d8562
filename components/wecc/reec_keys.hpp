#pragma once

#include "components/wecc/settings.hpp"

// The table of WECC's electrical controls REEC_A, REEC_B and REEC_C, under the standard's names.

namespace gridwave {

/// The values of `reec.type`.
inline constexpr double no_reec = 0, reec_a = 1, reec_b = 2, reec_c = 3;

constexpr Key curve_voltage(std::string_view name, std::string_view meaning = "the next voltage") {
    return {name, Kind::voltage, absent, any_value, meaning};
}
constexpr Key curve_current(std::string_view name) {
    return {name, Kind::current, absent, not_negative, "the limit there"};
}

template <class T>
using Curve = std::array<TablePoint<T>, 4>;

template <class T>
struct ReecKeys {
    T type = fixed_key("reec.type", Kind::choice, reec_b, any_value,
                       "electrical control for wind (A), solar (B) or storage (C); with none, the "
                       "currents stay at `p_ref` and `q_ref`",
                       "none reec_a reec_b reec_c");
    T pfflag = switch_key("reec.pfflag", 0,
                          "the reactive order is `q_ref` (0) or `tan_phi_ref` times P (1)");
    T qflag =
        switch_key("reec.qflag", 0, "that order gives the current (0), or a voltage loop does (1)");
    T vflag = switch_key("reec.vflag", 1, "that loop holds `v_ref` (0), or serves a loop on Q (1)");
    T pqflag = switch_key("reec.pqflag", 0, "priority of reactive (0) or active (1) current");
    T bus = Key{"reec.bus", Kind::bus, absent, any_value,
                "whose voltage that loop holds; its own by default"};
    T v_remote = wirable(Key{"reec.v_remote", Kind::number, 0, any_value,
                             "that voltage, which `reec.bus` wires", "pu", Key::fixed});
    T vdip = Key{"reec.vdip", Kind::voltage, 0.9, any_value,
                 "below it is a dip, which freezes the loops"};
    T vup = Key{"reec.vup", Kind::number, 1.1, any_value, "and so does a voltage above this", "pu"};
    T trv = filter_key("reec.trv", 0.02, "filter on voltage");
    T dbd1 = Key{"reec.dbd1", Kind::voltage, -0.1, not_positive,
                 "deadband of the injection, in a swell"};
    T dbd2 = Key{"reec.dbd2", Kind::voltage, 0.1, not_negative, "the same in a dip"};
    T kqv = gain_key("reec.kqv", 2, "reactive current injected for the voltage's error");
    T iqh1 = Key{"reec.iqh1", Kind::current, 1.1, not_negative, "highest injection"};
    T iql1 = Key{"reec.iql1", Kind::current, -1.1, not_positive, "the lowest"};
    T vref0 = Key{"reec.vref0", Kind::voltage, 0, not_negative,
                  "voltage of no injection; 0 for that at the start"};
    T tp = filter_key("reec.tp", 0.02, "filter on active power, for `pfflag`");
    T qmax =
        Key{"reec.qmax", Kind::reactive_power, 0.44, any_value, "highest order of the loop on Q"};
    T qmin = Key{"reec.qmin", Kind::reactive_power, -0.44, any_value, "the lowest"};
    T vmax =
        Key{"reec.vmax", Kind::number, 1.1, any_value, "highest order of the voltage loop", "pu"};
    T vmin = Key{"reec.vmin", Kind::voltage, 0.9, any_value, "the lowest"};
    T kqp = gain_key("reec.kqp", 0, "proportional gain of the loop on Q");
    T kqi = gain_key("reec.kqi", 0.5, "its integral gain", "pu/s");
    T kvp = gain_key("reec.kvp", 1, "proportional gain of the voltage loop");
    T kvi = gain_key("reec.kvi", 40, "its integral gain", "pu/s");
    T tiq = Key{"reec.tiq", Kind::time, 0.02, not_negative,
                "lag of the reactive current with `qflag: 0`"};
    T dpmax =
        Key{"reec.dpmax", Kind::number, 99, positive, "fastest rise of the power order", "pu/s"};
    T dpmin = Key{"reec.dpmin", Kind::number, -99, not_positive, "its fastest fall", "pu/s"};
    T pmax = Key{"reec.pmax", Kind::active_power, 1, any_value, "highest power order"};
    T pmin = Key{"reec.pmin", Kind::active_power, 0, any_value, "the lowest; −1 for REEC_C"};
    T imax = Key{"reec.imax", Kind::current, 1.1, positive, "limit on the current's command"};
    T tpord = Key{"reec.tpord", Kind::time, 0.02, not_negative, "lag of the power order"};
    Curve<T> vdl1{
        {{curve_voltage("reec.vq1", "A and C: first voltage of the limit on reactive current"),
          curve_current("reec.iq1")},
         {curve_voltage("reec.vq2"), curve_current("reec.iq2")},
         {curve_voltage("reec.vq3"), curve_current("reec.iq3")},
         {curve_voltage("reec.vq4"), curve_current("reec.iq4")}}};
    Curve<T> vdl2{
        {{curve_voltage("reec.vp1", "A and C: first voltage of the limit on active current"),
          curve_current("reec.ip1")},
         {curve_voltage("reec.vp2"), curve_current("reec.ip2")},
         {curve_voltage("reec.vp3"), curve_current("reec.ip3")},
         {curve_voltage("reec.vp4"), curve_current("reec.ip4")}}};
    T pflag = switch_key("reec.pflag", 0, "A: 1 multiplies `p_ref` by `wg`");
    T wg = wirable(
        Key{"reec.wg", Kind::number, 1, positive, "A: the turbine generator's speed", "pu"});
    T iqfrz = Key{"reec.iqfrz", Kind::current, 0, any_value, "A: injection after a dip"};
    T thld = Key{"reec.thld", Kind::time, 0, any_value,
                 "A: how long that lasts; if negative, the dip's injection goes on instead"};
    T thld2 = Key{"reec.thld2", Kind::time, 0, not_negative,
                  "A: how long the limit on active current is held after a dip"};
    T t = Key{"reec.t", Kind::time, 14400, positive, "C: time to discharge at 1 pu"};
    T socini =
        fixed_key("reec.socini", Kind::number, 0.5, fraction, "C: state of charge at the start");
    T socmax = Key{"reec.socmax", Kind::number, 1, fraction, "C: it charges up to this"};
    T socmin = Key{"reec.socmin", Kind::number, 0, fraction, "C: it discharges down to this"};
};

std::optional<Problem> check_reec(const ReecKeys<double>& k);
std::optional<Problem> out_of_reec_reach(const ReecKeys<double>& k, const Output& output);
/// With points that rise to the last, whichever the case has left out. No point means no limit.
Curve<double> completed(const Curve<double>& stated);

}  // namespace gridwave
