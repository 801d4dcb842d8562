#include <algorithm>

#include "components/network/passive.hpp"

namespace gridwave {
namespace {

struct Load {
    static constexpr auto name = "load";
    static constexpr auto summary = "A constant RLC impedance, given by its power or its elements";
    static constexpr double series = 0, parallel = 1;  // circuit
    static constexpr double star = 0;                  // connection

    template <class T>
    struct Keys {
        T bus = bus_key("bus", "where it is connected");
        T p = Key{"p", Kind::active_power, 0, not_negative, "active power at 1 pu voltage"};
        T q = Key{"q", Kind::reactive_power, 0, any_value,
                  "net reactive power at 1 pu voltage; negative for a capacitive load"};
        T qc = Key{"qc", Kind::reactive_power, 0, not_negative,
                   "reactive power of an added capacitor; the inductor then draws `q + qc`"};
        T r = Key{"r", Kind::resistance, absent, positive, "resistance, instead of `p` and `q`"};
        T x = Key{"x", Kind::reactance, absent, positive,
                  "inductive reactance, instead of `p` and `q`"};
        T b = Key{"b", Kind::susceptance, absent, positive,
                  "capacitive susceptance, instead of `p` and `q`"};
        T circuit = fixed_key("circuit", Kind::choice, series, any_value,
                              "how the elements are joined", "series parallel");
        T connection =
            fixed_key("connection", Kind::choice, star, any_value,
                      "grounded star, delta or ungrounded star; values are those of a star",
                      "star delta ungrounded");
        T dispatch_p = fixed_key("dispatch.p", Kind::active_power, absent, not_negative,
                                 "active power at the solved voltage, which sets `p`");
        T dispatch_q = fixed_key("dispatch.q", Kind::reactive_power, absent, any_value,
                                 "reactive power at the solved voltage, which sets `q`");
        T rating = rating_key;
        T closed = closed_key;
    };

    static bool by_elements(const Keys<double>& k) {
        return given(k.r) || given(k.x) || given(k.b);
    }
    static bool dispatched(const Keys<double>& k) {
        return given(k.dispatch_p) || given(k.dispatch_q);
    }
    static Complex dispatch(const Keys<double>& k) {
        return {given_or(k.dispatch_p, 0), given_or(k.dispatch_q, 0)};
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        const bool by_power = k.p != 0 || k.q != 0 || k.qc != 0;
        if (by_elements(k) && (by_power || dispatched(k))) {
            return Problem{"r", "give either its power or its elements 'r', 'x' and 'b', not both"};
        }
        if (k.qc > 0 && dispatched(k)) return Problem{"qc", "'qc' does not go with 'dispatch'"};
        if (k.qc > 0 && k.q + k.qc < 0) {
            return Problem{"qc", "'qc' must be at least -q, since the inductor takes q + qc"};
        }
        if (k.circuit == series && k.qc > 0 && k.p == 0 && k.q == 0) {
            return Problem{"qc", "a series circuit with only 'qc' draws nothing; give 'p' or 'q'"};
        }
        return std::nullopt;
    }

    /// In series these are ohmic values, and in parallel their inverses. Zero is no element.
    struct Elements {
        double resistor, inductor, capacitor;
    };

    static Elements elements(const Keys<double>& k) {
        if (by_elements(k)) {
            if (k.circuit == series)
                return {given_or(k.r, 0), given_or(k.x, 0), given_or(1 / k.b, 0)};
            return {given_or(1 / k.r, 0), given_or(1 / k.x, 0), given_or(k.b, 0)};
        }
        const double capacitive = std::max(k.qc, -k.q);
        const double squared = square(k.p) + square(k.q);
        const double scale = k.circuit == series && squared > 0 ? 1 / squared : 1;
        return {k.p * scale, (k.q + capacitive) * scale, capacitive * scale};
    }

    static std::array<Path, 3> paths(const Keys<double>& k, Wiring& w, int node, int middle) {
        const auto [resistor, inductor, capacitor] = elements(k);
        if (k.circuit == parallel) {
            return {w.conductance(node, resistor), w.susceptance(node, -inductor),
                    w.susceptance(node, capacitor)};
        }
        if (inductor > 0 && capacitor > 0) {
            return {w.impedance(node, middle, resistor, inductor),
                    w.impedance(middle, ground, 0, -capacitor)};
        }
        if (resistor == 0 && inductor == capacitor) return {};
        return {w.impedance(node, ground, resistor, inductor - capacitor)};
    }

    static void wire(Keys<double> k, Wiring& w) {
        const int node = w.terminal(k.bus, k.closed);
        if (dispatched(k)) {
            w.demand(node, dispatch(k));
            k.p = k.q = 0;
        }
        for (const Path& path : paths(k, w, node, w.node())) {
            w.branch(path, k.connection == star ? path : Path{});
        }
    }

    static void adopt(std::span<double> values, double voltage, double speed) {
        auto k = named<Keys<double>>(values);
        // A load that is dead or open at the start draws its dispatch at 1 pu.
        Complex power = dispatch(k) / (voltage > 0 ? square(voltage) : 1);
        // `q` is stated at the base frequency, and the island may run at another.
        const double to_base = power.imag() > 0 ? speed : 1 / speed;
        if (k.circuit == parallel) {
            power.imag(power.imag() * to_base);
        } else if (speed != 1 && power != 0.0) {
            const Complex z = 1.0 / conj(power);
            power = 1.0 / Complex{z.real(), -z.imag() / to_base};
        }
        k.p = power.real();
        k.q = power.imag();
        k.dispatch_p = k.dispatch_q = absent;
        std::memcpy(values.data(), &k, sizeof k);
    }
};

}  // namespace

ComponentType load_type() {
    ComponentType type = declare_passive<Load>();
    type.adopt = Load::adopt;
    return type;
}

}  // namespace gridwave
