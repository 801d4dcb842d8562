#pragma once

#include "networks/run/watch/departures.hpp"
#include "networks/run/watch/oscillation.hpp"
#include "networks/run/watch/overcurrent.hpp"
#include "networks/run/watch/overvoltage.hpp"
#include "networks/run/watch/ringing.hpp"
#include "networks/run/watch/spike.hpp"
#include "networks/run/watch/synchronism.hpp"
#include "networks/run/watch/wired_ranges.hpp"

namespace gridwave {

/// A run's watch on itself. It looks every few hundred steps, and more often where a detector asks.
/// Those steps depend on nothing but the run, and it changes none of the run's bits.
class SelfWatch {
public:
    struct Run {
        const Case& source;
        const Assembly& assembly;
        const Stepper& stepper;
        Findings& findings;
    };

    explicit SelfWatch(const Run& run);

    /// The next step at which it wants `look`.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look(const Run& run);
    /// After events or the opening of poles, and before the next step.
    void take_in_events(const Run& run);
    /// After the run has been given another case.
    void take_in_case(const Run& run);
    void look_at_the_end(const Run& run);
    /// No more looks, so that the benchmark can tell what they cost.
    void stop() {
        stopped_ = true;
        plan();
    }

private:
    [[nodiscard]] Scene scene_of(const Run& run) const {
        return {run.source, run.assembly, run.stepper, islands_, run.findings};
    }
    void plan();

    std::int64_t interval_, next_regular_, next_ = no_look;  ///< steps
    bool stopped_ = false;
    std::vector<PhaseSet> closed_;  ///< by switch
    IslandMap islands_;
    SynchronismWatch synchronism_;
    OvervoltageWatch overvoltage_;
    OvercurrentWatch overcurrent_;
    WiredRangeWatch wired_ranges_;
    DepartureWatch departures_;
    OscillationWatch oscillation_;
    SpikeWatch spike_;
    RingingWatch ringing_;
};

}  // namespace gridwave
