#pragma once

// A kernel is a struct with `template <int Lanes> static auto run(...)`. It is compiled for each
// instruction set, and chosen as the program runs, so an installed program is both portable and
// fast.

namespace gridwave {

/// The doubles in this processor's widest register: 8 with AVX-512, 4 with AVX2, and otherwise 2.
/// The environment variable GRIDWAVE_LANES can lower it.
int lane_count();

#if defined(__x86_64__)
template <class Kernel, class... Arguments>
[[gnu::target("avx2,fma"), gnu::flatten]] auto with_avx2(Arguments... arguments) {
    return Kernel::template run<4>(arguments...);
}

template <class Kernel, class... Arguments>
#if defined(__clang__)
[[gnu::target("avx512f,avx512dq,avx512vl,fma"), gnu::flatten]]
#else
[[gnu::target("avx512f,avx512dq,avx512vl,fma,prefer-vector-width=512"), gnu::flatten]]
#endif
auto with_avx512(Arguments... arguments) {
    return Kernel::template run<8>(arguments...);
}
#endif

template <class Kernel, class Result, class... Arguments>
auto widest(Result (*portable)(Arguments...)) -> Result (*)(Arguments...) {
#if defined(__x86_64__)
    if (lane_count() == 8) return with_avx512<Kernel, Arguments...>;
    if (lane_count() == 4) return with_avx2<Kernel, Arguments...>;
#endif
    return portable;
}

/// The kernel for `lane_count()` lanes. Its arguments are pointers, references or scalars.
template <class Kernel>
auto fastest() {
    return widest<Kernel>(&Kernel::template run<2>);
}

}  // namespace gridwave
