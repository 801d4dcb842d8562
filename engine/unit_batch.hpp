#pragma once

#include <array>
#include <cstdint>

#include "engine/unit_type.hpp"

// Units are stepped in registers of one for each lane. The structs here are templates on the type
// of a row, which is Lanes in a kernel and one number where a single lane is read or written.

namespace gridwave {

/// What the engine keeps of every unit, whatever its type.
template <class T>
struct UnitPort {
    Phasor<T> frame;          ///< its own frame's direction
    Phasor<T> emf, last_emf;  ///< in that frame: the latest, and from the evaluation before
    Phasor<T> far;            ///< in that frame, at the end of its branch; kept if it foresees
    T angle_error;            ///< what rounding has dropped from its own angle
    /// i = conductance·(v[emf] − v[far]) + weight·history[branch]
    T conductance, weight;
    /// The capacitor's current, likewise, from v[far].
    T capacitor_conductance, capacitor_weight;
};

/// Where it finds its measurements in the network's arrays.
template <class Index>
struct UnitSlots {
    Index sensed, emf, far, branch, capacitor;
};

template <int N>
using LaneSlots = std::array<std::uint32_t, N>;

/// The units of one type. Each array holds one register after another.
struct UnitBatch {
    int registers = 0;
    /// The lanes are scenarios of one unit, and the network's arrays hold lanes too.
    bool ganged = false;
    const double* voltages = nullptr;
    const double* histories = nullptr;
    const std::uint32_t* slots = nullptr;
    const double* constants = nullptr;
    const double* states = nullptr;
    double* ports = nullptr;
    double* rates = nullptr;
    double* signals = nullptr;  ///< null if they are not wanted
};

/// A Complex as one vector register.
using Pair = double __attribute__((vector_size(16), may_alias, aligned(8)));

/// The values of every second lane, as (re, im, re, im, ...).
template <int N>
typename Register<N>::Type interleaved(const Pair* values, const std::uint32_t* slots) {
    if constexpr (N == 2) {
        return values[slots[0]];
    } else if constexpr (N == 4) {
        return shuffle<0, 1, 2, 3>(values[slots[0]], values[slots[2]]);
    } else {
        return shuffle<0, 1, 2, 3, 4, 5, 6, 7>(interleaved<4>(values, slots),
                                               interleaved<4>(values, slots + 4));
    }
}

template <int N, std::size_t... K>
Phasor<Lanes<N>> gather(const double* values, const LaneSlots<N>& slots,
                        std::index_sequence<K...> /*lanes*/) {
    const auto even = interleaved<N>(reinterpret_cast<const Pair*>(values), slots.data());
    const auto odd = interleaved<N>(reinterpret_cast<const Pair*>(values), slots.data() + 1);
    return {Lanes<N>(shuffle<(K / 2 * 2 + K % 2 * N)...>(even, odd)),
            Lanes<N>(shuffle<(K / 2 * 2 + K % 2 * N + 1)...>(even, odd))};
}

template <int N, std::size_t... K>
void scatter(const Phasor<Lanes<N>>& z, const LaneSlots<N>& slots, double* values,
             std::index_sequence<K...> /*lanes*/) {
    const std::array halves{Lanes<N>(shuffle<(K / 2 * 2 + K % 2 * N)...>(z.re.v, z.im.v)),
                            Lanes<N>(shuffle<(K / 2 * 2 + K % 2 * N + 1)...>(z.re.v, z.im.v))};
    auto* pairs = reinterpret_cast<Pair*>(values);
    ((pairs[slots[K]] = shuffle<K / 2 * 2, K / 2 * 2 + 1>(halves[K % 2].v, halves[K % 2].v)), ...);
}

/// One value for each lane of a register, from one of the network's arrays.
template <int N>
Phasor<Lanes<N>> fetch_lanes(const UnitBatch& batch, const double* values, const LaneSlots<N>& at) {
    return batch.ganged ? view_as<Phasor<Lanes<N>>>(values)[at[0]]
                        : gather<N>(values, at, std::make_index_sequence<N>{});
}

template <int N>
void drive_lanes(bool ganged, const Phasor<Lanes<N>>& z, const LaneSlots<N>& at, double* voltages) {
    if (ganged) {
        view_as<Phasor<Lanes<N>>>(voltages)[at[0]] = z;
    } else {
        scatter<N>(z, at, voltages, std::make_index_sequence<N>{});
    }
}

/// What one register measures. The compiler drops whatever a model does not use.
template <int N>
Measured<Lanes<N>> measure(const UnitBatch& batch, std::ptrdiff_t index) {
    using Z = Phasor<Lanes<N>>;
    const auto& slots = view_as<UnitSlots<LaneSlots<N>>>(batch.slots)[index];
    const auto fetch_all = [&](const auto& fetch) {
        return UnitSlots<Z>{fetch(batch.voltages, slots.sensed), fetch(batch.voltages, slots.emf),
                            fetch(batch.voltages, slots.far), fetch(batch.histories, slots.branch),
                            fetch(batch.histories, slots.capacitor)};
    };
    // Only the fetching differs, so a scenario rounds in a gang as it does alone.
    const UnitSlots<Z> at =
        batch.ganged ? fetch_all([](const double* values, const LaneSlots<N>& where) {
            return view_as<Z>(values)[where[0]];
        })
                     : fetch_all([](const double* values, const LaneSlots<N>& where) {
                           return gather<N>(values, where, std::make_index_sequence<N>{});
                       });
    const auto& port = view_as<UnitPort<Lanes<N>>>(batch.ports)[index];
    const Z i = port.conductance * (at.emf - at.far) + port.weight * at.branch;
    const Z i_capacitor =
        port.capacitor_conductance * at.far + port.capacitor_weight * at.capacitor;
    const Z to_own_frame = conj(port.frame);
    return {at.sensed * to_own_frame, i * to_own_frame, (i - i_capacitor) * to_own_frame,
            port.frame};
}

}  // namespace gridwave
