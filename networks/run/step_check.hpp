#pragma once

#include "networks/run/simulation.hpp"

namespace gridwave {

/// Runs a case at its step and at half of it, side by side, to estimate the error at its step.
/// It keeps no waveforms.
class StepCheck {
public:
    explicit StepCheck(const std::shared_ptr<const Case>& source);

    /// Both count the case's own steps. Throws SolveError if either run diverges.
    void advance_to(std::int64_t end);
    [[nodiscard]] std::int64_t step() const { return coarse_.step(); }

    struct Worst {
        double error = 0;  ///< in the signal's unit
        double time = 0;
    };
    /// One for each recorded signal, over the samples so far.
    [[nodiscard]] const std::vector<Worst>& errors() const { return errors_; }

private:
    Simulation coarse_, fine_;
    std::vector<Worst> errors_;
};

}  // namespace gridwave
