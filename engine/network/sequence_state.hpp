#pragma once

#include "engine/network/waves.hpp"

namespace gridwave {

/// The voltages and histories of one sequence network.
struct SequenceState {
    LaneVector<Complex> now, before, histories;
    Waves waves;

    /// Clears the histories. The voltages stay if the slots do, and the waves in any case.
    void fit(const SequenceNetwork* network, bool same_slots) {
        waves.fit(network);
        if (!same_slots || network == nullptr) *this = {.waves = std::move(waves)};
        if (network == nullptr) return;
        now.resize(network->voltage_count);
        before.resize(network->voltage_count);
        histories.assign(network->history_count, 0);
    }

    /// `advance` says whether the histories are still those of the last solution.
    void begin_step(const SequenceNetwork& network, bool advance) {
        now.swap(before);
        if (!waves.empty()) waves.begin_step(network, advance, before.data(), histories.data());
    }
    /// Makes a half's right-hand side.
    void inject(const NetworkKernels& kernels, const SequenceNetwork& network, int half,
                bool advance) {
        (advance ? kernels.inject : kernels.reinject)(network, half, arrays());
        if (!waves.empty()) waves.inject(network, half, advance, arrays());
    }
    void inject_halves(const SequenceNetwork& network, bool advance) {
        inject(network_kernels(), network, 0, advance);
        if (network.split()) inject(network_kernels(), network, 1, advance);
    }

    SequenceArrays arrays() {
        return {view_as<double>(before.data()), view_as<double>(now.data()),
                view_as<double>(histories.data())};
    }
};

}  // namespace gridwave
