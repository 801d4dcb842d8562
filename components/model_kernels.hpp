#pragma once

#include "engine/stepping/feedback.hpp"
#include "engine/unit_batch.hpp"

// The kernels that step all devices of one model.

namespace gridwave {

/// A model whose `voltage(constants, states, i)` falls steeply with i where `steep` is 1.
template <class Model>
concept Steep = requires(typename Model::template Constants<double> k) {
    k.steep;
};

/// One kernel serves observed and unobserved steps, so recording changes no rounding.
template <class Model>
struct StepUnits {
    template <int N>
    static void run(const UnitBatch& batch) {
        using States = typename Model::template States<Lanes<N>>;
        using Signals = typename Model::template Signals<Lanes<N>>;
        using Constants = typename Model::template Constants<Lanes<N>>;
        for (std::ptrdiff_t index = 0; index < batch.registers; ++index) {
            const auto& k = view_as<Constants>(batch.constants)[index];
            auto& port = view_as<UnitPort<Lanes<N>>>(batch.ports)[index];
            Signals signals;
            port.emf =
                Model::equations(k, view_as<States>(batch.states)[index], measure<N>(batch, index),
                                 view_as<States>(batch.rates)[index], signals);
            if (batch.signals != nullptr) view_as<Signals>(batch.signals)[index] = signals;
            if constexpr (Steep<Model>) {
                if (!any(k.steep > 0.0)) continue;
                const auto& slots = view_as<UnitSlots<LaneSlots<N>>>(batch.slots)[index];
                port.far = fetch_lanes<N>(batch, batch.voltages, slots.far) * conj(port.frame);
            }
        }
    }
};

template <class Model>
struct TakeInputs {
    template <int N>
    static void run(double* constants, int registers) {
        auto* k = view_as<typename Model::template Constants<Lanes<N>>>(constants);
        for (int index = 0; index < registers; ++index) Model::take_inputs(k[index]);
    }
};

/// Solves each steep unit together with its own branch. The voltage at the far end is held in the
/// unit's frame: its error reaches the current times the step, and holding it is passive.
template <class Model>
struct ForeseeUnits {
    template <int N>
    static void run(const UnitBatch& batch, double* voltages) {
        using T = Lanes<N>;
        for (std::ptrdiff_t index = 0; index < batch.registers; ++index) {
            const auto& k = view_as<typename Model::template Constants<T>>(batch.constants)[index];
            if (!any(k.steep > 0.0)) continue;
            const auto& x = view_as<typename Model::template States<T>>(batch.states)[index];
            const auto& slots = view_as<UnitSlots<LaneSlots<N>>>(batch.slots)[index];
            auto& port = view_as<UnitPort<T>>(batch.ports)[index];
            const Phasor<T> history = fetch_lanes<N>(batch, batch.histories, slots.branch);
            const Phasor<T> undriven =
                port.weight * history * conj(port.frame) - port.conductance * port.far;
            port.emf = consistent_voltage(port.emf, k.steep, [&](const Phasor<T>& e) {
                return Model::voltage(k, x, undriven + port.conductance * e);
            });
            // A lane that is not steep keeps the very bits that it was driven with.
            const Phasor<T> driven = select(k.steep > 0.0, port.emf * port.frame,
                                            fetch_lanes<N>(batch, voltages, slots.emf));
            drive_lanes<N>(batch.ganged, driven, slots.emf, voltages);
        }
    }
};

}  // namespace gridwave
