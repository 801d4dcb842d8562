#include "tools/results/result_writer.hpp"

#include <algorithm>
#include <csignal>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/hdf5/result_tree.hpp"

namespace gridwave {
namespace {

using WriterClock = std::chrono::steady_clock;
constexpr WriterClock::duration commit_interval = std::chrono::milliseconds(400);

/// Each batch costs a call for each signal, so a wide result gets more memory.
std::size_t batch_rows(std::size_t width) {
    constexpr std::size_t megabyte = (std::size_t{1} << 20) / sizeof(double);
    const std::size_t wide = std::clamp<std::size_t>(128 * megabyte / width, 2, 2048);
    return std::max(4 * megabyte / width, wide);
}

/// A buffer is handed over when it is half full, so a short run needs twice its own size.
std::size_t buffer_size(const ResultHeader& header) {
    const std::size_t width = header.signals.size() + 1;
    if (header.expected_samples == 0) return batch_rows(width) * width;
    return std::min<std::size_t>(batch_rows(width), 2 * header.expected_samples + 2) * width;
}

/// Equal chunks that the expected samples fill, so that a short run makes a small file.
std::size_t chunk_rows(const ResultHeader& header) {
    const std::size_t most = std::min<std::size_t>(batch_rows(header.signals.size() + 1), 4096);
    if (header.expected_samples == 0) return std::min<std::size_t>(most, 1024);
    const std::size_t chunks = (header.expected_samples + most - 1) / most;
    return (header.expected_samples + chunks - 1) / chunks;
}

/// Commits whenever the result has doubled, since a fast run can fill a small disk within one
/// interval, and should keep at least half of that.
void append_with_milestones(hdf5::ResultTree& tree, std::span<const double> rows, std::size_t width,
                            std::size_t& milestone) {
    while (tree.samples() + rows.size() / width > milestone) {
        const std::size_t values = (milestone - tree.samples()) * width;
        tree.append_samples(rows.first(values));
        tree.commit();
        rows = rows.subspan(values);
        milestone *= 2;
    }
    tree.append_samples(rows);
}

/// Renaming would replace a device, or fail on a folder after all the work.
std::filesystem::path replaceable(std::filesystem::path output) {
    std::error_code unknown;
    const auto found = std::filesystem::status(output, unknown);
    if (!output.has_filename() || (exists(found) && !is_regular_file(found))) {
        throw FileError(output.string() + ": cannot write a result here; name a file, like out.h5");
    }
    for (const auto& written : {output, partial_path(output)}) {
        check_replaceable(written, FileKind::result);
    }
    return output;
}

/// Ctrl-C is then left to the caller's threads, and a file size limit is a failed write.
void block_signals_on_this_thread() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGXFSZ}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

std::filesystem::path partial_path(const std::filesystem::path& output) {
    std::filesystem::path target = link_target(output);
    return target.replace_extension(".partial" + target.extension().string());
}

ResultWriter::ResultWriter(std::filesystem::path output, ResultHeader header)
    : output_(replaceable(std::move(output))),
      file_(partial_path(output_), output_),
      capacity_(buffer_size(header)) {
    pending_.rows.reserve(capacity_);
    thread_ = std::thread([this, header = std::move(header)] {
        block_signals_on_this_thread();
        try {
            write_until_finished(header);
        } catch (...) {
            const std::lock_guard guard(mutex_);
            failure_ = std::current_exception();
            has_room_.notify_one();
        }
    });
}

ResultWriter::~ResultWriter() { stop(Status::interrupted); }

void ResultWriter::samples(std::span<const double> rows) {
    std::unique_lock guard(mutex_);
    while (!rows.empty()) {
        has_room_.wait(guard, [&] { return failure_ || pending_.rows.size() < capacity_; });
        if (failure_) std::rethrow_exception(failure_);
        const auto fitting = rows.first(std::min(rows.size(), capacity_ - pending_.rows.size()));
        pending_.rows.insert(pending_.rows.end(), fitting.begin(), fitting.end());
        rows = rows.subspan(fitting.size());
        if (pending_.rows.size() >= capacity_ / 2) has_work_.notify_one();
    }
}

void ResultWriter::event(const LoggedEvent& event) {
    const std::lock_guard guard(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    pending_.events.push_back(event);
}

std::filesystem::path ResultWriter::finish(Status status) {
    stop(status == Status::running ? Status::interrupted : status);
    if (failure_) std::rethrow_exception(failure_);
    if (status != Status::complete) return partial_path(output_);
    file_.publish();
    return output_;
}

void ResultWriter::stop(Status status) {
    if (!thread_.joinable()) return;
    {
        const std::lock_guard guard(mutex_);
        pending_.status = status;
    }
    has_work_.notify_one();
    thread_.join();
}

void ResultWriter::take(Batch& batch, WriterClock::time_point deadline) {
    batch.rows.clear();
    batch.events.clear();
    std::unique_lock guard(mutex_);
    has_work_.wait_until(guard, deadline, [&] {
        return pending_.status != Status::running || pending_.rows.size() >= capacity_ / 2;
    });
    std::swap(batch, pending_);
    has_room_.notify_one();
}

void ResultWriter::write_until_finished(const ResultHeader& header) {
    hdf5::ResultTree tree(file_, header, chunk_rows(header));
    tree.commit();
    Batch batch;
    batch.rows.reserve(capacity_);
    auto deadline = WriterClock::now() + commit_interval;
    std::size_t milestone = chunk_rows(header);
    while (true) {
        take(batch, deadline);
        const auto taken = WriterClock::now();
        tree.append_events(batch.events);
        append_with_milestones(tree, batch.rows, header.signals.size() + 1, milestone);
        if (batch.status != Status::running) break;
        if (taken < deadline) continue;
        tree.commit();
        // With very many signals a commit is slow, and must not take up all the time.
        deadline = taken + std::max(commit_interval, 2 * (WriterClock::now() - taken));
    }
    tree.close(batch.status);
}

}  // namespace gridwave
