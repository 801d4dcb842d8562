#pragma once

#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Times how long each live bus's highest phase voltage stays high. Its looks must be an odd number
/// of quarter cycles apart, so that two of them give each phase's amplitude.
class OvervoltageWatch {
public:
    explicit OvervoltageWatch(int bus_count) : buses_(bus_count) {}

    /// `interval` is the time since the last look.
    void look(const Scene& scene, double interval);
    /// For a run that ends too soon for a voltage to last.
    static void look_at_the_end(const Scene& scene);

private:
    struct Watched {
        std::array<double, 3> last{}, before{};  ///< the phases at the last two looks
        std::array<double, 2> over_for{};        ///< seconds, by level
        bool reported = false;
    };

    std::vector<Watched> buses_;
};

}  // namespace gridwave
