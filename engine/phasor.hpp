#pragma once

#include <array>
#include <complex>
#include <numbers>
#include <type_traits>

#include "engine/lanes.hpp"

namespace gridwave {

using Complex = std::complex<double>;

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;
inline constexpr double degree = pi / 180;

/// The directions of phases a, b and c in the αβ plane.
inline constexpr std::array<Complex, 3> phase_axes{
    Complex{1, 0}, Complex{-0.5, std::numbers::sqrt3 / 2}, Complex{-0.5, -std::numbers::sqrt3 / 2}};

/// A three-phase quantity by Clarke's transform, on the phase peak.
struct ThreePhase {
    Complex vector;
    double zero = 0;

    [[nodiscard]] double phase(int index) const { return along(phase_axes[index]); }
    [[nodiscard]] double along(Complex axis) const {
        return vector.real() * axis.real() + vector.imag() * axis.imag() + zero;
    }
};

/// A space vector. Unlike std::complex, it is defined for any number type.
template <class T>
struct Phasor {
    T re;
    T im;

    friend Phasor operator+(const Phasor& a, const Phasor& b) { return {a.re + b.re, a.im + b.im}; }
    friend Phasor operator-(const Phasor& a, const Phasor& b) { return {a.re - b.re, a.im - b.im}; }
    friend Phasor operator*(const Phasor& a, const T& k) { return {a.re * k, a.im * k}; }
    friend Phasor operator*(const T& k, const Phasor& a) { return a * k; }
    friend Phasor operator*(const Phasor& a, const Phasor& b) {
        return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
    }
    friend Phasor conj(const Phasor& a) { return {a.re, -a.im}; }
    friend Phasor times_j(const Phasor& a) { return {-a.im, a.re}; }
    friend T norm(const Phasor& a) { return a.re * a.re + a.im * a.im; }
    friend T abs(const Phasor& a) { return sqrt(norm(a)); }
};

template <class Condition, class T>
Phasor<T> select(const Condition& m, const Phasor<T>& yes, const Phasor<T>& no) {
    return {select(m, yes.re, no.re), select(m, yes.im, no.im)};
}

inline Phasor<double> to_phasor(Complex z) { return {z.real(), z.imag()}; }
inline Complex to_complex(const Phasor<double>& z) { return {z.re, z.im}; }

/// The Taylor series of cos r (First = 0) or of sin r / r (First = 1) in r², good to round-off
/// for |r| ≤ π/2. Its even and odd terms are summed apart, which halves the dependency chain.
template <int First, class T>
T trigonometric_series(const T& r2) {
    constexpr auto terms = [] {
        std::array<double, 11> c{1};
        for (int k = 1; k < 11; ++k) c[k] = -c[k - 1] / ((2 * k + First) * (2 * k + First - 1));
        return c;
    }();
    const T r4 = r2 * r2;
    const T even = (((terms[10] * r4 + terms[8]) * r4 + terms[6]) * r4 + terms[4]) * r4 + terms[2];
    const T odd = (((terms[9] * r4 + terms[7]) * r4 + terms[5]) * r4 + terms[3]) * r4 + terms[1];
    return (even * r4 + 1.0) + odd * r2;
}

/// e^{j·angle}, with no call to the mathematics library.
template <class T>
Phasor<T> cis(const T& angle) {
    const T half_turns = nearest_whole(angle * (1 / pi));
    const T r = angle - half_turns * pi;
    const T odd = square(half_turns - 2.0 * nearest_whole(half_turns * 0.5));
    const T sign = 1.0 - 2.0 * odd;
    return {sign * trigonometric_series<0>(r * r), sign * r * trigonometric_series<1>(r * r)};
}

}  // namespace gridwave
