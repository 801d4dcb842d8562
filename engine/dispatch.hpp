#pragma once

namespace gridwave {

#if defined(__x86_64__)
/// `Body`, with all that it calls, compiled for processors that have AVX2 and FMA.
template <auto Body, class... Arguments>
[[gnu::target("avx2,fma"), gnu::flatten]] void with_avx2(Arguments... arguments) {
    Body(arguments...);
}
#endif

/// The fastest version of `Body` that this processor can run. An installed program so stays
/// portable. Arguments are pointers, references or scalars.
template <auto Body, class... Arguments>
auto tuned(void (* /*signature*/)(Arguments...) = Body) -> void (*)(Arguments...) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return with_avx2<Body, Arguments...>;
    }
#endif
    return Body;
}

template <auto Body>
auto fastest() {
    return tuned<Body>(Body);
}

}  // namespace gridwave
