#include <fmt/format.h>

#include "components/consumer.hpp"
#include "components/control/blocks.hpp"
#include "components/control/power_law.hpp"

// The single-cage machine with its stator's transients (Krause, Analysis of Electric Machinery), as
// a voltage behind the transient reactance. The frame turns at the base frequency.

namespace gridwave {
namespace {

struct InductionMotor : Consumer {
    static constexpr auto name = "induction_motor";
    static constexpr auto summary = "A single-cage induction motor with its mechanical load";

    template <class T>
    struct Keys {
        T bus = bus_key("bus", "where it is connected");
        T rating = rating_key;
        T closed = closed_key;
        T rs = Key{"rs", Kind::resistance, 0.02, not_negative, "stator resistance"};
        T xs = Key{"xs", Kind::reactance, 0.1, not_negative, "stator leakage reactance"};
        T xm = Key{"xm", Kind::reactance, 3, positive, "magnetising reactance"};
        T rr = Key{"rr", Kind::resistance, 0.02, positive, "rotor resistance"};
        T xr = Key{"xr", Kind::reactance, 0.1, not_negative, "rotor leakage reactance"};
        T inertia =
            Key{"inertia", Kind::time, 0.5, positive, "inertia constant H, with its load's"};
        T load_torque =
            wirable(Key{"load.torque", Kind::number, 0, any_value,
                        "load's torque at synchronous speed; negative drives it", "pu"});
        T load_exponent = Key{"load.exponent",
                              Kind::number,
                              2,
                              {0, 10},
                              "the load's torque is `torque`·speed^`exponent`"};
        NeutralKeys<T> neutral;
    };

    template <class T>
    struct Constants : Keys<T> {
        Nominal<T> nominal;
        T coupling;  ///< xm/(xm + xr)
        T decay;     ///< of the rotor's flux on open circuit, per radian
        T per_two_h;
    };

    template <class T>
    struct States {
        T theta = Named{"theta", "rad", "angle of its frame, which stays 0"};
        T speed = Named{"speed", "1",
                        "rotor's speed, in pu of the synchronous speed at the base frequency"};
        T psi_d =
            Named{"psi_d", "1", "rotor's flux, in the base frequency's frame", StateRole::vector_d};
        T psi_q = Named{"psi_q", "1", "its other part", StateRole::vector_q};
    };

    template <class T>
    struct Signals {
        T speed = Named{"speed", "1", "rotor's speed; 1 is synchronous at the base frequency"};
        T torque = Named{"torque", "1", "electrical torque; 1 gives its rating at a speed of 1"};
        T load_torque = Named{"load_torque", "1", "torque of its load"};
    };

    template <class T>
    static T demanded_torque(const Constants<T>& k, const T& speed) {
        return k.load_torque * power_law(max(speed, -speed), k.load_exponent);
    }

    template <class T>
    static Phasor<T> equations(const Constants<T>& k, const States<T>& x, const Measured<T>& m,
                               States<T>& rate, Signals<T>& out) {
        const Phasor<T> i = m.i * T(-1.0), psi{x.psi_d, x.psi_q};
        const Phasor<T> unfed = Phasor<T>{-k.decay, x.speed} * psi;
        const Phasor<T> change = unfed + k.rr * k.coupling * i - times_j(psi);
        const T torque = k.coupling * (conj(psi) * i).im;

        // The load opposes the motion as friction does, so it holds a stalled rotor at rest.
        const T demanded = demanded_torque(k, x.speed);
        const T holding = torque + 2.0 * k.inertia * limit_approach * x.speed;
        const T load = select(demanded > 0.0, clamp(holding, -demanded, demanded), demanded);

        rate = {T(0.0), (torque - load) * k.per_two_h, k.nominal.omega * change.re,
                k.nominal.omega * change.im};
        out = {x.speed, torque, load};
        return k.coupling * unfed;
    }

    static void derive(Constants<double>& k) {
        k.coupling = k.xm / (k.xm + k.xr);
        k.decay = k.rr / (k.xm + k.xr);
        k.per_two_h = 1 / (2 * k.inertia);
    }

    /// What the network sees, at a frequency in pu.
    static Complex transient_impedance(const Constants<double>& k, double frequency) {
        return {k.rs + k.rr * square(k.coupling), frequency * (k.xs + k.xr * k.coupling)};
    }

    static std::optional<Problem> check(const Keys<double>& k) {
        if (k.xs == 0 && k.xr == 0) {
            return Problem{"xs", "a motor cannot be without leakage; give 'xs' or 'xr' a value"};
        }
        if (std::max(k.xs, k.xr) < k.xm) return std::nullopt;
        return Problem{k.xs < k.xm ? "xr" : "xs",
                       "'xs' and 'xr' are leakages, and must be less than 'xm'; subtract 'xm' from "
                       "a winding's whole reactance"};
    }

    static void wire(Constants<double>& k, Wiring& w) {
        k.nominal = {w.omega(), 1 / w.omega()};
        derive(k);
        w.rate(k.rating);
        Unit unit{.terminal = w.terminal(k.bus, k.closed), .driven = w.node()};
        const Complex z = transient_impedance(k, 1);
        unit.branch = w.branch(w.impedance(unit.driven, unit.terminal, z.real(), z.imag()),
                               neutral_path(k.neutral, w, unit.driven, unit.terminal, k.rs, k.xs));
        add_consumer<InductionMotor>(k, std::move(unit), w);
    }

    /// The equivalent circuit at a voltage and a frequency (pu).
    struct Supplied {
        const Constants<double>& k;
        double voltage, frequency;

        Supplied(const Constants<double>& constants, double magnitude, double slip)
            : k(constants), voltage(magnitude), frequency(1 + slip * k.nominal.per_omega) {}

        [[nodiscard]] Complex flux_per_current(double speed) const {
            return k.rr * k.coupling / Complex{k.decay, frequency - speed};
        }
        [[nodiscard]] Complex current(double speed) const {
            return voltage / (transient_impedance(k, frequency) +
                              k.coupling * Complex{-k.decay, speed} * flux_per_current(speed));
        }
        [[nodiscard]] double torque(double speed) const {
            return -k.coupling * flux_per_current(speed).imag() * norm(current(speed));
        }
        /// The speed of the largest torque on its load's side of synchronism, or standstill.
        [[nodiscard]] double breakdown_speed() const {
            const Complex stator{k.rs, frequency * k.xs}, magnetising{0, frequency * k.xm};
            const Complex behind = stator * magnetising / (stator + magnetising);
            const double slip = frequency * k.rr / abs(behind + Complex{0, frequency * k.xr});
            return k.load_torque < 0 ? frequency + slip : max(frequency - slip, 0.0);
        }
        /// Where it carries its load, or else the speed of breakdown.
        [[nodiscard]] double running_speed() const {
            double idle = frequency, loaded = breakdown_speed();
            for (int round = 0; round < 60; ++round) {
                const double middle = (idle + loaded) / 2;
                const bool enough =
                    std::abs(torque(middle)) >= std::abs(demanded_torque(k, middle));
                (enough ? loaded : idle) = middle;
            }
            return loaded;
        }
    };

    static Complex draws(const Constants<double>& k, double voltage, double slip) {
        const Supplied motor(k, voltage, slip);
        return voltage * conj(motor.current(motor.running_speed()));
    }

    static Interior settle(Constants<double>& k, const Terminal& t, States<double>& x) {
        if (t.u == 0.0) return {};
        const Supplied motor(k, abs(t.u), t.slip);
        const double speed = motor.running_speed();
        const Complex i = motor.current(speed) * t.u / abs(t.u);
        const Complex psi = motor.flux_per_current(speed) * i;
        x = {0, speed, psi.real(), psi.imag()};
        return {t.u - transient_impedance(k, motor.frequency) * i, t.u, -i};
    }

    static std::string objection(const Constants<double>& k, const States<double>& x,
                                 double voltage, double slip) {
        const Supplied motor(k, voltage, slip);
        const double limit = motor.breakdown_speed();
        if (std::abs(x.speed - motor.frequency) < 0.999 * std::abs(limit - motor.frequency))
            return {};
        return fmt::format(
            "it would {}, since its load takes {:.3g} pu of torque and it has at most {:.3g} at "
            "the {:.3g} pu that its bus would have; lower 'load.torque', or check its 'rating', "
            "its "
            "impedances and its supply",
            k.load_torque < 0 ? "run away" : "stall", std::abs(demanded_torque(k, limit)),
            std::abs(motor.torque(limit)), voltage);
    }
};

}  // namespace

ComponentType induction_motor_type() {
    ComponentType type = declare_component<InductionMotor>();
    list_passive_quantities(type);
    const auto own = rows_of<Quantity, InductionMotor::Signals>();
    const auto states = rows_of<Quantity, InductionMotor::States>();
    type.signals.insert(type.signals.end(), own.begin(), own.begin() + 2);
    type.details.insert(type.details.end(), own.begin() + 2, own.end());
    type.details.insert(type.details.end(), states.end() - 2, states.end());
    type.wire = [](std::span<const double> values, Wiring& wiring) {
        auto k = named<InductionMotor::Constants<double>>(values);
        InductionMotor::wire(k, wiring);
    };
    return type;
}

}  // namespace gridwave
