#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "tools/results/export/export.hpp"

namespace gridwave {

/// The signals and samples of a result that are to be exported, in the chosen units.
class Extract {
public:
    /// With `to_the_end`, thinning keeps the last sample, also if that makes the spacing uneven.
    Extract(const Waveforms& source, const ExportOptions& options, bool to_the_end);

    [[nodiscard]] const Waveforms& source() const { return source_; }
    /// Their `unit` is the chosen one.
    [[nodiscard]] const std::vector<SignalInfo>& signals() const { return signals_; }
    /// Of those signals among the source's.
    [[nodiscard]] const std::vector<std::size_t>& places() const { return places_; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] double time(std::size_t row) const { return source_.time[source_row(row)]; }

    /// Visits each row's number and values in turn, reading a block of them at a time.
    void for_each_row(const std::function<void(std::size_t, std::span<const double>)>& visit) const;

private:
    [[nodiscard]] std::size_t source_row(std::size_t row) const {
        return rows_.first + std::min(row * every_, rows_.count - 1);
    }

    const Waveforms& source_;
    Rows rows_;
    std::size_t every_;
    std::size_t size_;
    std::vector<std::size_t> places_;
    std::vector<SignalInfo> signals_;
    std::vector<double> factors_;
};

}  // namespace gridwave
