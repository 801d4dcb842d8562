#pragma once

#include "engine/stepping/integrator.hpp"

namespace gridwave {

/// Runs of the same balanced network, stepped together with one in each lane. Their units' values
/// may differ, and so may their times. Each gets the bits that it would get alone.
class Gang {
public:
    /// The fewest members with which a gang is quicker than its members one by one.
    static constexpr int fewest = 3;

    /// Whether a run is in whole trapezoidal steps, and of a kind that a gang can take.
    static bool admits(const Integrator& run);
    static bool alike(const Integrator& a, const Integrator& b);

    /// At most `lane_count()` members, all admitted and alike. `circuit` is that of the first.
    Gang(const Circuit& circuit, std::vector<Integrator*> members);

    /// Takes each member to its phase. Returns a bit for each whose voltages may have run away.
    unsigned step(const double* phases, bool observe);
    /// Brings a member up to date: all of it, or only its units' signals and its voltage vectors.
    void hand_back(int lane, bool everything);

private:
    std::vector<Integrator*> members_;
    const SequenceNetwork& network_;
    LaneVector<double> now_, before_, histories_;
    UnitBank units_;
};

}  // namespace gridwave
