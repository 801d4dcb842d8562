#pragma once

#include <algorithm>
#include <cmath>

// Every function here has a twin for plain doubles, so that equations can be written once and
// serve both the step, which evaluates four devices at a time, and the analyses.

namespace gridwave {

inline constexpr int lane_count = 4;

/// One number for each of four devices.
struct alignas(32) Lanes {
    using Vector = double __attribute__((vector_size(32)));
    Vector v;

    Lanes() = default;
    Lanes(double x) : v{x, x, x, x} {}  // NOLINT(google-explicit-constructor): as for a double
    explicit Lanes(const Vector& vector) : v(vector) {}
};

struct alignas(32) Mask {
    decltype(Lanes::Vector{} < Lanes::Vector{}) v;
};

inline Lanes operator+(const Lanes& a, const Lanes& b) { return Lanes(a.v + b.v); }
inline Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.v - b.v); }
inline Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.v * b.v); }
inline Lanes operator/(const Lanes& a, const Lanes& b) { return Lanes(a.v / b.v); }
inline Lanes operator-(const Lanes& a) { return Lanes(-a.v); }
inline Mask operator>(const Lanes& a, const Lanes& b) { return {a.v > b.v}; }
inline Mask operator<(const Lanes& a, const Lanes& b) { return {a.v < b.v}; }

inline Lanes select(const Mask& m, const Lanes& yes, const Lanes& no) {
    return Lanes(m.v < 0 ? yes.v : no.v);
}
inline double select(bool m, double yes, double no) { return m ? yes : no; }

/// Lets equations skip a feature that none of the devices at hand uses.
inline bool any(const Mask& m) {
    const auto half =
        __builtin_shufflevector(m.v, m.v, 0, 1) | __builtin_shufflevector(m.v, m.v, 2, 3);
    return (half[0] | half[1]) != 0;
}
inline bool any(bool m) { return m; }

inline Lanes max(const Lanes& a, const Lanes& b) { return Lanes(a.v > b.v ? a.v : b.v); }
inline Lanes min(const Lanes& a, const Lanes& b) { return Lanes(a.v < b.v ? a.v : b.v); }
inline double max(double a, double b) { return a > b ? a : b; }
inline double min(double a, double b) { return a < b ? a : b; }

inline Lanes sqrt(const Lanes& a) {
    return Lanes(
        Lanes::Vector{std::sqrt(a.v[0]), std::sqrt(a.v[1]), std::sqrt(a.v[2]), std::sqrt(a.v[3])});
}
using std::sqrt;

template <class T>
T square(const T& x) {
    return x * x;
}

/// The nearest whole number, for |x| < 2^51.
template <class T>
T nearest_whole(const T& x) {
    constexpr double no_fraction_left = 0x1.8p52;
    return (x + no_fraction_left) - no_fraction_left;
}

}  // namespace gridwave
