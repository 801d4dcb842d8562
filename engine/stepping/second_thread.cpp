#include "engine/stepping/second_thread.hpp"

#if defined(__linux__)
#include <sched.h>
#endif

#include <algorithm>

#include "engine/stepping/denormals.hpp"

namespace gridwave {
namespace {

template <class Condition>
void spin_until(const Condition& holds) {
    // After this long, the other thread is probably waiting for this one's processor.
    constexpr int patience = 200;
    for (int spins = 0; !holds();) {
        if (spins == patience) {
            std::this_thread::yield();
            continue;
        }
        ++spins;
#if defined(__x86_64__)
        _mm_pause();
#endif
    }
}

}  // namespace

int usable_cores() {
#if defined(__linux__)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
    return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

SecondThread::SecondThread() : thread_([this] { serve(); }) {}

SecondThread::~SecondThread() {
    phase_ = ending;
    thread_.join();
}

void SecondThread::start(Call call, const void* stage) {
    call_ = call;
    stage_ = stage;
    phase_ = offered;
}

/// Does the half that is on offer, unless the other thread has it.
bool SecondThread::take() {
    Phase expected = offered;
    if (phase_ != offered || !phase_.compare_exchange_strong(expected, taken)) return false;
    call_(stage_);
    phase_ = idle;
    return true;
}

void SecondThread::finish() {
    if (!take()) spin_until([this] { return phase_ == idle; });
}

void SecondThread::serve() {
    const FlushDenormals flush;
    while (phase_ != ending) spin_until([this] { return take() || phase_ == ending; });
}

}  // namespace gridwave
