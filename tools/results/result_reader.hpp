#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "tools/results/result.hpp"

namespace gridwave {

/// Whether the file starts as HDF5 does. Throws FileError if it cannot be read.
bool is_hdf5(const std::filesystem::path& path);

/// A result file, whole or partial. Samples are read when they are asked for.
class ResultReader {
public:
    /// Throws InputError for a foreign file or a newer format. Every member throws FileError for
    /// a file that is unreadable or damaged.
    explicit ResultReader(const std::filesystem::path& path);
    ResultReader(ResultReader&&) noexcept;
    ResultReader& operator=(ResultReader&&) noexcept;
    ~ResultReader();

    [[nodiscard]] const std::string& file() const;
    [[nodiscard]] Status status() const;
    [[nodiscard]] std::string title() const;
    [[nodiscard]] std::string case_text() const;
    [[nodiscard]] double base_frequency() const;
    [[nodiscard]] std::vector<LoggedEvent> events() const;

    /// Each signal as `owner.quantity`. A signal is known by its place in this list.
    [[nodiscard]] const std::vector<std::string>& names() const;
    [[nodiscard]] SignalInfo info(std::size_t signal) const;

    [[nodiscard]] Rows all() const;
    [[nodiscard]] std::vector<double> time(Rows rows) const;
    [[nodiscard]] std::vector<double> values(std::size_t signal, Rows rows) const;

private:
    struct Contents;
    std::unique_ptr<Contents> contents_;
};

}  // namespace gridwave
