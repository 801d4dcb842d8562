// The operators and functions of the language that have no state.

#include "components/control/frames.hpp"
#include "components/control/logic.hpp"
#include "components/control/pll.hpp"
#include "networks/equations/call.hpp"

namespace gridwave::equations {
namespace {

using Z = Phasor<Symbol>;

/// `z` as a real value, unless an argument is a phasor.
Value typed(const Call& c, const Z& z) {
    for (int k = 0; k < c.count(); ++k) {
        if (c.value(k).is_phasor) return z;
    }
    return z.re;
}

Symbol truth(const Exceeds& condition) { return select(condition, 1.0, 0.0); }
Symbol falsity(const Exceeds& condition) { return select(condition, 0.0, 1.0); }
Symbol size_of(Symbol x) { return max(x, -x); }
Symbol angle_of(const Z& z) { return Symbol::of(Op::angle, z.im, z.re); }
Symbol floor_of(Symbol x) { return Symbol::of(Op::floor, x); }
Symbol other_leg(Symbol x) { return sqrt((1.0 - x) * (1.0 + x)); }

Z quotient(const Z& a, const Value& b) {
    if (!b.is_phasor) return {a.re / b.z.re, a.im / b.z.re};
    return quotient(a * conj(b.z), norm(b.z));
}

Value raised(Call& c) {
    constexpr double most_factors = 16;
    const Value& base = c.value(0);
    const std::optional<double> exponent = c.number(1);
    if (exponent && std::abs(*exponent) <= most_factors && *exponent == std::floor(*exponent)) {
        Z product{1.0, 0.0};
        for (int k = 0; k < std::abs(*exponent); ++k) product = product * base.z;
        return typed(c, *exponent < 0 ? quotient({1.0, 0.0}, typed(c, product)) : product);
    }
    return exponent == 0.5 ? sqrt(c.real(0)) : Symbol::of(Op::power, c.real(0), c.real(1));
}

Value exponential(Call& c) {
    const Z z = c.value(0).z;
    return typed(c, Symbol::of(Op::exponential, z.re) * cis(z.im));
}

template <Op Gate>
Value gate(Call& c) {
    Symbol passed = c.real(0);
    for (int k = 1; k < c.count(); ++k) passed = Symbol::of(Gate, passed, c.real(k));
    return passed;
}

Value chosen(Call& c) { return typed(c, select(holds(c.real(0)), c.value(1).z, c.value(2).z)); }

Value clamped(Call& c) {
    const auto [low, high] = c.limits(1);
    return clamp(c.real(0), low, high);
}

Value outside_deadband(Call& c) {
    const auto [low, high] = c.count() == 2 ? c.either_way(1, "width") : c.limits(1);
    return deadband(c.real(0), low, high);
}

Value shortened_to_limit(Call& c) {
    const Symbol limit = c.real(1);
    c.forbid(1, limit < 0.0, "must not be negative");
    return c.value(0).is_phasor ? Value(limit_magnitude(c.value(0).z, limit))
                                : Value(clamp(c.real(0), -limit, limit));
}

Value looked_up(Call& c) {
    if (c.count() % 2 == 0)
        c.refuse("needs an x and a y for each point, as in table(u, (0, 1), (2, 3))");
    std::vector<TablePoint<Symbol>> points;
    for (int k = 1; k < c.count(); k += 2) {
        const Symbol x = c.constant(k);
        if (k > 1) c.forbid(k, falsity(x > points.back().x) > 0.5, "must be above the x before it");
        points.push_back({x, c.real(k + 1)});
    }
    return table<Symbol>(c.real(0), points);
}

Value phases(Call& c) {
    const auto [a, b, third] = inverse_clarke(c.value(0).z);
    c.further_results = {b, third};
    return a;
}

using enum Function::Result;

// clang-format off
#define GRIDWAVE_GIVES(expression) [](Call& c) -> Value { return expression; }

constexpr auto arithmetic = std::to_array<Function>({
    {"+", "a, b", like_any, GRIDWAVE_GIVES(typed(c, c.value(0).z + c.value(1).z))},
    {"-", "a[, b]", like_any, GRIDWAVE_GIVES(typed(c, c.count() == 1 ? Z{} - c.value(0).z : c.value(0).z - c.value(1).z))},
    {"*", "a, b", like_any, GRIDWAVE_GIVES(typed(c, c.value(0).z * c.value(1).z))},
    {"/", "a, b", like_any, GRIDWAVE_GIVES(typed(c, quotient(c.value(0).z, c.value(1))))},
    {"^", "a, b", like_first, raised},
    {">", "a, b", real, GRIDWAVE_GIVES(truth(c.real(0) > c.real(1)))},
    {"<", "a, b", real, GRIDWAVE_GIVES(truth(c.real(0) < c.real(1)))},
    {">=", "a, b", real, GRIDWAVE_GIVES(falsity(c.real(0) < c.real(1)))},
    {"<=", "a, b", real, GRIDWAVE_GIVES(falsity(c.real(0) > c.real(1)))},
    {"==", "a, b", real, GRIDWAVE_GIVES(falsity(size_of(c.real(0) - c.real(1)) > 0.0))},
    {"!=", "a, b", real, GRIDWAVE_GIVES(truth(size_of(c.real(0) - c.real(1)) > 0.0))},
    {"and", "a, b", real, GRIDWAVE_GIVES(select(holds(c.real(0)), truth(holds(c.real(1))), 0.0))},
    {"or", "a, b", real, GRIDWAVE_GIVES(select(holds(c.real(0)), 1.0, truth(holds(c.real(1)))))},
    {"not", "a", real, GRIDWAVE_GIVES(falsity(holds(c.real(0))))},
    {"if", "condition, a, b", like_any, chosen},

    {"abs", "z", real, GRIDWAVE_GIVES(c.value(0).is_phasor ? abs(c.value(0).z) : size_of(c.real(0)))},
    {"sign", "x", real, GRIDWAVE_GIVES(truth(c.real(0) > 0.0) - truth(c.real(0) < 0.0))},
    {"sqrt", "x", real, GRIDWAVE_GIVES(sqrt(c.real(0)))},
    {"exp", "z", like_first, exponential},
    {"log", "x", real, GRIDWAVE_GIVES(Symbol::of(Op::logarithm, c.real(0)))},
    {"sin", "x", real, GRIDWAVE_GIVES(cis(c.real(0)).im)},
    {"cos", "x", real, GRIDWAVE_GIVES(cis(c.real(0)).re)},
    {"tan", "x", real, GRIDWAVE_GIVES(cis(c.real(0)).im / cis(c.real(0)).re)},
    {"asin", "x", real, GRIDWAVE_GIVES(angle_of({other_leg(c.real(0)), c.real(0)}))},
    {"acos", "x", real, GRIDWAVE_GIVES(angle_of({c.real(0), other_leg(c.real(0))}))},
    {"atan", "x", real, GRIDWAVE_GIVES(angle_of({1.0, c.real(0)}))},
    {"atan2", "y, x", real, GRIDWAVE_GIVES(angle_of({c.real(1), c.real(0)}))},
    {"tanh", "x", real, GRIDWAVE_GIVES(Symbol::of(Op::tanh, c.real(0)))},
    {"floor", "x", real, GRIDWAVE_GIVES(floor_of(c.real(0)))},
    {"mod", "x, y", real, GRIDWAVE_GIVES(c.real(0) - c.real(1) * floor_of(c.real(0) / c.real(1)))},

    {"re", "z", real, GRIDWAVE_GIVES(c.value(0).z.re)},
    {"im", "z", real, GRIDWAVE_GIVES(c.value(0).z.im)},
    {"arg", "z", real, GRIDWAVE_GIVES(angle_of(c.value(0).z))},
    {"conj", "z", like_first, GRIDWAVE_GIVES(typed(c, conj(c.value(0).z)))},
    {"clarke", "a, b, c", phasor, GRIDWAVE_GIVES(clarke(c.real(0), c.real(1), c.real(2)))},
    {"inverse_clarke", "z", real, phases},
    {"park", "z, angle", phasor, GRIDWAVE_GIVES(park(c.value(0).z, c.real(1)))},
    {"inverse_park", "z, angle", phasor, GRIDWAVE_GIVES(inverse_park(c.value(0).z, c.real(1)))},
    {"phase_error", "z", real, GRIDWAVE_GIVES(phase_error(c.value(0).z))},

    {"min", "a, b, ...", real, gate<Op::least>},
    {"max", "a, b, ...", real, gate<Op::greatest>},
    {"clamp", "u, low, high", real, clamped},
    {"limit_magnitude", "z, limit", like_first, shortened_to_limit},
    {"deadband", "u, low[, high]", real, outside_deadband},
    {"table", "u, x1, y1, x2, y2, ...", real, looked_up},
});

#undef GRIDWAVE_GIVES
// clang-format on

}  // namespace

std::span<const Function> arithmetic_functions() { return arithmetic; }

}  // namespace gridwave::equations
