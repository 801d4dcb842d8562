#pragma once

#include "networks/run/signal_reader.hpp"
#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Finds the keys that a controller drives to a value which a case could not give them.
class WiredRangeWatch {
public:
    explicit WiredRangeWatch(const Assembly& assembly);
    void look(const Scene& scene);

private:
    std::vector<std::pair<int, int>> keys_;  ///< component and parameter
    SignalReader reader_;
    std::vector<double> values_;
};

}  // namespace gridwave
