#include "components/network/passive.hpp"

namespace gridwave {
namespace {

/// It carries no current until the fault's switch closes at its far end.
struct FaultPath {
    static constexpr auto name = "fault";
    static constexpr auto summary = "The way from a bus to a fault";

    template <class T>
    struct Keys {
        T bus = bus_key("bus", "where the fault is");
        T r = fixed_key("r", Kind::resistance, 0, not_negative, "resistance in each phase");
        T x = fixed_key("x", Kind::reactance, 0, not_negative, "reactance in each phase");
        T x_ground = fixed_key("x_ground", Kind::reactance, 0, not_negative,
                               "reactance from the common point to ground");
        T rating = rating_key;
    };

    static void wire(const Keys<double>& k, Wiring& w) {
        const int near = w.terminal(k.bus, 1);
        if (k.x == 0 && k.x_ground == 0) return;
        const int far = w.node();
        w.branch(w.impedance(near, far, k.r, k.x),
                 w.impedance(near, far, k.r, k.x + 3 * k.x_ground));
    }
};

}  // namespace

const ComponentType& fault_path_type() {
    static const ComponentType type = declare_passive<FaultPath>();
    return type;
}

}  // namespace gridwave
