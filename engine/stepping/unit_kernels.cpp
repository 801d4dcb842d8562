#include "engine/stepping/unit_kernels.hpp"

#include "engine/instruction_sets.hpp"

namespace gridwave {
namespace {

struct AdvanceUnits {
    template <int N>
    static unsigned run(const UnitArrays& arrays, const Stride& stride, double* voltages) {
        using T = Lanes<N>;
        const bool ganged = stride.lane_phases != nullptr;
        const T phase = ganged ? *view_as<T>(stride.lane_phases) : T(stride.phase);
        const T share = stride.share;
        const T new_weight = stride.length * (1 + stride.share / 2);
        const T old_weight = stride.length * stride.share / 2;
        auto* port = view_as<UnitPort<T>>(arrays.ports);
        const auto* slots = view_as<UnitSlots<LaneSlots<N>>>(arrays.slots);
        T* x = view_as<T>(arrays.states);
        const T* rate = view_as<T>(arrays.rates);
        const T* last_rate = view_as<T>(arrays.last_rates);
        T unbounded = 0.0;
        for (const std::ptrdiff_t count : arrays.state_counts) {
            // Compensated summation keeps the phase exact through hours of a steady slip.
            const T turn = new_weight * rate[0] - (old_weight * last_rate[0] + port->angle_error);
            const T angle = x[0] + turn;
            port->angle_error = (angle - x[0]) - turn;
            x[0] = angle;

            const Phasor<T> frame = cis(angle + phase);
            const Phasor<T> latest = port->emf;
            const Phasor<T> emf = latest + share * (latest - port->last_emf);
            port->frame = frame;
            port->last_emf = latest;
            port->emf = emf;
            drive_lanes<N>(ganged, emf * frame, slots->emf, voltages);
            unbounded = select(norm(emf) < square(divergence_bound), unbounded, T(1.0));

#pragma GCC unroll 4
            for (std::ptrdiff_t k = 1; k < count; ++k) {
                x[k] = x[k] + new_weight * rate[k] - old_weight * last_rate[k];
            }
            x += count;
            rate += count;
            last_rate += count;
            ++port;
            ++slots;
        }
        for (std::ptrdiff_t k = 0; k < arrays.block_rows; ++k) {
            x[k] = x[k] + new_weight * rate[k] - old_weight * last_rate[k];
        }
        unsigned runaways = 0;
        if (!any(unbounded > 0.0)) return runaways;
        for (int lane = 0; lane < N; ++lane) runaways |= unbounded.v[lane] > 0 ? 1U << lane : 0;
        return runaways;
    }
};

struct OrientUnits {
    template <int N>
    static void run(const UnitArrays& arrays, double phase, double* voltages) {
        using T = Lanes<N>;
        auto* port = view_as<UnitPort<T>>(arrays.ports);
        const auto* slots = view_as<UnitSlots<LaneSlots<N>>>(arrays.slots);
        const T* x = view_as<T>(arrays.states);
        for (const int count : arrays.state_counts) {
            port->frame = cis(x[0] + phase);
            if (voltages != nullptr) {
                scatter<N>(port->emf * port->frame, slots->emf, voltages,
                           std::make_index_sequence<N>{});
            }
            x += count;
            ++port;
            ++slots;
        }
    }
};

struct SaveRows {
    template <int N>
    static void run(const std::vector<int>& rows, const double* values, double* saved) {
        auto* to = view_as<Lanes<N>>(saved);
        for (const int row : rows) *to++ = *view_as<Lanes<N>>(values + row);
    }
};

struct ShiftRows {
    template <int N>
    static void run(const std::vector<int>& rows, const double* values, const double* saved,
                    double* shifted) {
        const auto* before = view_as<Lanes<N>>(saved);
        for (const int row : rows) {
            Lanes<N>& target = *view_as<Lanes<N>>(shifted + row);
            target = target + (*view_as<Lanes<N>>(values + row) - *before++);
        }
    }
};

}  // namespace

const UnitKernels& unit_kernels() {
    static const UnitKernels kernels{fastest<AdvanceUnits>(), fastest<OrientUnits>(),
                                     fastest<SaveRows>(), fastest<ShiftRows>()};
    return kernels;
}

}  // namespace gridwave
