#include "components/network/core.hpp"
#include "components/network/end_shunts.hpp"
#include "components/network/passive.hpp"
#include "components/network/vector_group.hpp"

namespace gridwave {
namespace {

constexpr std::string_view vector_groups =
    "YNyn0 YNy0 Yyn0 Yy0 YNyn6 YNy6 Yyn6 Yy6 Dd0 Dd2 Dd4 Dd6 Dd8 Dd10 "
    "YNd1 YNd5 YNd7 YNd11 Yd1 Yd5 Yd7 Yd11 Dyn1 Dyn5 Dyn7 Dyn11 Dy1 Dy5 Dy7 Dy11 "
    "YNa0 Ya0 Yzn1 Yzn5 Yzn7 Yzn11 YNzn1 YNzn5 YNzn7 YNzn11 Yz1 Yz5 Yz7 Yz11 YNz1 YNz11 "
    "Dzn0 Dzn2 Dzn4 Dzn6 Dzn8 Dzn10 Dz0 Dz6 ZNyn1 ZNyn5 ZNyn7 ZNyn11 ZNy1 ZNy5 ZNy7 ZNy11 "
    "Zyn1 Zyn11 Zy1 Zy11 ZNd0 ZNd6 Zd0 Zd6";

struct Transformer {
    static constexpr auto name = "transformer";
    static constexpr auto summary =
        "A two-winding transformer whose core may saturate; `to` lags by the clock number";

    template <class T>
    struct Keys {
        T from =
            bus_key("from", "bus on the tapped side, which the vector group's capitals describe");
        T to = bus_key("to", "the other side");
        T r = Key{"r", Kind::resistance, 0, any_value, "winding resistance"};
        T x = Key{"x", Kind::reactance, 0, any_value, "leakage reactance"};
        T tap = Key{"tap", Kind::number, 1, {0.001, 1000}, "off-nominal ratio at `from`", "pu"};
        T group = fixed_key("group", Kind::choice, 0, any_value, "vector group", vector_groups);
        T shift = Key{"shift", Kind::angle, 0, any_value,
                      "extra phase lag of the `to` side, as in a phase shifter"};
        T r0 = Key{"r0", Kind::resistance, absent, any_value, "zero-sequence `r`; default `r`"};
        T x0 = Key{"x0", Kind::reactance, absent, any_value, "zero-sequence `x`; default `x`"};
        EndShuntKeys<T> shunts;
        T rating = rating_key;
        T closed = closed_key;
        CoreKeys<T> core;
    };

    static std::optional<Problem> check(const Keys<double>& k) {
        if (auto problem = check_core(k.core, chosen_vector_group(vector_groups, k.group)))
            return problem;
        return check_series_impedance(k);
    }

    /// Zero-sequence current enters a grounded star only if the other winding can balance it. A
    /// zigzag balances its own.
    static Path zero_path(const Keys<double>& k, const std::vector<Winding>& group, Path path) {
        const auto grounds = [](const Winding& own, const Winding& other) {
            return own.grounded && (own.shape == Winding::zigzag || other.shape == Winding::delta);
        };
        if (group[0].is_grounded_star() && group[1].is_grounded_star()) {
            // On a zigzag's limbs, the clock numbers 1 and 5 are reversed windings, as 6 is on a
            // star's.
            const bool reversed = group[1].clock == 6 || group[1].clock % 4 == 1;
            path.ratio = (reversed ? -1 : 1) / k.tap;
        } else if (grounds(group[0], group[1])) {
            path.to = ground;
            path.r *= square(k.tap);
            path.l *= square(k.tap);
            path.c /= square(k.tap);
        } else if (grounds(group[1], group[0])) {
            path.from = std::exchange(path.to, ground);
        } else {
            path = {};
        }
        return path;
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        const std::vector<Winding> group = chosen_vector_group(vector_groups, k.group);
        const int from = w.terminal(k.from, k.closed);
        const int to = w.terminal(k.to, k.closed);
        Path leakage = w.impedance(from, to, k.r, k.x);
        leakage.ratio = std::polar(1 / k.tap, -(30 * group[1].clock + k.shift) * degree);
        const int zero_end = wire_core(w, k.core, from, group[0], to);
        const std::vector<Winding> limbs{{.grounded = true}, group[1]};
        const auto zero = [&](int first) {
            return w.impedance(first, to, given_or(k.r0, k.r), given_or(k.x0, k.x));
        };
        if (zero_end == from) {
            w.branch(leakage, zero_path(k, group, zero(from)));
        } else if (group[0].shape == Winding::star) {
            w.branch(leakage, zero_path(k, limbs, zero(zero_end)));
        } else {
            // A zigzag's `x0` is between its own halves, and its zero sequence passes the core by.
            w.branch(leakage, zero_path(k, group, zero(from)));
            w.branch({}, zero_path(k, limbs, w.impedance(zero_end, to, k.r, k.x)));
        }
        wire_end_shunts(k.shunts, w, from, to, group[0].grounded, group[1].grounded);
    }
};

}  // namespace

ComponentType transformer_type() {
    ComponentType type = declare_two_port<Transformer>();
    type.details.insert(type.details.end(), core_signals.begin(), core_signals.end());
    return type;
}

}  // namespace gridwave
