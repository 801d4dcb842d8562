#include "engine/stepping/gang.hpp"

namespace gridwave {
namespace {

/// A gang of larger networks no longer fits the second-level cache.
constexpr int most_gang_slots = 600;

/// The rows of lanes that a gang has for each entry of a sequence's arrays.
std::size_t rows_for(Sequence sequence) { return sequence == alpha_beta ? 2 : 1; }

void spread(const LaneVector<Complex>& own, Sequence sequence, int lane, LaneVector<double>& rows) {
    const std::size_t width = lane_count(), stride = rows_for(sequence) * width;
    for (std::size_t k = 0; k < own.size(); ++k) {
        rows[k * stride + lane] = own[k].real();
        if (sequence == alpha_beta) rows[k * stride + width + lane] = own[k].imag();
    }
}

void collect(const LaneVector<double>& rows, Sequence sequence, int lane,
             LaneVector<Complex>& own) {
    const std::size_t width = lane_count(), stride = rows_for(sequence) * width;
    const double* row = rows.data() + lane;
    for (Complex& value : own) {
        value = {row[0], sequence == alpha_beta ? row[width] : 0};
        row += stride;
    }
}

}  // namespace

bool Gang::admits(const Integrator& run) {
    const Discretisation& d = run.network_.discretisation();
    return lane_count() >= fewest && &d == run.kept_[1].get() && run.configuration_ &&
           d.rule == Rule::trapezoidal(run.clock_.step()) && run.network_.solved() &&
           !d.correction && !d.general && d.vector.size <= most_gang_slots &&
           d.vector.stiff_capacitors.empty() && run.bridges_.empty();
}

bool Gang::alike(const Integrator& a, const Integrator& b) {
    const Discretisation &first = a.network_.discretisation(),
                         &second = b.network_.discretisation();
    return first.rule == second.rule && first.vector.steps_like(second.vector) &&
           first.zero.has_value() == second.zero.has_value() &&
           (!first.zero || first.zero->steps_like(*second.zero)) && a.units_.wired_like(b.units_);
}

Gang::Gang(const Circuit& circuit, std::vector<Integrator*> members)
    : members_(std::move(members)), units_(circuit, members_[0]->configuration_->topology, true) {
    const Discretisation& d = members_[0]->network_.discretisation();
    arrays_[alpha_beta].network = &d.vector;
    arrays_[zero_sequence].network = d.zero ? &*d.zero : nullptr;
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        Arrays& arrays = arrays_[sequence];
        if (arrays.network == nullptr) continue;
        arrays.now.resize(arrays.network->voltage_count * rows_for(sequence) * lane_count());
        arrays.before = arrays.now;
        arrays.histories.resize(arrays.network->history_count * rows_for(sequence) * lane_count());
    }
    // Spare lanes repeat the first member, so that they hold nothing absurd.
    for (int lane = 0; lane < lane_count(); ++lane) {
        take_in(*members_[lane < std::ssize(members_) ? lane : 0], lane);
    }
}

void Gang::take_in(Integrator& member, int lane) {
    units_.copy_from(member.units_, UnitBank::all_rows, lane);
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        const Network::Arrays& own = member.network_.arrays(sequence);
        spread(own.now, sequence, lane, arrays_[sequence].now);
        spread(own.histories, sequence, lane, arrays_[sequence].histories);
    }
}

unsigned Gang::step(const double* phases, bool observe) {
    const NetworkKernels& kernels = network_kernels();
    Arrays& vector = arrays_[alpha_beta];
    kernels.inject_gang(*vector.network, vector.begin_step());
    const unsigned runaways =
        units_.advance(0, {members_[0]->clock_.step(), 1, 0, phases}, vector.now.data());
    units_.age_rates();
    kernels.solve_gang(*vector.network, vector.now.data());
    units_.evaluate(0, vector.now.data(), vector.histories.data(), observe);
    if (Arrays& zero = arrays_[zero_sequence]; zero.network != nullptr) {
        kernels.step_gang_zero_sequence(*zero.network, zero.begin_step());
    }
    return runaways;
}

void Gang::hand_back(int lane, bool everything) {
    Integrator& member = *members_[lane];
    if (!everything) {
        member.units_.copy_from(units_, UnitBank::signal_rows, lane);
        collect(arrays_[alpha_beta].now, alpha_beta, lane, member.network_.arrays(alpha_beta).now);
        return;
    }
    member.units_.copy_from(units_, UnitBank::changing_rows, lane);
    for (const Sequence sequence : {alpha_beta, zero_sequence}) {
        Network::Arrays& own = member.network_.arrays(sequence);
        collect(arrays_[sequence].now, sequence, lane, own.now);
        collect(arrays_[sequence].before, sequence, lane, own.before);
        collect(arrays_[sequence].histories, sequence, lane, own.histories);
    }
}

}  // namespace gridwave
