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
        T rating = rating_key;
        T closed = closed_key;
    };

    static void wire(const Keys<double>& k, Wiring& w) {
        const int node = w.terminal(k.bus, k.closed);
        for (const Path& path : {w.conductance(node, k.g), w.susceptance(node, k.b)}) {
            w.branch(path, path);
        }
    }
};

}  // namespace

ComponentType shunt_type() { return declare_passive<Shunt>(); }

}  // namespace gridwave
