// A star of three leakage impedances. One of them is often negative, and is then a negative
// inductance: every current that can flow still stores energy, so the whole is passive.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "components/network/core.hpp"
#include "components/network/end_shunts.hpp"
#include "components/network/passive.hpp"
#include "components/network/star_legs.hpp"
#include "components/network/vector_group.hpp"

namespace gridwave {
namespace {

constexpr std::string_view three_winding_groups =
    "YNyn0yn0 YNyn0y0 YNyn0d1 YNyn0d5 YNyn0d11 YNa0yn0 YNa0y0 YNa0d1 YNa0d5 YNa0d11 YNy0yn0 "
    "YNy0y0 YNy0d1 YNy0d11 YNd1yn0 YNd1y0 YNd1d1 YNd1d11 YNd5yn0 YNd5d5 YNd11yn0 YNd11y0 "
    "YNd11d1 YNd11d11 Yyn0yn0 Yyn0y0 Yyn0d1 Yyn0d11 Yy0yn0 Yy0y0 Yy0d1 Yy0d11 Yd1yn0 Yd1y0 "
    "Yd1d1 Yd11yn0 Yd11y0 Yd11d11 Dd0d0 Dd0yn1 Dd0yn11 Dd0y1 Dd0y11 Dyn1d0 Dyn1yn1 Dyn1y1 "
    "Dyn11d0 Dyn11yn11 Dyn11y11 Dy1d0 Dy1yn1 Dy1y1 Dy11d0 Dy11yn11 Dy11y11 Dyn5yn5";

struct ThreeWindingTransformer {
    static constexpr auto name = "three_winding_transformer";
    static constexpr auto summary =
        "A transformer with three windings, or an autotransformer with a tertiary";

    template <class T>
    struct Keys {
        T from = bus_key("from", "bus of winding 1, which the vector group's capitals describe");
        T to = bus_key("to", "bus of winding 2");
        T tertiary = bus_key("tertiary", "bus of winding 3");
        T r12 = Key{"r12", Kind::resistance, 0, not_negative,
                    "resistance between windings 1 and 2, with the third open"};
        T x12 = Key{"x12", Kind::reactance, absent, positive, "leakage reactance between them",
                    "",    Key::required};
        T r13 = Key{"r13", Kind::resistance, 0, not_negative, "between windings 1 and 3"};
        T x13 = Key{"x13", Kind::reactance, absent, positive, "between windings 1 and 3",
                    "",    Key::required};
        T r23 = Key{"r23", Kind::resistance, 0, not_negative, "between windings 2 and 3"};
        T x23 = Key{"x23", Kind::reactance, absent, positive, "between windings 2 and 3",
                    "",    Key::required};
        T group =
            fixed_key("group", Kind::choice, 0, any_value, "vector group", three_winding_groups);
        T tap1 = Key{"tap1", Kind::number, 1, {0.001, 1000}, "off-nominal ratio at `from`", "pu"};
        T tap2 = Key{"tap2", Kind::number, 1, {0.001, 1000}, "the same at `to`", "pu"};
        T tap3 = Key{"tap3", Kind::number, 1, {0.001, 1000}, "the same at `tertiary`", "pu"};
        T shift2 = Key{"shift2", Kind::angle, 0, any_value, "extra phase lag of winding 2"};
        T shift3 = Key{"shift3", Kind::angle, 0, any_value, "extra phase lag of winding 3"};
        T zero_r12 = Key{"zero.r12", Kind::resistance, absent, not_negative,
                         "zero-sequence `r12`; default `r12`"};
        T zero_x12 = Key{"zero.x12", Kind::reactance, absent, positive, "likewise for `x12`"};
        T zero_r13 = Key{"zero.r13", Kind::resistance, absent, not_negative, "likewise for `r13`"};
        T zero_x13 = Key{"zero.x13", Kind::reactance, absent, positive, "likewise for `x13`"};
        T zero_r23 = Key{"zero.r23", Kind::resistance, absent, not_negative, "likewise for `r23`"};
        T zero_x23 = Key{"zero.x23", Kind::reactance, absent, positive, "likewise for `x23`"};
        EndShuntKeys<T> shunts;
        T star = Key{"star", Kind::bus, absent, any_value,
                     "a bus that shows the equivalent star's centre; connect nothing else to it"};
        T rating = rating_key;
        T closed = closed_key;
        CoreKeys<T> core;
    };

    static WindingPairs pairs(const Keys<double>& k, Sequence sequence) {
        if (sequence == alpha_beta) return {{{k.r12, k.x12}, {k.r23, k.x23}, {k.r13, k.x13}}};
        return {{{given_or(k.zero_r12, k.r12), given_or(k.zero_x12, k.x12)},
                 {given_or(k.zero_r23, k.r23), given_or(k.zero_x23, k.x23)},
                 {given_or(k.zero_r13, k.r13), given_or(k.zero_x13, k.x13)}}};
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        for (const Sequence sequence : {alpha_beta, zero_sequence}) {
            const WindingPairs z = pairs(k, sequence);
            const bool stores = passivity_margin(reactances_of(z)) > 1e-9;
            if (stores && passivity_margin(resistances_of(z)) > -1e-9) continue;
            return Problem{
                "x12",
                fmt::format("no real transformer has these {}{}: the square root of each must be "
                            "less than the sum of those of the other two; check that all three are "
                            "on one rating",
                            sequence == alpha_beta ? "" : "zero-sequence ",
                            stores ? "resistances" : "reactances")};
        }
        return check_core(k.core, chosen_vector_group(three_winding_groups, k.group));
    }

    static Path leg(Wiring& w, int from, int to, const WindingPairs& z, std::size_t winding) {
        const Complex own = star_legs(z)[winding];
        // A leg of no impedance would be a switch. This much changes no result.
        const double least = 1e-7 * z[0].imag();
        Path path = w.impedance(from, to, own.real(), std::max(std::abs(own.imag()), least));
        if (own.imag() < -least) path.l = -path.l;
        return path;
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        const std::vector<Winding> group = chosen_vector_group(three_winding_groups, k.group);
        const std::array ends{w.terminal(k.from, k.closed), w.terminal(k.to, k.closed),
                              w.terminal(k.tertiary, k.closed)};
        const int star = given(k.star) ? static_cast<int>(k.star) : w.node();
        const std::array taps{k.tap1, k.tap2, k.tap3}, shifts{0.0, k.shift2, k.shift3};
        std::array zero_ends = ends;
        zero_ends[0] = wire_core(w, k.core, ends[0], group[0], star);
        for (std::size_t n = 0; n < 3; ++n) {
            Path leakage = leg(w, ends[n], star, pairs(k, alpha_beta), n);
            leakage.ratio = std::polar(1 / taps[n], (30 * group[n].clock + shifts[n]) * degree);
            // A delta lets the zero sequence circulate, and keeps it from its terminals.
            Path zero;
            if (group[n].shape == Winding::delta) {
                zero = leg(w, star, ground, pairs(k, zero_sequence), n);
            } else if (group[n].grounded || zero_ends[n] != ends[n]) {
                zero = leg(w, zero_ends[n], star, pairs(k, zero_sequence), n);
                zero.ratio = 1 / taps[n];
            }
            w.branch(leakage, zero);
        }
        wire_end_shunts(k.shunts, w, ends[0], ends[1], group[0].grounded, group[1].grounded);
    }
};

}  // namespace

ComponentType three_windings_type() {
    ComponentType type = declare_two_port<ThreeWindingTransformer>();
    type.details.push_back({"p_tertiary", "pu", "active power into it at `tertiary`"});
    type.details.push_back({"q_tertiary", "pu", "reactive power into it at `tertiary`"});
    type.details.insert(type.details.end(), core_signals.begin(), core_signals.end());
    return type;
}

}  // namespace gridwave
