#include <algorithm>

#include "engine/network/network.hpp"

// At a knee an inductor's voltage may jump, after which the trapezoidal rule would chatter. Half a
// step of backward Euler does not, and has the same matrix. Its histories, which are "stores" here,
// are the mean of a solution's own and the next ones.
//
// The step with the kink shows the result of two such half steps, but hands on the trapezoidal
// rule's stores S0. The next step takes two half steps to S1 and S2, and then solves with the
// histories 3·S1 − S0 − S2. That is of second order, and forgets the rates that it started with.

namespace gridwave {
namespace {

/// Arrays that keep their memory from one kink to the next.
struct Scratch {
    LaneVector<Complex> unused, no_voltages, keeps, fed;
};
thread_local Scratch scratch;

/// Turns `histories` into the next ones, for a solution with these voltages.
void advance_histories(const SequenceNetwork& network, const LaneVector<Complex>& voltages,
                       LaneVector<Complex>& histories) {
    scratch.unused.resize(voltages.size());
    const SequenceArrays arrays{view_as<double>(voltages.data()),
                                view_as<double>(scratch.unused.data()),
                                view_as<double>(histories.data())};
    network_kernels().inject(network, 0, arrays);
    if (network.split()) network_kernels().inject(network, 1, arrays);
}

LaneVector<Complex> stores_after(const SequenceNetwork& network, const SequenceState& state) {
    LaneVector<Complex> stores = state.histories;
    advance_histories(network, state.now, stores);
    const auto* own = view_as<Register<2>::Type>(state.histories.data());
    auto* next = view_as<Register<2>::Type>(stores.data());
    const std::size_t count = stores.size();
    for (std::size_t k = 0; k < count; ++k) next[k] = (next[k] + own[k]) / 2.0;
    return stores;
}

/// Those at the start of the step, from the histories that it was solved with.
LaneVector<Complex> stores_before(const SequenceNetwork& network, const SequenceState& state) {
    constexpr double forgotten = 0.01;
    const std::size_t count = state.histories.size();
    auto& [unused, no_voltages, keeps, fed] = scratch;
    no_voltages.resize(state.now.size());
    keeps.assign(count, 1);
    fed.assign(count, 0);
    advance_histories(network, no_voltages, keeps);
    advance_histories(network, state.before, fed);
    LaneVector<Complex> stores = state.histories;
    for (std::size_t k = 0; k < count; ++k) {
        const double keep = keeps[k].real();
        if (std::abs(keep) > forgotten) stores[k] = (stores[k] + (stores[k] - fed[k]) / keep) / 2.0;
    }
    return stores;
}

}  // namespace

Solution Network::solution() {
    SequenceState& zero = zero_.state();
    return {*d_,
            {vector_.now.data(), zero.now.data()},
            {vector_.histories.data(), zero.histories.data()},
            port_currents_};
}

double Network::element_value(int element, int phase) const {
    // Nothing is written through it.
    return elements_.value(const_cast<Network*>(this)->solution(), element, phase);  // NOLINT
}

Network::Histories Network::stores() {
    return {stores_after(d_->vector, vector_), stores_after(*d_->zero, zero_.state())};
}

void Network::solve_stage(const Histories& histories, bool halfway) {
    const std::array states{&vector_, &zero_.state()};
    for (const Sequence s : {alpha_beta, zero_sequence}) {
        const SequenceNetwork& network = *sequence_network(s);
        SequenceState& state = *states[s];
        const LaneVector<Complex>& own = kink_.histories[s];
        std::copy_n(histories[s].begin(), network.first_wave_history, state.histories.begin());
        for (int k = network.first_wave_history; k < network.first_excess_history; ++k) {
            state.histories[k] = halfway ? (histories[s][k] + own[k]) / 2.0 : own[k];
        }
    }
    for (const auto& [slot, capacitance] : d_->vector.stiff_capacitors) {
        vector_.histories[slot] = kink_.histories[alpha_beta][slot];
    }
    zero_.inject(false, false);
    vector_.inject_halves(d_->vector, false);
    for (const int slot : d_->vector.driven_slots) {
        const Complex end = kink_.voltages[slot];
        vector_.now[slot] = halfway ? (vector_.before[slot] + end) / 2.0 : end;
    }
    kernels_->couple(d_->vector, 0, vector_.arrays().x);
    if (d_->vector.split()) kernels_->couple(d_->vector, 1, vector_.arrays().x);
    const Solution stage = solution();
    d_->solve(stage.voltages, port_currents_);
    elements_.conduct(stage);
}

void Network::remember_step() {
    if (!kink_.histories[alpha_beta].empty()) return;
    kink_.histories[alpha_beta] = vector_.histories;
    kink_.histories[zero_sequence] = zero_.state().histories;
    kink_.voltages = vector_.now;
}

Network::Histories Network::take_half_steps(const Histories& start) {
    remember_step();
    solve_stage(start, true);
    Histories middle = stores();
    solve_stage(middle, false);
    return middle;
}

void Network::step_from_stores(const Histories& start) {
    const Histories middle = take_half_steps(start);
    Histories blend = stores();
    for (const Sequence s : {alpha_beta, zero_sequence}) {
        for (std::size_t k = 0; k < blend[s].size(); ++k) {
            blend[s][k] = 3.0 * middle[s][k] - start[s][k] - blend[s][k];
        }
    }
    solve_stage(blend, false);
}

void Network::undo_half_steps() {
    vector_.histories = std::move(kink_.histories[alpha_beta]);
    zero_.state().histories = std::move(kink_.histories[zero_sequence]);
    kink_.histories = kink_.end = {};
}

void Network::wake_elements() {
    if (!repeating_) {
        elements_.begin_step(d_->rule);
        for (const Sequence s : {alpha_beta, zero_sequence}) {
            kink_.start[s].swap(kink_.end[s]);
            kink_.end[s].clear();
            kink_.histories[s].clear();
        }
    } else if (reopened_ && !d_->general && !d_->configuration->ports.reach_zero_sequence) {
        // Reopening leaves a free zero sequence as it was, with the elements' currents in it.
        SequenceState& zero = zero_.state();
        zero_.inject(false, false);
        kernels_->solve(*d_->zero, zero.now.data());
    }
    const bool after_kink = !kink_.start[alpha_beta].empty();
    if (after_kink) {
        step_from_stores(kink_.start);
    } else {
        elements_.conduct(solution());
    }
    if (d_->rule.memory > 0 && elements_.kinked()) {
        kink_.end = stores();
        take_half_steps(after_kink ? kink_.start
                                   : Histories{stores_before(d_->vector, vector_),
                                               stores_before(*d_->zero, zero_.state())});
    }
    elements_.finish_step(*d_, zero_.driven() || !kink_.histories[alpha_beta].empty());
    if (elements_.stirred()) zero_.stir();
}

}  // namespace gridwave
