#pragma once

#include "components/control/blocks.hpp"
#include "components/declare.hpp"

namespace gridwave {

/// The decoupled dq current loop of the classic inverters.
template <class T>
struct CurrentLoopKeys {
    T kp = Key{"current_loop.kp", Kind::number, 1.27, not_negative, "proportional gain", "pu"};
    T ki = Key{"current_loop.ki", Kind::number, 14.3, not_negative, "integral gain", "pu/s"};
    T feedforward = Key{"current_loop.feedforward", Kind::number, 0, fraction,
                        "share of the measured voltage that is fed forward"};
};

template <class T>
struct CurrentLoopState {
    Phasor<T> integral{Named{"current_integral_d", "pu", "integral part of the bridge's voltage"},
                       Named{"current_integral_q", "pu", "the same on the q axis"}};
};

}  // namespace gridwave
