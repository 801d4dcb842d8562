#pragma once

#include <filesystem>
#include <memory>

#include "tools/results/result.hpp"

namespace gridwave {

class Libraries;

/// The contents of a result, in a file or in memory. A signal is known by its place in `names`.
class Recording {
public:
    virtual ~Recording() = default;

    /// The file that it was read from, or whose case was run.
    [[nodiscard]] virtual std::string origin() const = 0;
    /// The files that saving it must not replace.
    [[nodiscard]] virtual std::vector<std::string> inputs() const = 0;
    /// Those that its run was allowed to load. A file has none.
    [[nodiscard]] virtual std::shared_ptr<Libraries> libraries() const { return nullptr; }
    [[nodiscard]] virtual ResultHeader header() const = 0;
    [[nodiscard]] virtual Status status() const = 0;
    [[nodiscard]] virtual std::vector<LoggedEvent> events() const = 0;
    [[nodiscard]] virtual std::vector<std::string> failed_expectations() const = 0;

    [[nodiscard]] virtual const std::vector<std::string>& names() const = 0;
    [[nodiscard]] virtual SignalInfo info(std::size_t signal) const = 0;
    [[nodiscard]] virtual Rows all() const = 0;
    [[nodiscard]] virtual std::vector<double> time(Rows rows) const = 0;
    [[nodiscard]] virtual std::vector<double> values(std::size_t signal, Rows rows) const = 0;
};

/// Throws as ResultReader does.
std::unique_ptr<Recording> open_recording(const std::filesystem::path& path);

/// Returns the file that was written: `output` if the recording is complete, else the partial one.
std::filesystem::path save_recording(const Recording& recording,
                                     const std::filesystem::path& output);

}  // namespace gridwave
