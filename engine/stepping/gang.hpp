#pragma once

#include "engine/network/gang_network.hpp"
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

    /// How much of a step's solution is wanted. A glance takes in the units' signals and the
    /// voltage vectors.
    enum class Sight { none, glance, all };
    /// Takes each member to its step and phase. Returns a bit for each that may have run away, as
    /// the two members after it do, which are the Integrator's.
    unsigned step(const double* phases, const std::int64_t* steps, Sight sight);
    unsigned evaluate_controls() {
        return devices_.evaluate_all_wired(network_.voltages(), network_.histories());
    }
    unsigned take_jumps(unsigned lanes) {
        return devices_.take_jumps_in(lanes, network_.voltages(), network_.histories());
    }
    [[nodiscard]] DeviceBank& devices() { return devices_; }
    /// Brings that much of a member up to date.
    void hand_back(int lane, Sight sight);
    /// Gives every member all that it needs to go on alone.
    void disband();
    /// Brings its voltages up to date, and perhaps what its currents are read from.
    void hand_back_network(int lane, bool currents) {
        network_.hand_back(members_[lane]->network_.vector_state(), lane, currents);
    }

private:
    /// Does for all lanes what Integrator::meet_jumps does for one run.
    void meet_jumps();
    void hand_back_sensed(int lane);
    /// Lets each member whose cores or arresters are awake add their currents. Returns a bit for
    /// each that found none.
    unsigned conduct();

    std::vector<Integrator*> members_;
    GangNetwork network_;
    DeviceBank devices_;
    bool has_elements_ = false;
    std::vector<SensorBank::Places> sensed_places_;  ///< by member, if they have controls
};

}  // namespace gridwave
