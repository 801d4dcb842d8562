#pragma once

#include <span>

#include "engine/unit_batch.hpp"

namespace gridwave {

/// A value beyond this many per unit means that the run has diverged.
inline constexpr double divergence_bound = 1e6;

/// How far the units advance.
struct Stride {
    double length = 0;
    double share = 1;                     ///< of the step between the last two evaluations
    double phase = 0;                     ///< of the base frequency, at its end
    const double* lane_phases = nullptr;  ///< in a gang, each scenario's in place of `phase`
};

/// The arrays of a half's devices that change as they advance.
struct UnitArrays {
    std::span<const int> state_counts;  ///< by register of units
    int block_rows = 0;                 ///< of blocks' states, which follow the units'
    const std::uint32_t* slots = nullptr;
    double* ports = nullptr;
    double* states = nullptr;
    const double* rates = nullptr;
    const double* last_rates = nullptr;
};

struct UnitKernels {
    /// Adams–Bashforth for the states and extrapolation for the voltages, which then drive their
    /// slots. Returns a bit for each lane whose voltage is out of bounds.
    unsigned (*advance)(const UnitArrays&, const Stride&, double* voltages);
    /// Turns the own frames to the states. Drives the slots too, unless `voltages` is null.
    void (*orient)(const UnitArrays&, double phase, double* voltages);
    /// Copies the rows of `values` that begin at these indices to `saved`, one after another.
    void (*save_rows)(const std::vector<int>& rows, const double* values, double* saved);
    /// Adds to the same rows of `shifted` what those of `values` have gained since.
    void (*shift_rows)(const std::vector<int>& rows, const double* values, const double* saved,
                       double* shifted);
};

/// The kernels for this processor.
const UnitKernels& unit_kernels();

}  // namespace gridwave
