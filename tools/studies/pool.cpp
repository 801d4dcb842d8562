#include "tools/studies/pool.hpp"

#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "engine/lanes.hpp"
#include "engine/stepping/second_thread.hpp"
#include "tools/studies/worker.hpp"

namespace gridwave::studies {
namespace {

/// Large networks go in smaller batches, which bounds the memory of a thread.
std::int64_t largest_batch(const Study& study) {
    constexpr std::int64_t components_in_a_batch = 20'000;
    const YamlNode* components = study.network.document.root.find("components");
    const std::int64_t size = components ? std::ssize(components->items) : 0;
    return std::clamp<std::int64_t>(components_in_a_batch / (size + 1), 1, most_lanes);
}

/// A size that gives each thread the same number of batches. A gang costs the same however full.
std::int64_t even_batch(const Study& study, std::int64_t scenarios, std::int64_t jobs) {
    if (scenarios <= 0) return 1;
    const auto parts = [](std::int64_t whole, std::int64_t part) {
        return (whole + part - 1) / part;
    };
    return parts(scenarios, jobs * parts(scenarios, jobs * largest_batch(study)));
}

/// Hands out batches, and puts their rows back in order. A thread takes the lock twice a batch.
class Pool {
public:
    Pool(const Study& study, const Shift& shift)
        : study_(study),
          shift_(shift),
          jobs_(std::min<std::int64_t>(shift.jobs > 0 ? shift.jobs : usable_cores(),
                                       shift.end - shift.first)),
          batch_(even_batch(study, shift.end - shift.first, jobs_)),
          handed_out_(shift.first),
          delivered_(shift.first) {}

    void run() {
        std::vector<std::jthread> threads;
        guarded([&] {
            while (std::ssize(threads) < jobs_) {
                threads.emplace_back([this] { guarded([this] { work(); }); });
            }
            watch();
        });
        threads.clear();
        if (failure_) std::rethrow_exception(failure_);
    }

private:
    /// Scenarios that a thread may be ahead of a slow one, which bounds the rows that wait.
    static constexpr std::int64_t lead_per_job = 256;

    template <class Work>
    void guarded(const Work& work) {
        std::exception_ptr failure;
        try {
            return work();
        } catch (const Stopped&) {
            failure = nullptr;
        } catch (...) {
            failure = std::current_exception();
        }
        const std::lock_guard guard(mutex_);
        if (!failure_) failure_ = failure;
        stop_ = true;
        has_room_.notify_all();
        has_ended_.notify_all();
    }

    void watch() {
        std::unique_lock guard(mutex_);
        const auto ended = [&] { return stop_ || delivered_ == shift_.end; };
        while (!has_ended_.wait_for(guard, std::chrono::milliseconds(100), ended)) {
            const std::int64_t delivered = delivered_;
            guard.unlock();
            if (shift_.proceed && !shift_.proceed(delivered)) throw Stopped{};
            guard.lock();
        }
    }

    void work() {
        Worker worker(study_, shift_.waveform_folder, stop_);
        std::unique_lock guard(mutex_);
        while (true) {
            has_room_.wait(
                guard, [&] { return stop_ || handed_out_ - delivered_ < lead_per_job * jobs_; });
            if (stop_ || handed_out_ == shift_.end) return;
            const std::int64_t count = std::min(batch_, shift_.end - handed_out_);
            const std::int64_t first = std::exchange(handed_out_, handed_out_ + count);
            guard.unlock();
            std::string rows = worker.rows(first, count);
            guard.lock();
            waiting_[first] = {count, std::move(rows)};
            deliver();
        }
    }

    void deliver() {
        while (const auto next = waiting_.extract(delivered_)) {
            shift_.deliver(next.mapped().second);
            delivered_ += next.mapped().first;
        }
        has_room_.notify_all();
        if (delivered_ == shift_.end) has_ended_.notify_all();
    }

    const Study& study_;
    const Shift& shift_;
    const std::int64_t jobs_, batch_;
    std::atomic<bool> stop_ = false;

    std::mutex mutex_;  ///< guards all below
    std::condition_variable has_room_, has_ended_;
    std::int64_t handed_out_, delivered_;
    std::map<std::int64_t, std::pair<std::int64_t, std::string>> waiting_;
    std::exception_ptr failure_;
};

}  // namespace

void run_on_threads(const Study& study, const Shift& shift) { Pool(study, shift).run(); }

}  // namespace gridwave::studies
