#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Arrester {
    static constexpr auto name = "arrester";
    static constexpr auto summary =
        "Metal-oxide surge arresters: each phase draws current·(v/voltage)^exponent";

    template <class T>
    struct Keys {
        T bus = bus_key("bus", "where it is connected");
        T to = Key{"to", Kind::bus, absent, any_value,
                   "its other end, as across a series capacitor; default ground"};
        T voltage = Key{"voltage",
                        Kind::dc_voltage,
                        absent,
                        positive,
                        "instantaneous voltage across it at `current`; 1 pu is the phase peak",
                        "",
                        Key::required};
        T current = fixed_key("current", Kind::peak_current, 1, any_value,
                              "instantaneous current at `voltage`; 1 pu is the rated peak");
        T exponent =
            fixed_key("exponent", Kind::number, 25, {-unbounded, 1000}, "steepness of its curve");
        T rating = rating_key;
        T closed = closed_key;
    };

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.current <= 0) {
            return Problem{"current", "its curve falls or is flat; give 'current' a value above 0"};
        }
        if (k.exponent < 1) {
            return Problem{
                "exponent",
                "its curve falls or flattens; give 'exponent' a value of at least 1, such as 25"};
        }
        return std::nullopt;
    }

    static void wire(const Keys<double>& k, Wiring& w) {
        // It is linear, and all but open, while the formula gives less than some milliamperes.
        constexpr double least_current = 5e-5, leakage = 1e-7;
        const double size = std::min(k.current, 1.0), rating = w.footprint().rating;
        const int to = given(k.to) ? static_cast<int>(k.to) : ground;
        const Path path = w.impedance(w.terminal(k.bus, k.closed), to, 1 / (leakage * size), 0);
        // An analysis has only the αβ plane, where the leakage would add a mode too stiff to find.
        w.element({.branch = w.branch(w.step() > 0 ? path : Path{}, path),
                   .curve = KneeCurve::power(k.voltage, k.current * rating, k.exponent,
                                             least_current * size * rating)});
    }
};

}  // namespace

ComponentType arrester_type() {
    ComponentType type = declare_passive<Arrester>();
    type.parameters[type.find("voltage")].fixed = true;
    type.signals.push_back({"energy", "pu·s", "what its three phases have absorbed"});
    type.details.push_back({"energy_a", "pu·s", "what phase a has absorbed"});
    type.details.push_back({"energy_b", "pu·s", "what phase b has absorbed"});
    type.details.push_back({"energy_c", "pu·s", "what phase c has absorbed"});
    return type;
}

}  // namespace gridwave
