#pragma once

#include "components/control/sequences.hpp"
#include "components/inverters/power_limits.hpp"

// What grid codes ask of a grid-following inverter: droops, and current in a fault.

namespace gridwave {

template <class T>
struct FrequencyDroopKeys {
    T present =
        Key{"frequency_droop", Kind::group, 0, any_value, "adds to `p_ref` as the frequency falls"};
    T droop = Key{"frequency_droop.droop", Kind::number, 0.05, positive, "slope", "pu f per pu P"};
    T deadband = Key{"frequency_droop.deadband", Kind::frequency, 0, not_negative,
                     "on each side of the base frequency"};
    T cutoff =
        Key{"frequency_droop.cutoff", Kind::frequency, 2, positive, "filter on the frequency"};
};

template <class T>
struct VoltageDroopKeys {
    T present =
        Key{"voltage_droop", Kind::group, 0, any_value, "adds to `q_ref` as the voltage falls"};
    T v_ref = wirable(
        Key{"voltage_droop.v_ref", Kind::voltage, 1, positive, "voltage at which it adds nothing"});
    T droop = Key{"voltage_droop.droop", Kind::number, 0.05, positive, "slope", "pu V per pu Q"};
    T deadband =
        Key{"voltage_droop.deadband", Kind::voltage, 0, not_negative, "on each side of `v_ref`"};
    T cutoff = Key{"voltage_droop.cutoff", Kind::frequency, 0.2, positive, "filter on the voltage"};
};

template <class T>
struct RideThroughKeys {
    T present = Key{"ride_through", Kind::group, 0, any_value,
                    "adds reactive current in a dip, and absorbs it in a swell"};
    T gain = Key{"ride_through.gain",
                 Kind::number,
                 2,
                 not_negative,
                 "current for each unit of voltage beyond the deadband",
                 "pu"};
    T deadband = Key{"ride_through.deadband", Kind::voltage, 0.1, {0, 0.9}, "on each side of 1 pu"};
    T active_first = Key{"ride_through.priority",
                         Kind::choice,
                         0,
                         any_value,
                         "the current that `i_max` is used for first",
                         "reactive active"};
};

template <class T>
struct NegativeSequenceKeys {
    T type =
        fixed_key("negative_sequence.type", Kind::choice, 0, any_value,
                  "its current is left to the current loop, held at zero, or that of a reactor",
                  "uncontrolled suppressed injected");
    T gain = Key{"negative_sequence.gain",
                 Kind::number,
                 2,
                 not_negative,
                 "injected current for each unit of that sequence's voltage",
                 "pu"};

    static constexpr double uncontrolled = 0, injected = 2;
};

/// IEEE 2800 asks that the negative sequence's current lead its voltage by 90° to 100°.
inline constexpr double negative_sequence_lead = 95 * degree;

/// The largest share of `added`, up to all, with which no phase's peak passes the limit. `taken`
/// must be within it.
template <class T>
T share_that_fits(const Sequences<T>& taken, const Sequences<T>& added, const Phasor<T>& frame,
                  const T& limit) {
    const auto taken_phases = phase_phasors(taken, frame),
               added_phases = phase_phasors(added, frame);
    T share = 1.0;
    for (std::size_t phase = 0; phase < 3; ++phase) {
        const Phasor<T>&a = taken_phases[phase], &b = added_phases[phase];
        const auto over = norm(a + b) > square(limit);
        if (!any(over)) continue;
        // The positive root of |a + share·b| = limit.
        const T along = (a * conj(b)).re, room = max(square(limit) - norm(a), T(0.0));
        const T root = (sqrt(square(along) + norm(b) * room) - along) / max(norm(b), T(1e-30));
        share = select(over, min(share, root), share);
    }
    return share;
}

/// Limits each phase's peak. One of the active and the reactive currents comes first, and the
/// other gets what is left. The negative sequence counts as reactive, and shrinks with it.
template <class T>
Sequences<T> limit_by_priority(const Sequences<T>& wanted, const T& active_first,
                               const Phasor<T>& frame, const T& limit) {
    const Phasor<T> zero{0.0, 0.0};
    const auto part = [&](const T& active, const T& reactive) {
        return Sequences<T>{{active * wanted.positive.re, reactive * wanted.positive.im},
                            reactive * wanted.negative};
    };
    const T reactive_first = 1.0 - active_first;
    const T first =
        share_that_fits<T>({zero, zero}, part(active_first, reactive_first), frame, limit);
    const T second = share_that_fits(part(first * active_first, first * reactive_first),
                                     part(reactive_first, active_first), frame, limit);
    return part(select(active_first > 0.0, first, second),
                select(active_first > 0.0, second, first));
}

}  // namespace gridwave
