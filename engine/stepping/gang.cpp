#include "engine/stepping/gang.hpp"

namespace gridwave {
namespace {

/// A gang of larger networks no longer fits the second-level cache.
constexpr int most_gang_slots = 600;

void spread(const LaneVector<Complex>& own, int lane, LaneVector<double>& rows) {
    const std::ptrdiff_t width = lane_count();
    double* row = rows.data() + lane;
    for (const Complex& value : own) {
        row[0] = value.real();
        row[width] = value.imag();
        row += 2 * width;
    }
}

void collect(const LaneVector<double>& rows, int lane, LaneVector<Complex>& own) {
    const std::ptrdiff_t width = lane_count();
    const double* row = rows.data() + lane;
    for (Complex& value : own) {
        value = {row[0], row[width]};
        row += 2 * width;
    }
}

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
      now_(2UL * lane_count() * network_.voltage_count),
      before_(now_),
      histories_(2UL * lane_count() * network_.history_count),
      units_(circuit, members_[0]->configuration_->topology, true) {
    // Spare lanes repeat the first member, so that they hold nothing absurd.
    for (int lane = 0; lane < lane_count(); ++lane) {
        Integrator& member = *members_[lane < std::ssize(members_) ? lane : 0];
        units_.copy_from(member.units_, UnitBank::all_rows, lane);
        spread(member.network_.vector_state().now, lane, now_);
        spread(member.network_.vector_state().histories, lane, histories_);
    }
}

unsigned Gang::step(const double* phases, bool observe) {
    const NetworkKernels& kernels = network_kernels();
    now_.swap(before_);
    kernels.inject_gang(network_, {before_.data(), now_.data(), histories_.data()});
    const unsigned runaways =
        units_.advance(0, {members_[0]->clock_.step(), 1, 0, phases}, now_.data());
    units_.age_rates();
    kernels.solve_gang(network_, now_.data());
    units_.evaluate(0, now_.data(), histories_.data(), observe);
    for (Integrator* member : members_) member->network_.coast_zero_sequence();
    return runaways;
}

void Gang::hand_back(int lane, bool everything) {
    Integrator& member = *members_[lane];
    SequenceState& own = member.network_.vector_state();
    member.units_.copy_from(units_, everything ? UnitBank::changing_rows : UnitBank::signal_rows,
                            lane);
    collect(now_, lane, own.now);
    if (!everything) return;
    collect(before_, lane, own.before);
    collect(histories_, lane, own.histories);
}

}  // namespace gridwave
