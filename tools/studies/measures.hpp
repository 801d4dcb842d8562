#pragma once

#include <optional>

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave::studies {

/// In the order of `statistic_keys`.
enum class Statistic {
    min,
    max,
    peak,
    final,
    rocof,
    settling_time,
    recovery_time,
    angle_spread,
    loss_of_synchronism,
    trips,
    lost_power,
};

/// One number to be taken from a run: the worst over its signals.
struct MeasureSpec {
    struct Input {
        int column = 0;  ///< in a recorded row, where the time is 0
        /// The band of a recovery. For settling, `high` is the distance from the final value.
        double low = -unbounded, high = unbounded;
        /// Of what may trip: its name, and the MW in one per unit of its power.
        std::string component;
        double megawatts = 0;
        bool is_plant = false;  ///< so the trips of its parts are its own
    };

    std::string name;
    Location where;
    Statistic statistic = Statistic::min;
    std::vector<Input> inputs;
    std::optional<double> from, to;
    double window = 0.1;  ///< of a RoCoF
    double at_least = -unbounded, at_most = unbounded;

    [[nodiscard]] bool has_limit() const { return at_least > -unbounded || at_most < unbounded; }
};

struct MeasureSet {
    std::vector<MeasureSpec> measures;
    std::vector<SignalName> signals;  ///< what a run must record for them
};

MeasureSet read_measures(const YamlNode& section, const CaseNames& names);

}  // namespace gridwave::studies
