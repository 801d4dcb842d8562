#pragma once

#include <atomic>

#include "networks/run/controller_review.hpp"
#include "tools/studies/forks.hpp"
#include "tools/studies/table.hpp"

namespace gridwave::studies {

/// Thrown out of a worker that has been told to stop.
struct Stopped {};

/// Runs batches of scenarios on one thread. Workers share nothing but the study.
class Worker {
public:
    /// Waveforms, if the study keeps any, go into `waveform_folder`.
    Worker(const Study& study, std::filesystem::path waveform_folder,
           const std::atomic<bool>& stop);
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    /// The rows of the table for `count` scenarios from index `first` on.
    std::string rows(std::int64_t first, std::int64_t count);

private:
    /// With `verdict_only`, a run ends as soon as it is sure to fail, and has no measures.
    std::vector<Outcome> run_together(const std::vector<Values>& batch, bool verdict_only);
    /// Leaves each of `batch` at the value that its outcome is of.
    std::vector<Outcome> bisect_together(std::vector<Values>& batch);
    void write_waveforms(std::int64_t index, const Values& values);
    void advance_alone(Simulation& simulation, std::int64_t end, Sink& sink) const;
    [[nodiscard]] std::int64_t slice_end(const Simulation& simulation, std::int64_t end) const;

    const Study& study_;
    std::filesystem::path waveform_folder_;
    const std::atomic<bool>& stop_;
    ScenarioMaker maker_;
    Forks forks_;
    ControllerReview controllers_;
};

}  // namespace gridwave::studies
