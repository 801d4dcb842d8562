#pragma once

#include <optional>

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"
#include "networks/run/recording.hpp"
#include "tools/studies/curve.hpp"
#include "tools/studies/step_response.hpp"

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
    time_outside,
    margin,
    swing,
    rise_time,
    response_time,
    overshoot,
    damping_ratio,
    angle_spread,
    loss_of_synchronism,
    trips,
    lost_power,
};

/// Whether it needs all the samples of its stretch.
inline bool is_of_response(Statistic statistic) {
    return statistic >= Statistic::rise_time && statistic <= Statistic::damping_ratio;
}

/// Whether it compares a signal with `above` and `below`.
inline bool has_band(Statistic statistic) {
    return statistic >= Statistic::recovery_time && statistic <= Statistic::margin;
}

/// One number to be taken from a run: the worst over its signals.
struct MeasureSpec {
    struct Input {
        int column = 0;  ///< in a recorded row, where the time is 0
        /// The band that it should keep to, in time since the measure's start.
        Curve low{-unbounded}, high{unbounded};
        /// The distance from the final value that is settled, or the swing that is too small to
        /// count.
        double within = absent;
        /// Of what may trip: its name, and the MW in one per unit of its power.
        std::string component;
        double megawatts = 0;
        bool is_plant = false;  ///< so the trips of its parts are its own

        [[nodiscard]] double floor_for(std::span<const double> values) const {
            return given(within) ? within : default_floor(values);
        }
        [[nodiscard]] bool is_tripped_by(const LoggedEvent& event) const {
            return event.kind == "trip" && (event.owner == component ||
                                            (is_plant && event.owner.starts_with(component + '/')));
        }
    };

    std::string name;
    Location where;
    Statistic statistic = Statistic::min;
    std::vector<Input> inputs;
    std::optional<double> from, to;
    double window = 0.1;  ///< of a RoCoF
    /// Of a rise or a response: the value that it goes to, and the share of the way that counts.
    Statistic target = Statistic::final;
    double reaches = 0.9;
    std::string title, source;  ///< for a report
    double at_least = -unbounded, at_most = unbounded;

    [[nodiscard]] bool has_limit() const { return at_least > -unbounded || at_most < unbounded; }
};

struct MeasureSet {
    std::vector<MeasureSpec> measures;
    std::vector<SignalName> signals;  ///< what a run must record for them
};

MeasureSet read_measures(const YamlNode& section, const CaseNames& names);

}  // namespace gridwave::studies
