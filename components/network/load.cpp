#include <fmt/format.h>

#include <algorithm>

#include "components/consumer.hpp"
#include "components/network/load_shares.hpp"

namespace gridwave {
namespace {

struct Load {
    static constexpr auto name = "load";
    static constexpr auto summary =
        "An RLC impedance, with optional shares of constant power and current";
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
        ShareKeys<T> shares;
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
        return k.shares.stated != 0 ? check_with_shares(k) : std::nullopt;
    }

    static std::optional<Problem> check_with_shares(const Keys<double>& k) {
        if (by_elements(k) || k.qc > 0) {
            return Problem{"shares",
                           "'shares' are parts of 'p' and 'q'; remove 'r', 'x', 'b' and 'qc'"};
        }
        const Complex power = dispatched(k) ? dispatch(k) : Complex{k.p, k.q};
        const double in_series = k.circuit == series ? power.real() : 0;
        if (in_series < -power.imag() * least_p_over_capacitive_q) {
            return Problem{
                "shares",
                "with 'shares', a capacitive load needs 'circuit: series' and a 'p' of at "
                "least 8 % of -q; put the rest of its capacitor in a shunt"};
        }
        return check_shares(k.shares);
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

    static std::array<Path, 3> paths(const Keys<double>& k, const Wiring& w, int node, int middle) {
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

    static void wire_shares(const Keys<double>& k, Wiring& w, int node);
    static void fit_shares(Keys<double>& k, Complex power, double voltage, double speed);

    static void wire(Keys<double> k, Wiring& w) {
        const int node = w.terminal(k.bus, k.closed);
        if (dispatched(k)) {
            w.demand(node, dispatch(k));
            k.p = k.q = 0;
        }
        if (k.shares.stated != 0) return wire_shares(k, w, node);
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
        if (k.shares.stated != 0 && voltage > 0) fit_shares(k, dispatch(k), voltage, speed);
        k.dispatch_p = k.dispatch_q = absent;
        std::memcpy(values.data(), &k, sizeof k);
    }
};

/// The unit at the star point of a load with shares.
struct SharesUnit : Consumer {
    template <class T>
    struct Constants : Load::Keys<T> {
        Nominal<T> nominal;
        T step_over_rc;  ///< 0 unless it is capacitive
        ShareLaw<T> law;
    };
    template <class T>
    using States = ShareStates<T>;
    template <class T>
    struct Signals {
        T admittance = Named{"admittance", "1", "as a multiple of that at 1 pu"};
    };

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        rate = k.law.measure(m.u, k.nominal.per_omega, x);
        const Phasor<T> opposed = k.law.opposed(k.shares, x.voltage, x.frequency);
        out.admittance = k.law.largest * (1.0 - opposed.re);
        return opposed * m.u;
    }

    /// The power of its impedance at 1 pu voltage, at a frequency in pu.
    static Complex impedance_power(const Load::Keys<double>& k, double speed) {
        const double per_reactance = k.q > 0 ? 1 / speed : speed;
        if (k.circuit == Load::parallel || k.q == 0) return {k.p, k.q * per_reactance};
        return (square(k.p) + square(k.q)) / Complex{k.p, -k.q / per_reactance};
    }

    static void derive(Constants<double>& k) {
        constexpr double nudge = 1e-4;
        const Complex power{k.p, k.q};
        const Complex slope =
            (impedance_power(k, 1 + nudge) - impedance_power(k, 1 - nudge)) / (2 * nudge);
        k.law = ShareLaw<double>::with(k.shares, power == 0.0 ? 0 : conj(slope / power),
                                       k.step_over_rc);
    }

    static Complex draws(const Constants<double>& k, double voltage, double slip) {
        const double deviation = slip * k.nominal.per_omega;
        const Complex opposed = to_complex(k.law.opposed(k.shares, voltage, deviation));
        return square(voltage) * k.law.largest * conj(1.0 - opposed) *
               impedance_power(k, 1 + deviation);
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        x = settled_shares(t.u, t.slip, k.nominal.per_omega);
        return {to_complex(k.law.opposed(k.shares, x.voltage, x.frequency)) * t.u, t.u, t.i};
    }

    static std::string departure(const Constants<double>& k, const States<double>& x) {
        constexpr double tolerated = 0.01;
        if (k.p == 0 && k.q == 0) return {};
        ShareKeys<double> unlimited = k.shares;
        unlimited.v_min = 0;
        const auto [held, rest] = k.law.admittances(unlimited, x.voltage);
        const double share =
            k.law.largest * (1 - k.law.opposed(k.shares, x.voltage, 0).re) / (held + rest);
        if (!(std::abs(share - 1) > tolerated)) return {};
        return fmt::format(
            "at {:.3g} pu it is an impedance, and draws {:.0f} % of what its 'shares' would give",
            x.voltage, 100 * share);
    }

    static void rest(const Constants<double>& /*k*/, Complex sensed, States<double>& x) {
        x = {arg(sensed), 1, 0};
    }

    static Constants<double> with(const Load::Keys<double>& keys, double omega, double step = 0) {
        Constants<double> k{
            keys, {omega, 1 / omega}, keys.q < 0 ? -keys.q * omega * step / keys.p : 0};
        derive(k);
        return k;
    }
};

void Load::wire_shares(const Keys<double>& k, Wiring& w, int node) {
    const auto constants = SharesUnit::with(k, w.omega(), w.step());
    if (constants.step_over_rc * least_capacitive_steps > 1) {
        w.refuse(
            "at this step its 'shares' would make so capacitive a load unstable; shorten the "
            "step, or put its capacitor in a shunt");
    }
    Keys<double> largest = k;
    largest.p *= constants.law.largest;
    largest.q *= constants.law.largest;
    const int star_point = w.node();
    auto varied = paths(largest, w, node, ground), nominal = paths(k, w, node, ground);
    for (std::size_t n = 0; n < varied.size(); ++n) {
        if (varied[n].present()) varied[n].to = nominal[n].to = star_point;
        w.branch(varied[n], k.connection == star ? nominal[n] : Path{});
    }
    add_consumer<SharesUnit>(constants, {.terminal = node, .driven = star_point}, w);
}

/// Finds the `p` and `q` with which it draws `power`.
void Load::fit_shares(Keys<double>& k, Complex power, double voltage, double speed) {
    for (int round = 0; round < 8; ++round) {
        const Complex drawn = SharesUnit::draws(SharesUnit::with(k, 1), voltage, speed - 1);
        if (k.p != 0) k.p *= std::abs(power.real() / drawn.real());
        if (k.q != 0) k.q *= std::abs(power.imag() / drawn.imag());
    }
}

}  // namespace

ComponentType load_type() {
    ComponentType type = declare_passive<Load>();
    type.adopt = Load::adopt;
    return type;
}

}  // namespace gridwave
