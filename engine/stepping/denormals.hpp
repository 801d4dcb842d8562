#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace gridwave {

/// While it lives, this thread takes subnormal numbers as zero. The voltage of a dead bus decays
/// into them, and each would cost a hundred cycles.
class FlushDenormals {
public:
    FlushDenormals(const FlushDenormals&) = delete;
    FlushDenormals& operator=(const FlushDenormals&) = delete;
#if defined(__x86_64__)
    FlushDenormals() { _mm_setcsr(earlier_ | flush_results | flush_operands); }
    ~FlushDenormals() { _mm_setcsr(earlier_); }

private:
    static constexpr unsigned flush_results = 0x8000, flush_operands = 0x40;
    unsigned earlier_ = _mm_getcsr();
#else
    FlushDenormals() {}  // NOLINT(modernize-use-equals-default): keeps it from counting as unused
#endif
};

}  // namespace gridwave
