#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Shunt {
    static constexpr auto name = "shunt";
    static constexpr auto summary = "A grounded capacitor bank or reactor, with losses in parallel";

    template <class T>
    struct Keys {
        T bus = bus_key("bus", "where it is connected");
        T g = Key{"g", Kind::conductance, 0, not_negative, "conductance"};
        T b = Key{"b", Kind::susceptance, 0, any_value, "susceptance; negative for a reactor"};
        T g0 = Key{"g0", Kind::conductance, absent, not_negative, "zero-sequence `g`; default `g`"};
        T b0 = Key{"b0", Kind::susceptance, absent, any_value,
                   "zero-sequence `b`; default `b`, and 0 for an ungrounded bank"};
        T rating = rating_key;
        T closed = closed_key;
    };

    static void wire(const Keys<double>& k, Wiring& w) {
        const int node = w.terminal(k.bus, k.closed);
        w.branch(w.conductance(node, k.g), w.conductance(node, given_or(k.g0, k.g)));
        w.branch(w.susceptance(node, k.b), w.susceptance(node, given_or(k.b0, k.b)));
    }
};

}  // namespace

ComponentType shunt_type() { return declare_passive<Shunt>(); }

}  // namespace gridwave
