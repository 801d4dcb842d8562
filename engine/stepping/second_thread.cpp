#include "engine/stepping/second_thread.hpp"

#if defined(__linux__)
#include <sched.h>
#endif

#include <algorithm>

#include "engine/stepping/denormals.hpp"

namespace gridwave {
namespace {

void spin_until(const std::atomic<unsigned>& counter, unsigned value) {
    // After this long, the other thread is probably waiting for this one's processor.
    constexpr int patience = 200;
    for (int spins = 0; counter.load(std::memory_order_acquire) != value;) {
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
    start(nullptr, nullptr);
    thread_.join();
}

void SecondThread::start(Call call, const void* stage) {
    call_ = call;
    stage_ = stage;
    started_.fetch_add(1, std::memory_order_release);
}

void SecondThread::finish() { spin_until(finished_, started_.load(std::memory_order_relaxed)); }

void SecondThread::serve() {
    const FlushDenormals flush;
    for (unsigned count = 1;; ++count) {
        spin_until(started_, count);
        if (call_ == nullptr) return;
        call_(stage_);
        finished_.store(count, std::memory_order_release);
    }
}

}  // namespace gridwave
