#pragma once

#include <optional>

#include "networks/run/findings.hpp"
#include "networks/run/simulation.hpp"

namespace gridwave {

/// Whether the case has an event before its stop, a start from zero, a switched bridge or a
/// distorted source.
bool is_disturbed(const Case& source, const Circuit& circuit);

/// A steady start stays flat for a long time even if it is unstable. Where nothing disturbs it, its
/// modes are checked if that is quick. At most one of these is then set.
struct StartReview {
    std::optional<Finding> unstable;
    std::string unchecked;  ///< a warning that the run proves nothing of stability

    /// Hands either to a run and its sink.
    void pass_on(Simulation& run, Sink& sink) const;
};

/// What is known of the stability of a case's steady start, whatever its size.
struct RestVerdict {
    bool unstable = false;
    std::string text;
};
/// Throws SolveError if there is no steady state, and InputError if it has no linear model.
RestVerdict verdict_at_rest(const Case& source);

StartReview review_start(const Simulation& run);

}  // namespace gridwave
