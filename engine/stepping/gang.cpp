#include "engine/stepping/gang.hpp"

namespace gridwave {
namespace {

/// A gang of larger networks no longer fits the second-level cache.
constexpr int most_gang_slots = 600;

}  // namespace

bool Gang::admits(const Integrator& run) {
    const Discretisation& d = run.network_.discretisation();
    return lane_count() >= fewest && &d == run.kept_[1].get() && run.configuration_ &&
           d.rule == Rule::trapezoidal(run.clock_.step()) && run.network_.solved() &&
           run.network_.balanced() && d.vector.size <= most_gang_slots &&
           d.vector.stiff_capacitors.empty() && run.bridges_.empty();
}

bool Gang::alike(const Integrator& a, const Integrator& b) {
    const Discretisation &first = a.network_.discretisation(),
                         &second = b.network_.discretisation();
    return first.rule == second.rule && first.vector.steps_like(second.vector) &&
           a.units_.wired_like(b.units_);
}

Gang::Gang(const Circuit& circuit, std::vector<Integrator*> members)
    : members_(std::move(members)),
      network_(members_[0]->network_.discretisation().vector),
      units_(circuit, members_[0]->configuration_->topology, true) {
    // Spare lanes repeat the first member, so that they hold nothing absurd.
    for (int lane = 0; lane < lane_count(); ++lane) {
        Integrator& member = *members_[lane < std::ssize(members_) ? lane : 0];
        units_.copy_from(member.units_, UnitBank::all_rows, lane);
        network_.take_in(member.network_.vector_state(), lane);
    }
}

unsigned Gang::step(const double* phases, Sight sight) {
    if (sight == Sight::all) network_.remember();
    network_.advance_histories();
    const unsigned runaways = units_.advance(0, {members_[0]->clock_.step(), 1, 0, phases},
                                             network_.voltages(), network_.histories());
    units_.age_rates();
    network_.solve();
    units_.evaluate(0, network_.voltages(), network_.histories(), sight != Sight::none);
    for (Integrator* member : members_) member->network_.coast_zero_sequence();
    return runaways;
}

void Gang::hand_back(int lane, Sight sight) {
    Integrator& member = *members_[lane];
    const bool all = sight == Sight::all;
    member.units_.copy_from(units_, all ? UnitBank::changing_rows : UnitBank::signal_rows, lane);
    network_.hand_back(member.network_.vector_state(), lane, all);
}

}  // namespace gridwave
