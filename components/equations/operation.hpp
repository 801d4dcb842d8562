#pragma once

#include <cmath>
#include <cstdint>

#include "engine/phasor.hpp"
#include "engine/traced.hpp"

// The arithmetic into which users' equations are broken down.

namespace gridwave::equations {

/// `min` and `max` would turn a value that is not a number into a limit, and so hide the mistake.
template <class T>
T least_of(const T& a, const T& b) {
    return select(a < b, a, select(a > b, b, 0.5 * a + 0.5 * b));
}

template <class T>
T greatest_of(const T& a, const T& b) {
    return select(a > b, a, select(a < b, b, 0.5 * a + 0.5 * b));
}

/// c if a > b, and else d. A comparison with what is not a number would hide it too.
template <class T>
T chosen_by(const T& a, const T& b, const T& c, const T& d) {
    // These gates pass such a value on, and make an infinite one finite.
    const T bounded = min(T(1.0), max(T(0.0), a) + max(T(0.0), b));
    return select(a > b, c, d - 0.0 * bounded);
}

// Each has the number of its operands, and its value in terms of them. Those from `multiply_add` on
// only occur in a tape, where each saves the dispatch of one or two others.
// clang-format off
#define GRIDWAVE_OPERATIONS(EACH)                                                         \
    EACH(add, 2, a + b)                                                                   \
    EACH(subtract, 2, a - b)                                                              \
    EACH(multiply, 2, a * b)                                                              \
    EACH(divide, 2, a / b)                                                                \
    EACH(negate, 1, -a)                                                                   \
    EACH(least, 2, least_of(a, b))                                                        \
    EACH(greatest, 2, greatest_of(a, b))                                                  \
    EACH(root, 1, sqrt(a))                                                                \
    EACH(choose, 4, chosen_by(a, b, c, d))                                                \
    EACH(cosine, 1, cis(a).re)                                                            \
    EACH(sine, 1, cis(a).im)                                                              \
    EACH(angle, 2, each_lane([](double y, double x) { return std::atan2(y, x); }, a, b))  \
    EACH(power, 2, each_lane([](double x, double y) { return std::pow(x, y); }, a, b))    \
    EACH(exponential, 1, each_lane([](double x, double) { return std::exp(x); }, a, a))   \
    EACH(logarithm, 1, each_lane([](double x, double) { return std::log(x); }, a, a))     \
    EACH(tanh, 1, each_lane([](double x, double) { return std::tanh(x); }, a, a))         \
    EACH(floor, 1, each_lane([](double x, double) { return std::floor(x); }, a, a))       \
    EACH(multiply_add, 3, a * b + c)                                                      \
    EACH(multiply_subtract, 3, a * b - c)                                                 \
    EACH(subtract_product, 3, c - a * b)                                                  \
    EACH(add_products, 4, a * b + c * d)                                                  \
    EACH(subtract_products, 4, a * b - c * d)                                             \
    EACH(scale_difference, 3, (a - b) * c)                                                \
    EACH(clamp, 3, least_of(greatest_of(a, b), c))                                        \
    EACH(copy, 1, a)

enum class Op : std::uint8_t {
#define GRIDWAVE_NAME(name, operands, value) name,
    GRIDWAVE_OPERATIONS(GRIDWAVE_NAME)
#undef GRIDWAVE_NAME
    cosine_and_sine,  ///< in a tape: the sine goes to the row of its second operand
    literal,
    constant,  ///< one of the block's constants that only an event changes
    input,     ///< one that may change at any step
    state,
    // A Linker removes these.
    name,        ///< stands for its operand, which may be defined later
    breakable,   ///< its first operand, or its second if the first would close a loop
    by_purpose,  ///< one operand for each Purpose
};
// clang-format on

template <class Function>
double each_lane(Function function, double a, double b) {
    return function(a, b);
}

template <class Function>
Traced each_lane(Function function, Traced a, Traced b) {
    return Traced::from(function(a.value, b.value), a, b);
}

/// Spare lanes repeat their neighbour, so a lone block pays for one call.
template <class Function, int N>
Lanes<N> each_lane(Function function, const Lanes<N>& a, const Lanes<N>& b) {
    const auto same = [](double x, double y) {
        return x == y && std::signbit(x) == std::signbit(y);
    };
    Lanes<N> result = a;
    for (int k = 0; k < N; ++k) {
        const bool repeats = k > 0 && same(a.v[k], a.v[k - 1]) && same(b.v[k], b.v[k - 1]);
        result.v[k] = repeats ? result.v[k - 1] : function(a.v[k], b.v[k]);
    }
    return result;
}

constexpr int operand_count(Op op) {
#define GRIDWAVE_COUNT(name, operands, value) \
    if (op == Op::name) return operands;
    GRIDWAVE_OPERATIONS(GRIDWAVE_COUNT)
#undef GRIDWAVE_COUNT
    if (op == Op::name || op == Op::cosine_and_sine) return 1;
    return op == Op::breakable ? 2 : op == Op::by_purpose ? 4 : 0;
}

constexpr bool is_arithmetic(Op op) { return op <= Op::copy; }

inline double calculate(Op op, double a, double b, double c, double d) {
#define GRIDWAVE_CALCULATE(name, operands, value) \
    if (op == Op::name) return value;
    GRIDWAVE_OPERATIONS(GRIDWAVE_CALCULATE)
#undef GRIDWAVE_CALCULATE
    return a;
}

}  // namespace gridwave::equations
