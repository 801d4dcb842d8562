#pragma once

#include <atomic>
#include <thread>

namespace gridwave {

/// The processors that this process may use.
int usable_cores();

/// Runs the second half of each stage of a step. Stages last microseconds, so both threads wait
/// by spinning.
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
    void serve();

    Call call_ = nullptr;  ///< null tells the thread to end
    const void* stage_ = nullptr;
    std::atomic<unsigned> started_ = 0;
    alignas(64) std::atomic<unsigned> finished_ = 0;
    std::thread thread_;
};

}  // namespace gridwave
