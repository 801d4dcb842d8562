#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

// The decoupled dq current loop of the classic inverters.

namespace gridwave {

struct CurrentLoopDefaults {
    double kp, ki;
};

template <class T, const CurrentLoopDefaults& Typical>
struct CurrentLoopKeys {
    T kp =
        Key{"current_loop.kp", Kind::number, Typical.kp, not_negative, "proportional gain", "pu"};
    T ki = Key{"current_loop.ki", Kind::number, Typical.ki, not_negative, "integral gain", "pu/s"};
    T feedforward = Key{"current_loop.feedforward", Kind::number, 0, fraction,
                        "share of the measured voltage that is fed forward"};
};

template <class T>
struct CurrentLoopState {
    Phasor<T> integral{Named{"current_integral_d", "pu", "integral part of the bridge's voltage"},
                       Named{"current_integral_q", "pu", "the same on the q axis"}};
};

/// What the loop is given.
template <class T>
struct CurrentOrder {
    Phasor<T> i_ref;
    Phasor<T> forward;
    Phasor<T> idle;    ///< the bridge voltage that would leave the inductor's current as it is
    T holdback = 0.0;  ///< lowers the current limit for the moment
};

template <class T>
struct BridgeVoltage {
    Phasor<T> emf;
    Phasor<T> unmet;  ///< the part of `i_ref` that the voltage limit puts out of reach
};

template <class T>
struct CurrentLoop {
    VectorPi<T> pi;
    T per_kp;
    T drive_limit;  ///< the voltage that drives `i_max` through kp and the filter's resistance
    T voltage_limit;
    /// A part of kp that the network holds as a resistor. The voltage is then that behind it,
    /// and `voltage_limit` stops only the integral.
    T embedded = 0.0;
    /// 1 if a voltage that the bridge cannot make is turned into leading current.
    T yields = 0.0;

    static CurrentLoop with(double kp, double ki, double r, double i_max, double voltage_limit) {
        constexpr double least_kp = 0.05;
        return {VectorPi<double>::with(kp, ki), 1 / max(kp, least_kp),
                given_or((kp + r) * i_max, unbounded), voltage_limit};
    }

    BridgeVoltage<T> bridge_voltage(const CurrentOrder<T>& order, const Phasor<T>& i,
                                    const CurrentLoopState<T>& x, CurrentLoopState<T>& rate) const {
        return bridge_voltage(order, i, x, rate, [&](const Phasor<T>& drive) {
            return limit_magnitude(drive, max(drive_limit - pi.kp * order.holdback, T(0.0)));
        });
    }

    /// The same with another bound on the drive.
    template <class Bound>
    BridgeVoltage<T> bridge_voltage(const CurrentOrder<T>& order, const Phasor<T>& i,
                                    const CurrentLoopState<T>& x, CurrentLoopState<T>& rate,
                                    const Bound& bounded) const {
        const Phasor<T> wanted = pi.kp * (order.i_ref - i) + x.integral + order.forward;
        Phasor<T> cut{0.0, 0.0};
        // A limit on the reference alone would let a fault's current overshoot by 1/kp until the
        // integral caught up. Here L·di/dt = drive − (kp + r)·i, so a bounded drive bounds i.
        if (any(drive_limit < unbounded)) {
            const Phasor<T> drive = wanted - order.idle + pi.kp * i;
            cut = drive - bounded(drive);
        }
        const Phasor<T> asked = wanted - cut + embedded * i;
        BridgeVoltage<T> made{asked, {0.0, 0.0}};
        if (any(norm(asked) > square(voltage_limit))) {
            const Phasor<T> excess = asked - limit_magnitude(asked, voltage_limit);
            made = {limit_magnitude(asked + yields * times_j(excess), voltage_limit),
                    per_kp * excess};
        }
        rate.integral = pi.ki * (order.i_ref - i) - pi.unwind * (cut + (asked - made.emf));
        return {select(embedded > 0.0, asked, made.emf), made.unmet};
    }
};

}  // namespace gridwave
