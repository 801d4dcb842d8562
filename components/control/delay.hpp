#pragma once

#include <algorithm>
#include <cmath>
#include <deque>

#include "components/control/blocks.hpp"

// A transport delay, e^(−sT): a line of past values in a run, and two states in the analyses.

namespace gridwave {

class DelayLine {
public:
    /// Takes the value of an accepted step, and forgets what a delay of `steps` does not need.
    void push(double value, double steps) {
        past_.push_front(value);
        past_.resize(std::min(past_.size(), static_cast<std::size_t>(steps) + 2));
    }

    /// The value `steps` before the latest, interpolated. The oldest stands for all before it.
    [[nodiscard]] double before(double steps) const {
        const auto whole = static_cast<std::size_t>(steps);
        const auto at = [&](std::size_t age) { return past_[std::min(age, past_.size() - 1)]; };
        return at(whole) + (steps - static_cast<double>(whole)) * (at(whole + 1) - at(whole));
    }

private:
    std::deque<double> past_;
};

/// Padé's (1 − sT/3)/(1 + 2sT/3 + s²T²/6), which like the delay passes nothing at once. `corner` is
/// 1/T, or 0 for no delay. It is within 1.5 % of the delay up to ωT = 1.
template <class T>
T pade_delay(const T& input, const T& corner, const SecondOrderStates<T>& x,
             SecondOrderStates<T>& rate) {
    constexpr double root_six = std::numbers::sqrt2 * std::numbers::sqrt3;
    const SecondOrder<T> parts = second_order(input, root_six * corner, T(root_six / 3), x, rate);
    return select(corner > 0.0, parts.low - 0.5 * parts.band, input);
}

}  // namespace gridwave
