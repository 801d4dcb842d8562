#pragma once

#include <memory>
#include <vector>

#include "tools/results/result.hpp"

namespace gridwave {

/// A run's output in memory. Copies share all but the newest samples, so a snapshot is cheap
/// however long the run has been.
class SampleStore final : public Sink {
public:
    /// `width` counts the time and the signals.
    explicit SampleStore(std::size_t width);

    void samples(std::span<const double> rows) override;
    void event(const LoggedEvent& event) override { events_.push_back(event); }

    [[nodiscard]] const std::vector<LoggedEvent>& events() const { return events_; }
    [[nodiscard]] Rows all() const { return {0, full_.size() * height_ + newest_.size() / width_}; }
    /// Column 0 is the time.
    [[nodiscard]] std::vector<double> column(std::size_t index, Rows rows) const;

private:
    void close_block();

    std::size_t width_;
    std::size_t height_;                                 ///< the rows in a block
    std::vector<std::shared_ptr<const double[]>> full_;  ///< blocks, each column by column
    std::vector<double> newest_;                         ///< less than a block, row by row
    std::vector<LoggedEvent> events_;
};

}  // namespace gridwave
