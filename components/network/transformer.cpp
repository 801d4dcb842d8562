#include <ranges>
#include <string>

#include "components/network/passive.hpp"

namespace gridwave {
namespace {

constexpr std::string_view vector_groups =
    "YNyn0 YNy0 Yyn0 Yy0 YNyn6 YNy6 Yyn6 Yy6 Dd0 Dd2 Dd4 Dd6 Dd8 Dd10 "
    "YNd1 YNd5 YNd7 YNd11 Yd1 Yd5 Yd7 Yd11 Dyn1 Dyn5 Dyn7 Dyn11 Dy1 Dy5 Dy7 Dy11";

struct VectorGroup {
    bool from_grounded, from_delta, to_grounded, to_delta;
    int clock;

    static VectorGroup numbered(double choice) {
        std::string_view word = vector_groups;
        for (int k = 0; k < choice; ++k) word.remove_prefix(word.find(' ') + 1);
        word = word.substr(0, word.find(' '));
        const auto has = [&](char letter) { return word.find(letter) != std::string_view::npos; };
        return {has('N'), has('D'), has('n'), has('d'),
                std::stoi(std::string(word.substr(word.find_first_of("0123456789"))))};
    }
};

struct Transformer {
    static constexpr auto name = "transformer";
    static constexpr auto summary =
        "A two-winding transformer with no magnetising branch; `to` lags by the clock number";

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
        T rating = rating_key;
        T closed = closed_key;
    };

    static std::optional<Problem> check(const Keys<double>& k) { return check_series_impedance(k); }

    /// Zero-sequence current enters a grounded star only if the other winding can balance it.
    static Path zero_path(const Keys<double>& k, const VectorGroup& group, Path path) {
        if (group.from_grounded && group.to_grounded) {
            path.ratio = (group.clock == 6 ? -1 : 1) / k.tap;
        } else if (group.from_grounded && group.to_delta) {
            path.to = ground;
            path.r *= square(k.tap);
            path.l *= square(k.tap);
            path.c /= square(k.tap);
        } else if (group.from_delta && group.to_grounded) {
            path.from = std::exchange(path.to, ground);
        } else {
            path = {};
        }
        return path;
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        const VectorGroup group = VectorGroup::numbered(k.group);
        const int from = w.terminal(k.from, k.closed);
        const int to = w.terminal(k.to, k.closed);
        Path leakage = w.impedance(from, to, k.r, k.x);
        leakage.ratio = std::polar(1 / k.tap, -(30 * group.clock + k.shift) * degree);
        const Path zero = w.impedance(from, to, given_or(k.r0, k.r), given_or(k.x0, k.x));
        w.branch(leakage, zero_path(k, group, zero));
    }
};

}  // namespace

ComponentType transformer_type() { return declare_two_port<Transformer>(); }

}  // namespace gridwave
