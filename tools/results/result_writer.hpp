#pragma once

#include <condition_variable>
#include <exception>
#include <filesystem>
#include <mutex>
#include <thread>
#include <vector>

#include "tools/results/hdf5/staged_file.hpp"
#include "tools/results/result.hpp"

namespace gridwave {

/// Where a run that is aimed at `output` streams to: `OUT.partial.h5` for `OUT.h5`. It lies
/// beside the file that a symbolic link leads to.
std::filesystem::path partial_path(const std::filesystem::path& output);

/// Streams a run to HDF5. The caller only copies rows; a thread of the writer's own does the
/// rest, in bounded memory, and leaves a readable file behind whenever the process ends.
/// Every member throws FileError once a write has failed.
class ResultWriter final : public Sink {
public:
    /// Throws FileError if the file cannot be made, or another run is writing it, and
    /// InputError if it would replace a file that is no result.
    ResultWriter(std::filesystem::path output, ResultHeader header);
    ResultWriter(const ResultWriter&) = delete;
    ResultWriter& operator=(const ResultWriter&) = delete;
    /// Without `finish`, the result is kept as interrupted.
    ~ResultWriter() override;

    void samples(std::span<const double> rows) override;
    void event(const LoggedEvent& event) override;

    /// Returns the file that holds the result: the output if it is complete, else the partial one.
    std::filesystem::path finish(Status status);

private:
    struct Batch {
        std::vector<double> rows;
        std::vector<LoggedEvent> events;
        Status status = Status::running;
    };

    void write_until_finished(const ResultHeader& header);
    void take(Batch& batch, std::chrono::steady_clock::time_point deadline);
    void stop(Status status);

    std::filesystem::path output_;
    hdf5::StagedFile file_;
    std::size_t capacity_;  ///< values in a batch, a whole number of rows

    std::mutex mutex_;  ///< guards the batch and the failure
    std::condition_variable has_work_, has_room_;
    Batch pending_;
    std::exception_ptr failure_;
    std::thread thread_;
};

}  // namespace gridwave
