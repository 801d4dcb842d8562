#pragma once

#include <array>
#include <cstdint>

#include "engine/unit_type.hpp"

namespace gridwave {

using LaneSlots = std::array<std::uint32_t, lane_count>;

/// Where four units find their measurements in the network's flat arrays.
struct BlockTaps {
    /// i = conductance·(v[emf] − v[far]) + weight·history[branch]
    Lanes conductance, weight;
    /// The capacitor's current, likewise, from v[far].
    Lanes capacitor_conductance, capacitor_weight;
    LaneSlots sensed, emf, far, branch, capacitor;
};

/// The units of one type, in blocks of four. Each array holds one block after another.
struct UnitBatch {
    int blocks = 0;
    const Complex* voltages = nullptr;
    const Complex* histories = nullptr;
    const BlockTaps* taps = nullptr;
    const Phasor<Lanes>* frames = nullptr;
    const Lanes* constants = nullptr;
    const Lanes* states = nullptr;
    Lanes* rates = nullptr;
    Lanes* signals = nullptr;  ///< null if they are not wanted
    Phasor<Lanes>* emfs = nullptr;
};

/// A Complex as one vector register.
using Pair = double __attribute__((vector_size(16), may_alias, aligned(8)));

inline Phasor<Lanes> gather(const Complex* values, const LaneSlots& slots) {
    const auto* pairs = reinterpret_cast<const Pair*>(values);
    const Lanes::Vector even =
        __builtin_shufflevector(pairs[slots[0]], pairs[slots[2]], 0, 1, 2, 3);
    const Lanes::Vector odd = __builtin_shufflevector(pairs[slots[1]], pairs[slots[3]], 0, 1, 2, 3);
    return {Lanes(__builtin_shufflevector(even, odd, 0, 4, 2, 6)),
            Lanes(__builtin_shufflevector(even, odd, 1, 5, 3, 7))};
}

inline void scatter(const Phasor<Lanes>& z, const LaneSlots& slots, Complex* values) {
    auto* pairs = reinterpret_cast<Pair*>(values);
    const Lanes::Vector even = __builtin_shufflevector(z.re.v, z.im.v, 0, 4, 2, 6);
    const Lanes::Vector odd = __builtin_shufflevector(z.re.v, z.im.v, 1, 5, 3, 7);
    pairs[slots[0]] = __builtin_shufflevector(even, even, 0, 1);
    pairs[slots[1]] = __builtin_shufflevector(odd, odd, 0, 1);
    pairs[slots[2]] = __builtin_shufflevector(even, even, 2, 3);
    pairs[slots[3]] = __builtin_shufflevector(odd, odd, 2, 3);
}

/// What one block measures. The compiler drops whatever a model does not use.
inline Measured<Lanes> measure(const UnitBatch& batch, int block) {
    const BlockTaps& taps = batch.taps[block];
    const Phasor<Lanes> far = gather(batch.voltages, taps.far);
    const Phasor<Lanes> i = taps.conductance * (gather(batch.voltages, taps.emf) - far) +
                            taps.weight * gather(batch.histories, taps.branch);
    const Phasor<Lanes> i_capacitor =
        taps.capacitor_conductance * far +
        taps.capacitor_weight * gather(batch.histories, taps.capacitor);
    const Phasor<Lanes> to_own_frame = conj(batch.frames[block]);
    return {gather(batch.voltages, taps.sensed) * to_own_frame, i * to_own_frame,
            (i - i_capacitor) * to_own_frame};
}

}  // namespace gridwave
