#include "components/network/end_shunts.hpp"
#include "components/network/line_sections.hpp"
#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Line {
    static constexpr auto name = "line";
    static constexpr auto summary = "A transposed line as one π section with coupled phases";

    template <class T>
    struct Keys {
        T from = bus_key("from", "first bus");
        T to = bus_key("to", "second bus");
        T r = Key{"r", Kind::resistance, 0, any_value, "series resistance"};
        T x = Key{"x", Kind::reactance, 0, any_value, "series reactance; negative for a capacitor"};
        T b = Key{"b", Kind::susceptance, 0, any_value, "total charging susceptance"};
        T r0 = Key{"r0", Kind::resistance, absent, any_value, "zero-sequence `r`; default `r`"};
        T x0 = Key{"x0", Kind::reactance, absent, any_value, "zero-sequence `x`; default `x`"};
        T b0 = Key{"b0", Kind::susceptance, absent, any_value, "zero-sequence `b`; default `b`"};
        T length = Key{"length", Kind::length, absent, positive,
                       "multiplies the values that are per length, as in `x: 0.3 ohm/km`"};
        EndShuntKeys<T> shunts;
        T rating = rating_key;
        T closed = closed_key;
    };

    static std::optional<Problem> check(const Keys<double>& k) { return check_series_impedance(k); }

    static void wire(const Keys<double>& k, Wiring& w) {
        const auto [from_end, to_end] = each_section(
            k, w, [&](const Keys<double>& part, int from, int to) { section(part, w, from, to); });
        wire_end_shunts(k.shunts, w, from_end, to_end);
    }

    static void section(const Keys<double>& k, Wiring& w, int from, int to) {
        w.branch(w.impedance(from, to, k.r, k.x),
                 w.impedance(from, to, given_or(k.r0, k.r), given_or(k.x0, k.x)));
        for (const int end : {from, to}) {
            w.branch(w.susceptance(end, k.b / 2), w.susceptance(end, given_or(k.b0, k.b) / 2));
        }
    }
};

}  // namespace

ComponentType line_type() { return declare_two_port<Line>(); }

}  // namespace gridwave
