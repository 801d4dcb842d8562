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

template <class T>
struct CurrentLoop {
    VectorPi<T> pi;
    T drive_limit;  ///< the voltage that drives `i_max` through kp and the filter's resistance
    T voltage_limit;

    static CurrentLoop with(double kp, double ki, double r, double i_max, double voltage_limit) {
        return {VectorPi<double>::with(kp, ki), given_or((kp + r) * i_max, unbounded),
                voltage_limit};
    }

    /// `idle` is the bridge voltage that would leave the inductor's current as it is, and
    /// `holdback` lowers the current limit for the moment.
    Phasor<T> bridge_voltage(const Phasor<T>& i_ref, const Phasor<T>& i, const Phasor<T>& forward,
                             const Phasor<T>& idle, const T& holdback, const CurrentLoopState<T>& x,
                             CurrentLoopState<T>& rate) const {
        const Phasor<T> wanted = pi.kp * (i_ref - i) + x.integral + forward;
        Phasor<T> emf = wanted;
        // A limit on the reference alone would let a fault's current overshoot by 1/kp until the
        // integral caught up. Here L·di/dt = drive − (kp + r)·i, so a bounded drive bounds i.
        if (any(drive_limit < unbounded)) {
            const Phasor<T> drive = wanted - idle + pi.kp * i;
            emf =
                emf + (limit_magnitude(drive, max(drive_limit - pi.kp * holdback, T(0.0))) - drive);
        }
        emf = limit_magnitude(emf, voltage_limit);
        rate.integral = pi.ki * (i_ref - i) + pi.unwind * (emf - wanted);
        return emf;
    }
};

}  // namespace gridwave
