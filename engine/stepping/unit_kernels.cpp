#include "engine/stepping/unit_kernels.hpp"

#include "engine/dispatch.hpp"

namespace gridwave {
namespace {

struct AdvanceUnits {
    template <int N>
    static void run(const UnitArrays& arrays, const Stride& stride, double* voltages,
                    unsigned& runaways) {
        using T = Lanes<N>;
        const bool ganged = stride.lane_phases != nullptr;
        const T phase = ganged ? *view_as<T>(stride.lane_phases) : T(stride.phase);
        const T share = stride.share;
        const T new_weight = stride.length * (1 + stride.share / 2);
        const T old_weight = stride.length * stride.share / 2;
        const auto [blocks, count, slots, ports, states, rates, last_rates] = arrays;
        T unbounded = 0.0;
        for (std::ptrdiff_t block = 0; block < blocks; ++block) {
            UnitPort<T>& port = view_as<UnitPort<T>>(ports)[block];
            T* x = view_as<T>(states) + block * count;
            const T* rate = view_as<T>(rates) + block * count;
            T* last_rate = view_as<T>(last_rates) + block * count;

            // Compensated summation keeps the phase exact through hours of a steady slip.
            const T turn = new_weight * rate[0] - (old_weight * last_rate[0] + port.angle_error);
            const T angle = x[0] + turn;
            port.angle_error = (angle - x[0]) - turn;
            x[0] = angle;
            last_rate[0] = rate[0];

            const Phasor<T> frame = cis(angle + phase);
            const Phasor<T> emf = port.emf + share * (port.emf - port.last_emf);
            const Phasor<T> driven = emf * frame;
            port.frame = frame;
            port.last_emf = port.emf;
            const auto& where = view_as<UnitSlots<LaneSlots<N>>>(slots)[block].emf;
            if (ganged) {
                view_as<Phasor<T>>(voltages)[where[0]] = driven;
            } else {
                scatter<N>(driven, where, voltages, std::make_index_sequence<N>{});
            }
            unbounded = select(norm(emf) < square(divergence_bound), unbounded, T(1.0));

#pragma GCC unroll 2
            for (std::ptrdiff_t k = 1; k < count; ++k) {
                const T now = rate[k];
                x[k] = x[k] + new_weight * now - old_weight * last_rate[k];
                last_rate[k] = now;
            }
        }
        if (!any(unbounded > 0.0)) return;
        for (int lane = 0; lane < N; ++lane) runaways |= unbounded.v[lane] > 0 ? 1U << lane : 0;
    }
};

struct OrientUnits {
    template <int N>
    static void run(const UnitArrays& arrays, double phase, double* voltages) {
        using T = Lanes<N>;
        for (std::ptrdiff_t block = 0; block < arrays.blocks; ++block) {
            UnitPort<T>& port = view_as<UnitPort<T>>(arrays.ports)[block];
            port.frame = cis(view_as<T>(arrays.states)[block * arrays.state_count] + phase);
            if (voltages == nullptr) continue;
            scatter<N>(port.emf * port.frame,
                       view_as<UnitSlots<LaneSlots<N>>>(arrays.slots)[block].emf, voltages,
                       std::make_index_sequence<N>{});
        }
    }
};

}  // namespace

const UnitKernels& unit_kernels() {
    static const UnitKernels kernels{fastest<AdvanceUnits>(), fastest<OrientUnits>()};
    return kernels;
}

}  // namespace gridwave
