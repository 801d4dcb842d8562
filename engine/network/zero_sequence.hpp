#pragma once

#include <map>

#include "engine/network/held_potentials.hpp"
#include "engine/network/sequence_state.hpp"

namespace gridwave {

/// The zero sequence in the course of a run. Once an unbalance has gone, it rings down by itself
/// and nothing depends on it. Its steps are then only counted, and taken if it is looked at.
class ZeroSequence {
public:
    /// `network` may be null, and must otherwise outlive its use here.
    void fit(const SequenceNetwork* network, bool same_slots);
    [[nodiscard]] const SequenceNetwork* network() const { return network_; }
    void hold(std::vector<HeldPotential> potentials) { held_ = std::move(potentials); }
    [[nodiscard]] const std::vector<HeldPotential>& held() const { return held_; }

    /// Gives a unit's slot a voltage. It may not coast from then on.
    void drive(int slot, double voltage) { drives_[slot] = voltage; }
    [[nodiscard]] bool driven() const { return !drives_.empty(); }

    /// Starts a step, or repeats one, as far as its right-hand side.
    void inject(bool new_step, bool advance);
    /// Counts a whole step in which nothing acts on it.
    void coast() {
        if (network_ != nullptr && !at_rest_ && ++owed_ > most_owed_) catch_up();
    }

    /// Something outside has changed its present solution.
    void stir() { at_rest_ = false; }

    /// Brought up to date.
    SequenceState& state() {
        if (owed_ > 0) catch_up();
        return state_;
    }

private:
    void catch_up();

    const SequenceNetwork* network_ = nullptr;
    SequenceState state_;
    std::vector<HeldPotential> held_;
    std::map<int, double> drives_;
    int owed_ = 0, most_owed_ = 0;
    unsigned coasted_ = 0;
    bool at_rest_ = false;
};

}  // namespace gridwave
