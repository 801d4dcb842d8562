#include "engine/stepping/gang.hpp"

namespace gridwave {
namespace {

/// A gang of larger networks no longer fits the second-level cache.
constexpr int most_gang_slots = 600;
constexpr std::uint32_t most_gang_samples = 16384;

}  // namespace

bool Gang::admits(const Integrator& run) {
    const Discretisation& d = run.network_.discretisation();
    return lane_count() >= fewest && &d == run.kept_[1].get() && run.configuration_ &&
           d.rule == Rule::trapezoidal(run.clock_.step()) && run.network_.solved() &&
           run.network_.balanced() && d.vector.size <= most_gang_slots &&
           d.vector.wave_samples <= most_gang_samples && d.vector.stiff_capacitors.empty() &&
           run.unmodulated();
}

bool Gang::alike(const Integrator& a, const Integrator& b) {
    const Discretisation &first = a.network_.discretisation(),
                         &second = b.network_.discretisation();
    return first.rule == second.rule && first.vector.steps_like(second.vector) &&
           a.devices_.wired_like(b.devices_);
}

Gang::Gang(const Circuit& circuit, std::vector<Integrator*> members)
    : members_(std::move(members)),
      network_(members_[0]->network_.discretisation().vector),
      devices_(circuit, members_[0]->configuration_->topology, members_[0]->schedule_.get(), true) {
    // Spare lanes repeat the first member, so that they hold nothing absurd.
    for (int lane = 0; lane < lane_count(); ++lane) {
        Integrator& member = *members_[lane < std::ssize(members_) ? lane : 0];
        devices_.copy_from(member.devices_, DeviceBank::all_rows, lane);
        network_.take_in(member.network_.vector_state(), lane);
    }
    for (Integrator* member : members_) {
        has_elements_ = has_elements_ || !member->network_.elements().empty();
        if (member->schedule_) sensed_places_.push_back(member->sensors_.places(member->network_));
    }
}

void Gang::hand_back_sensed(int lane) {
    const auto& [voltages, histories] = sensed_places_[lane];
    network_.hand_back(members_[lane]->network_.vector_state(), lane, voltages, histories);
}

void Gang::meet_jumps() {
    unsigned jumped = 0;
    for (int lane = 0; lane < std::ssize(members_); ++lane) {
        if (!devices_.voltage_has_jumped(lane)) continue;
        devices_.drive_jumps(lane, 0.5, network_.voltages());
        jumped |= 1U << lane;
    }
    devices_.forget_jumps();
    if (jumped == 0) return;
    network_.solve();
    for (int lane = 0; lane < std::ssize(members_); ++lane) {
        if ((jumped >> lane & 1U) == 0 || !devices_.wired_devices_follow()) continue;
        hand_back_sensed(lane);
        members_[lane]->sensors_.read_again(members_[lane]->network_, devices_.sensed(lane));
    }
    const unsigned spare_lanes = ~0U << members_.size();
    devices_.evaluate_in(jumped | spare_lanes, network_.voltages(), network_.histories());
}

unsigned Gang::step(const double* phases, const std::int64_t* steps, Sight sight) {
    if (sight == Sight::all || has_elements_) network_.remember();
    if (devices_.has_jumps()) meet_jumps();
    network_.advance_histories();
    unsigned runaways = devices_.advance(0, {members_[0]->clock_.step(), 1, 0, phases},
                                         network_.voltages(), network_.histories());
    devices_.age_rates();
    network_.solve();
    for (Integrator* member : members_) member->network_.coast_zero_sequence();
    if (has_elements_) runaways |= conduct();
    devices_.evaluate(0, network_.voltages(), network_.histories(), sight != Sight::none);
    if (sensed_places_.empty()) return runaways;
    for (int lane = 0; lane < std::ssize(members_); ++lane) {
        Integrator& member = *members_[lane];
        hand_back_sensed(lane);
        devices_.set_time(lane, member.clock_.seconds({steps[lane]}));
        member.sensors_.begin_step();
        member.sensors_.read(member.network_, phases[lane], devices_.sensed(lane));
    }
    return runaways | evaluate_controls();
}

unsigned Gang::conduct() {
    unsigned failures = 0;
    for (int lane = 0; lane < std::ssize(members_); ++lane) {
        Network& own = members_[lane]->network_;
        const Elements& elements = own.elements();
        if (elements.empty() || elements.asleep(network_.voltages() + lane,
                                                network_.histories() + lane, lane_count())) {
            continue;
        }
        network_.hand_back(own.vector_state(), lane, true);
        own.conduct_in_gang();
        network_.take_in_solution(own.vector_state(), lane);
        if (elements.failed() >= 0) failures |= 1U << lane;
    }
    return failures;
}

void Gang::disband() {
    for (int lane = 0; lane < std::ssize(members_); ++lane) {
        hand_back(lane, Sight::all);
        network_.hand_back_waves(members_[lane]->network_.vector_state(), lane);
    }
}

void Gang::hand_back(int lane, Sight sight) {
    Integrator& member = *members_[lane];
    const bool all = sight == Sight::all;
    member.devices_.copy_from(devices_, all ? DeviceBank::changing_rows : DeviceBank::signal_rows,
                              lane);
    network_.hand_back(member.network_.vector_state(), lane, all);
}

}  // namespace gridwave
