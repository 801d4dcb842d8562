#pragma once

#include "networks/run/signal_source.hpp"
#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Finds an inverter whose `i_max` does not bound its phase currents. Its looks must be an odd
/// number of quarter cycles apart, so that two of them hint at each phase's amplitude. A hint is
/// then followed through a whole cycle.
class OvercurrentWatch {
public:
    explicit OvercurrentWatch(const Assembly& assembly);

    void look(const Scene& scene);
    /// The step at which it wants `look_again`.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look_again(const Scene& scene);

private:
    struct Limited {
        int unit = 0;
        MeterSite site;
        CurrentProbe probe;
        std::array<double, 3> squares{};  ///< of the phases at the last look
        bool suspect = false, reported = false;
        double peak = 0;  ///< while it is suspect
    };

    void connect(const Scene& scene);
    void plan_look(const Scene& scene);

    std::vector<Limited> units_;
    std::shared_ptr<const Configuration> configuration_;  ///< of the probes
    std::int64_t next_ = no_look, last_ = 0;
};

}  // namespace gridwave
