#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace gridwave {

/// A number type that finds which results of a model's equations one input reaches at once. It
/// follows the constants, so a lag passes its input on only while its time is zero.
struct Traced {
    /// A result has the highest kind among the values that it is made from.
    enum Kind : std::uint8_t { known, varies, reached };
    double value = 0;  ///< if it is known
    Kind kind = known;

    Traced() = default;
    Traced(double number) : value(number) {}  // NOLINT(google-explicit-constructor): as a double
    Traced(double number, Kind how) : value(number), kind(how) {}

    /// The result of any function of `parts`, which is `value` if they are all known.
    template <class... Parts>
    static Traced from(double value, const Parts&... parts) {
        return {value, std::max({parts.kind...})};
    }

    struct Condition {
        bool holds = false;
        Kind kind = known;

        friend bool any(const Condition& m) { return m.holds || m.kind != known; }
    };

    friend Traced operator+(Traced a, Traced b) { return from(a.value + b.value, a, b); }
    friend Traced operator-(Traced a, Traced b) { return from(a.value - b.value, a, b); }
    friend Traced operator*(Traced a, Traced b) {
        return a.is_zero() || b.is_zero() ? Traced(0) : from(a.value * b.value, a, b);
    }
    friend Traced operator/(Traced a, Traced b) {
        return a.is_zero() ? a : from(a.value / b.value, a, b);
    }
    friend Traced operator-(Traced a) { return from(-a.value, a); }
    friend Condition operator<(Traced a, Traced b) {
        return {a.value < b.value, std::max(a.kind, b.kind)};
    }
    friend Condition operator>(Traced a, Traced b) { return b < a; }
    friend Traced select(Condition m, Traced yes, Traced no) {
        if (m.kind == known) return m.holds ? yes : no;
        return from(0, m, yes, no);
    }
    friend Traced max(Traced a, Traced b) { return select(a > b, a, b); }
    friend Traced min(Traced a, Traced b) { return select(a < b, a, b); }
    friend Traced sqrt(Traced a) { return from(std::sqrt(a.value), a); }

private:
    [[nodiscard]] bool is_zero() const { return kind == known && value == 0; }
};

}  // namespace gridwave
