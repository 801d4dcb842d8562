#pragma once

#include "tools/studies/gauges.hpp"

namespace gridwave::assess {

/// All that the gauges of a run have seen, to be drawn.
class BenchRecord final : public Sink {
public:
    BenchRecord(studies::Gauges own, std::vector<SignalInfo> infos)
        : gauges(std::move(own)), signals(std::move(infos)), columns(signals.size() + 1) {}

    void samples(std::span<const double> rows) override {
        gauges.samples(rows);
        for (std::size_t k = 0; k < rows.size(); ++k)
            columns[k % columns.size()].push_back(rows[k]);
    }
    void event(const LoggedEvent& event) override {
        gauges.event(event);
        if (event.warning) warnings.push_back(event);
    }

    studies::Gauges gauges;
    std::vector<SignalInfo> signals;
    std::vector<std::vector<double>> columns;  ///< the time, and then each signal
    std::vector<LoggedEvent> warnings;
};

/// A measure's signals over its stretch of time, with its limits, as an `svg` element.
std::string measure_plot(const BenchRecord& record, std::size_t measure);

}  // namespace gridwave::assess
