#pragma once

#include <atomic>
#include <thread>

namespace gridwave {

/// The processors that this process may use.
int usable_cores();

/// Runs the second half of each stage of a step. Stages last microseconds, so both threads wait
/// by spinning. If this one is kept off its processor, the first does the half itself.
class SecondThread {
public:
    SecondThread();
    SecondThread(const SecondThread&) = delete;
    SecondThread& operator=(const SecondThread&) = delete;
    ~SecondThread();

    /// Calls stage(0) here and stage(1) there, and returns when both have. Neither may throw.
    template <class Stage>
    void operator()(const Stage& stage) {
        start([](const void* erased) { (*static_cast<const Stage*>(erased))(1); }, &stage);
        stage(0);
        finish();
    }

private:
    using Call = void (*)(const void*);
    void start(Call call, const void* stage);
    void finish();
    bool take();
    void serve();

    Call call_ = nullptr;
    const void* stage_ = nullptr;
    enum Phase { idle, offered, taken, ending };
    std::atomic<Phase> phase_ = idle;
    std::thread thread_;
};

}  // namespace gridwave
