#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

// Every function here has a twin for plain doubles, so that equations can be written once and
// serve both the step, which evaluates a register of devices at a time, and the analyses.

namespace gridwave {

inline constexpr int most_lanes = 8;

template <int N>
struct Register {
    typedef double Type __attribute__((vector_size(8 * N)));  // NOLINT: `using` drops the attribute
};

/// The lanes `K` of `a` and `b`, numbered as if `b` followed `a`.
template <std::size_t... K, class Vector>
[[gnu::always_inline]] inline auto shuffle(Vector a, Vector b) {
#if __has_builtin(__builtin_shufflevector)
    return __builtin_shufflevector(a, b, K...);
#else  // GCC 11, whose own shuffle cannot change the length
    constexpr std::size_t length = sizeof(a) / sizeof(a[0]);
    if constexpr (sizeof...(K) == length) {
        return __builtin_shuffle(a, b, decltype(a < b){K...});
    } else {
        using Lane = std::remove_reference_t<decltype(a[0])>;
        typedef Lane Result __attribute__((vector_size(sizeof(Lane) * sizeof...(K))));
        return Result{(K < length ? a : b)[K % length]...};
    }
#endif
}

template <int N>
struct alignas(8 * N) Mask {
    decltype(typename Register<N>::Type{} < typename Register<N>::Type{}) v;

    /// Lets equations skip a feature that none of the devices at hand uses.
    friend bool any(const Mask& m) {
        if constexpr (N == 8) {
            return any(Mask<4>{shuffle<0, 1, 2, 3>(m.v, m.v) | shuffle<4, 5, 6, 7>(m.v, m.v)});
        } else if constexpr (N == 4) {
            return any(Mask<2>{shuffle<0, 1>(m.v, m.v) | shuffle<2, 3>(m.v, m.v)});
        } else {
            return (m.v[0] | m.v[1]) != 0;
        }
    }
};

/// One number for each of N devices, or for each of N scenarios.
template <int N>
struct alignas(8 * N) Lanes {
    using Vector = typename Register<N>::Type;
    Vector v;

    Lanes() = default;
    /// As a sum it becomes one broadcast. GCC 12 fills a plain copy lane by lane.
    Lanes(double x) : v(x + Vector{}) {}  // NOLINT(google-explicit-constructor): as for a double
    explicit Lanes(const Vector& vector) : v(vector) {}

    friend Lanes operator+(const Lanes& a, const Lanes& b) { return Lanes(a.v + b.v); }
    friend Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a.v - b.v); }
    friend Lanes operator*(const Lanes& a, const Lanes& b) { return Lanes(a.v * b.v); }
    friend Lanes operator/(const Lanes& a, const Lanes& b) { return Lanes(a.v / b.v); }
    friend Lanes operator-(const Lanes& a) { return Lanes(-a.v); }
    friend Mask<N> operator>(const Lanes& a, const Lanes& b) { return {a.v > b.v}; }
    friend Mask<N> operator<(const Lanes& a, const Lanes& b) { return {a.v < b.v}; }
    friend Lanes select(const Mask<N>& m, const Lanes& yes, const Lanes& no) {
        return Lanes(m.v < 0 ? yes.v : no.v);
    }
    friend Lanes max(const Lanes& a, const Lanes& b) { return Lanes(a.v > b.v ? a.v : b.v); }
    friend Lanes min(const Lanes& a, const Lanes& b) { return Lanes(a.v < b.v ? a.v : b.v); }
    friend Lanes sqrt(const Lanes& a) { return roots(a.v, std::make_index_sequence<N>{}); }

private:
    template <std::size_t... K>
    static Lanes roots(const Vector& x, std::index_sequence<K...> /*lanes*/) {
        return Lanes(Vector{std::sqrt(x[K])...});
    }
};

inline double select(bool m, double yes, double no) { return m ? yes : no; }
inline bool any(bool m) { return m; }
inline double max(double a, double b) { return a > b ? a : b; }
inline double min(double a, double b) { return a < b ? a : b; }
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

/// Plain numbers as the lanes, or the structs of lanes, that they stand for.
template <class Struct, class Number>
auto* view_as(Number* numbers) {
    using Viewed = std::conditional_t<std::is_const_v<Number>, const Struct, Struct>;
    return reinterpret_cast<Viewed*>(numbers);
}

template <class T>
struct LaneAllocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{sizeof(double) * most_lanes};

    LaneAllocator() = default;
    template <class Other>
    explicit LaneAllocator(const LaneAllocator<Other>& /*other*/) {}
    T* allocate(std::size_t count) {
        return static_cast<T*>(operator new(count * sizeof(T), alignment));
    }
    void deallocate(T* memory, std::size_t /*count*/) { operator delete(memory, alignment); }
    bool operator==(const LaneAllocator&) const = default;
};

/// An array that is aligned for any number of lanes.
template <class T>
using LaneVector = std::vector<T, LaneAllocator<T>>;

}  // namespace gridwave
