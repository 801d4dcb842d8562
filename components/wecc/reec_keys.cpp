#include "components/wecc/reec_keys.hpp"

namespace gridwave {
namespace {

/// The name of the key whose value is `member`.
std::string_view reec_key(const ReecKeys<double>& k, const double& member) {
    static const auto rows = rows_of<Parameter, ReecKeys>();
    return rows[index_of(k, member)].key;
}

/// A key from `first` to `last` that has been given a value, though only `owners` have it.
std::optional<Problem> foreign_key(const ReecKeys<double>& k, const double& first,
                                   const double& last, std::string_view owners) {
    const ReecKeys<double> typical{};
    for (int row = index_of(k, first); row <= index_of(k, last); ++row) {
        const double& value = view_as<double>(&k)[row];
        if (!given(value) || value == view_as<double>(&typical)[row]) continue;
        return Problem{
            reec_key(k, value),
            fmt::format("'{}' has no effect unless 'reec.type' is {}", reec_key(k, value), owners)};
    }
    return std::nullopt;
}

std::optional<Problem> check_curve(const ReecKeys<double>& k, const Curve<double>& curve) {
    for (std::size_t n = 0; n < curve.size(); ++n) {
        const auto& [v, i] = curve[n];
        if (given(v) != given(i)) {
            return Problem{
                reec_key(k, given(v) ? v : i),
                fmt::format("'{}' and '{}' go together", reec_key(k, v), reec_key(k, i))};
        }
        if (n == 0 || !given(v) || v > curve[n - 1].x) continue;
        return Problem{reec_key(k, v),
                       fmt::format("the curve is out of order: '{}' needs a lower '{}' before it",
                                   reec_key(k, v), reec_key(k, curve[n - 1].x))};
    }
    return std::nullopt;
}

}  // namespace

std::optional<Problem> check_reec(const ReecKeys<double>& k) {
    const bool has_loop = k.qflag != 0;
    for (const auto& problem :
         {k.type == no_reec ? foreign_key(k, k.pfflag, k.tpord, "reec_a, reec_b or reec_c")
                            : std::nullopt,
          k.type == no_reec || k.type == reec_b
              ? foreign_key(k, k.vdl1[0].x, k.vdl2[3].y, "reec_a or reec_c")
              : std::nullopt,
          k.type != reec_a ? foreign_key(k, k.pflag, k.thld2, "reec_a") : std::nullopt,
          k.type != reec_c ? foreign_key(k, k.t, k.socmin, "reec_c") : std::nullopt,
          first_out_of_order({{{"reec.vdip", k.vdip}, {"reec.vup", k.vup}},
                              {{"reec.qmin", k.qmin}, {"reec.qmax", k.qmax}},
                              {{"reec.vmin", k.vmin}, {"reec.vmax", k.vmax}},
                              {{"reec.pmin", k.pmin}, {"reec.pmax", k.pmax}},
                              {{"reec.socmin", k.socmin}, {"reec.socmax", k.socmax}},
                              {{"reec.socmin", k.socmin}, {"reec.socini", k.socini}},
                              {{"reec.socini", k.socini}, {"reec.socmax", k.socmax}}}),
          check_curve(k, k.vdl1), check_curve(k, k.vdl2)}) {
        if (problem) return problem;
    }
    if (has_loop && k.kvp + k.kvi == 0) {
        return Problem{"reec.qflag", "'qflag: 1' needs a gain 'kvp' or 'kvi'"};
    }
    if (has_loop && k.vflag != 0 && k.kqp + k.kqi == 0) {
        return Problem{"reec.qflag", "'qflag: 1' with 'vflag: 1' needs a gain 'kqp' or 'kqi'"};
    }
    if (!has_loop && given(k.bus)) {
        return Problem{"reec.bus",
                       "'reec.bus' has no effect without the voltage loop of 'qflag: 1'"};
    }
    return std::nullopt;
}

std::optional<Problem> out_of_reec_reach(const ReecKeys<double>& k, const Output& o) {
    if (k.type == no_reec) return std::nullopt;
    const auto where = [](bool applies, double value) { return applies ? value : absent; };
    const auto limit = [&](const Curve<double>& curve) {
        return where(given(o.v), table<double>(o.v, completed(curve)));
    };
    const bool stores = k.type == reec_c;
    if (o.p < -limit_clearance && !stores) {
        return Problem{"dispatch",
                       "its dispatch absorbs power, which needs 'reec: {type: reec_c}'"};
    }
    if (stores && std::abs(o.p) > limit_clearance && k.socini == (o.p > 0 ? k.socmin : k.socmax)) {
        return Problem{"dispatch", fmt::format("its dispatch would take 'reec.socini' past '{}'",
                                               o.p > 0 ? "reec.socmin" : "reec.socmax")};
    }
    return first_out_of_reach(
        {{"an active power", o.p, {"reec.pmin", k.pmin}, {"reec.pmax", k.pmax}},
         {"a reactive power",
          where(k.qflag * k.vflag != 0, o.q),
          {"reec.qmin", k.qmin},
          {"reec.qmax", k.qmax}},
         {"a voltage",
          where(k.qflag != 0 && !given(k.bus), o.v),
          {"reec.vmin", k.vmin},
          {"reec.vmax", k.vmax}},
         {"a voltage", o.v, {"reec.vdip", k.vdip}, {"reec.vup", k.vup}},
         {"a current", abs(o.current()), no_limit, {"reec.imax", k.imax}},
         {"an active current", std::abs(o.p / o.v), no_limit, {"reec.ip1 to ip4", limit(k.vdl2)}},
         {"a reactive current",
          std::abs(o.q / o.v),
          no_limit,
          {"reec.iq1 to iq4", limit(k.vdl1)}}});
}

Curve<double> completed(const Curve<double>& stated) {
    constexpr double no_current_limit = 1e3;
    Curve<double> curve = stated;
    if (!given(curve[0].x)) curve[0] = {0, no_current_limit};
    for (std::size_t n = 1; n < curve.size(); ++n) {
        if (!given(curve[n].x)) curve[n] = {curve[n - 1].x + 1, curve[n - 1].y};
    }
    return curve;
}

}  // namespace gridwave
