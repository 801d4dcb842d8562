#pragma once

#include <bit>

#include "engine/network/sequence_network.hpp"

// The network's arithmetic on any space vector Z. A run and a gang share it, and so round alike.
// Where two products meet in a sum they are named in turn, since the compiler fuses the first.

namespace gridwave {

template <class Z>
Z times(Unity /*k*/, const Z& z) {
    return z;
}
template <class Z>
Z times(double k, const Z& z) {
    return k * z;
}
template <class Z>
Z times(Complex k, const Z& z) {
    const Z along = k.real() * z;
    const Z across = k.imag() * times_j(z);
    return along + across;
}

inline Unity adjoint(Unity k) { return k; }
inline double adjoint(double k) { return k; }
inline Complex adjoint(Complex k) { return conj(k); }

template <class Factor, class Z>
Z next_history(const Factor& keep, const Z& history, const Factor& feed, const Z& voltage) {
    const Z kept = keep * history;
    const Z fed = feed * voltage;
    return kept + fed;
}

/// The two entries that an operation links. One load fetches both places.
template <class Z>
std::pair<Z&, Z&> ends(const Link& link, Z* values) {
    static_assert(std::endian::native == std::endian::little);
    const auto both = std::bit_cast<std::uint64_t>(link);
    using Byte = std::conditional_t<std::is_const_v<Z>, const char, char>;
    const auto at = [&](std::uint64_t twice) -> Z& {
        return *reinterpret_cast<Z*>(reinterpret_cast<Byte*>(values) + twice * (sizeof(Z) / 2));
    };
    return {at(both & 0xffffffffU), at(both >> 32U)};
}

template <class Z, class Ratio>
Z next_history(const SeriesOp<Ratio>& op, const Z& history, const Z* voltages) {
    const auto [from, to] = ends(op.link, voltages);
    return next_history(op.keep, history, op.feed, times(op.ratio, from) - to);
}

}  // namespace gridwave
