#pragma once

#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Warns, once in a run, of loads that stay outside the voltages at which their shares hold.
class DepartureWatch {
public:
    explicit DepartureWatch(const Circuit& circuit);

    /// `interval` is the time since the last look.
    void look(const Scene& scene, double interval);

private:
    struct Watched {
        int unit = 0;
        double outside_for = 0;  ///< seconds
    };

    std::vector<Watched> loads_;
    std::vector<double> states_;
};

}  // namespace gridwave
