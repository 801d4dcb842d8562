#include "engine/network/zero_sequence.hpp"

#include <algorithm>

namespace gridwave {
namespace {

/// Slots times steps that take about a tenth of a second, so that catching up is no long stall.
constexpr int most_owed_work = 20'000'000;
constexpr unsigned steps_between_looks = 256;

constexpr double least_current = 1e-13;

bool negligible(Complex history) { return std::abs(history.real()) < least_current; }

}  // namespace

void ZeroSequence::fit(const SequenceNetwork* network, bool same_slots) {
    network_ = network;
    state_.fit(network, same_slots);
    drives_.clear();
    owed_ = 0;
    most_owed_ = network == nullptr ? 0 : most_owed_work / (network->size + 1);
    coasted_ = 0;
    at_rest_ = false;
}

void ZeroSequence::inject(bool new_step, bool advance) {
    if (new_step) state_.begin_step(*network_, advance);
    state_.inject_halves(*network_, advance);
    for (const auto& [slot, voltage] : held_) state_.now[slot] += pin_conductance * voltage;
    for (const int slot : network_->driven_slots) state_.now[slot] = 0;
    if (!driven()) return;
    for (const auto& [slot, voltage] : drives_) state_.now[slot] = voltage;
    network_kernels().couple(*network_, 0, state_.arrays().x);
    if (network_->split()) network_kernels().couple(*network_, 1, state_.arrays().x);
}

void ZeroSequence::catch_up() {
    for (; owed_ > 0; --owed_) {
        inject(true, true);
        network_kernels().solve(*network_, state_.now.data());
        if (++coasted_ % steps_between_looks == 0 &&
            std::ranges::all_of(state_.histories, negligible) &&
            state_.waves.largest() < least_current) {
            state_.waves.silence();
            if (held_.empty()) fit(network_, false);
            owed_ = 0;
            at_rest_ = true;
            return;
        }
    }
}

}  // namespace gridwave
