#pragma once

#include "engine/network/kernels.hpp"

namespace gridwave {

/// The voltages and histories of one sequence network.
struct SequenceState {
    LaneVector<Complex> now, before, histories;

    /// Clears the histories. The voltages stay if the slots do.
    void fit(const SequenceNetwork* network, bool same_slots) {
        if (!same_slots || network == nullptr) *this = {};
        if (network == nullptr) return;
        now.resize(network->voltage_count);
        before.resize(network->voltage_count);
        histories.assign(network->history_count, 0);
    }

    SequenceArrays arrays() {
        return {view_as<double>(before.data()), view_as<double>(now.data()),
                view_as<double>(histories.data())};
    }
};

}  // namespace gridwave
