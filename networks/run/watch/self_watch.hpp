#pragma once

#include "networks/run/watch/oscillation.hpp"
#include "networks/run/watch/overvoltage.hpp"
#include "networks/run/watch/synchronism.hpp"

namespace gridwave {

/// A run's watch on itself. It looks every few hundred steps, at steps that depend on nothing but
/// the run, and changes none of its bits.
class SelfWatch {
public:
    SelfWatch(const Assembly& assembly, const Stepper& stepper, int bus_count);

    /// The next step at which it wants `look`.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look(const Assembly& assembly, const Stepper& stepper, Findings& findings);
    /// After events or the opening of poles, and before the next step.
    void take_in_events(const Assembly& assembly, const Stepper& stepper, Findings& findings);
    void look_at_the_end(const Assembly& assembly, const Stepper& stepper, Findings& findings);
    /// No more looks, so that the benchmark can tell what they cost.
    void stop() { next_ = std::numeric_limits<std::int64_t>::max(); }

private:
    std::int64_t interval_, next_;  ///< steps
    std::vector<PhaseSet> closed_;  ///< by switch
    IslandMap islands_;
    SynchronismWatch synchronism_;
    OvervoltageWatch overvoltage_;
    OscillationWatch oscillation_;
};

}  // namespace gridwave
