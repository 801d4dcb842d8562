#pragma once

#include "engine/stepping/device_bank.hpp"

namespace gridwave {

/// A trigger that has passed one half, in either direction.
struct Crossing {
    std::int64_t due = 0;  ///< the step after the one that showed it
    int trigger = 0;
    bool high = false;
};

/// Signals and states of blocks whose crossings the run acts on. A crossing is due a step later, so
/// that whoever takes the steps knows the last one before it begins.
class Triggers {
public:
    Triggers() = default;
    explicit Triggers(std::span<const Outlet> outlets) {
        for (const Outlet& outlet : outlets) watched_.push_back({outlet});
    }

    [[nodiscard]] bool empty() const { return watched_.empty(); }
    [[nodiscard]] bool crossed() const { return !crossings_.empty(); }
    /// Looks at the end of a whole step. The bank may be a gang's.
    void look(std::int64_t step, DeviceBank& bank, int lane) {
        for (int index = 0; index < std::ssize(watched_); ++index) {
            auto& [outlet, was_high] = watched_[index];
            const DeviceBank::Values values = bank.values(outlet.device, lane);
            const bool high =
                (outlet.kind == Outlet::state ? values.states : values.signals)[outlet.index] > 0.5;
            if (std::exchange(was_high, high) != high)
                crossings_.push_back({step + 1, index, high});
        }
    }
    /// If the trigger is still high, it crosses again.
    void rearm(int trigger) { watched_[trigger].high = false; }
    std::vector<Crossing> take_crossings() { return std::exchange(crossings_, {}); }

private:
    struct Watched {
        Outlet outlet;
        bool high = false;
    };

    std::vector<Watched> watched_;
    std::vector<Crossing> crossings_;
};

}  // namespace gridwave
