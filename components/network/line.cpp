#include "components/network/end_shunts.hpp"
#include "components/network/line_models.hpp"
#include "components/network/line_sections.hpp"
#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Line {
    static constexpr auto name = "line";
    static constexpr auto summary = "A transposed line, as one π section or with travelling waves";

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
        T model = fixed_key("model", Kind::choice, 0, any_value,
                            "one π section, or travelling waves", "pi distributed");
    };

    static std::optional<Problem> check(const Keys<double>& k) {
        const std::array<std::pair<std::string_view, double>, 6> values{
            {{"r", k.r}, {"x", k.x}, {"b", k.b}, {"r0", k.r0}, {"x0", k.x0}, {"b0", k.b0}}};
        for (const auto& [key, value] : values) {
            if (k.model == 0 || !(value < 0)) continue;
            return Problem{key, "no wave travels on a line whose '" + std::string(key) +
                                    "' is negative; use 'model: pi'"};
        }
        return check_series_impedance(k);
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        const auto [from_end, to_end] = each_section(
            k, w, [&](const Keys<double>& part, int from, int to) { section(part, w, from, to); });
        wire_end_shunts(k.shunts, w, from_end, to_end);
    }

    static void section(const Keys<double>& k, Wiring& w, int from, int to) {
        const LineModes modes{
            {{k.r, k.x, k.b}, {given_or(k.r0, k.r), given_or(k.x0, k.x), given_or(k.b0, k.b)}}};
        (k.model == 0 ? wire_pi_section : wire_distributed_line)(w, from, to, modes);
    }
};

}  // namespace

ComponentType line_type() { return declare_two_port<Line>(); }

}  // namespace gridwave
