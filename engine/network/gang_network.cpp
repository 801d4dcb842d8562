#include "engine/network/gang_network.hpp"

#include <algorithm>

#include "engine/graph.hpp"
#include "engine/instruction_sets.hpp"
#include "engine/network/wave_operations.hpp"

namespace gridwave {
namespace {

void spread(const LaneVector<Complex>& own, double* row) {
    const std::ptrdiff_t width = lane_count();
    for (const Complex& value : own) {
        row[0] = value.real();
        row[width] = value.imag();
        row += 2 * width;
    }
}

void collect(const double* row, LaneVector<Complex>& own) {
    const std::ptrdiff_t width = lane_count();
    for (Complex& value : own) {
        value = {row[0], row[width]};
        row += 2 * width;
    }
}

template <class Factor>
std::pair<bool, Complex> as_term(Factor factor) {
    if constexpr (std::is_same_v<Factor, Unity>) {
        return {false, 1};
    } else {
        return {std::is_same_v<Factor, Complex>, factor};
    }
}

}  // namespace

struct GangNetwork::AdvanceHistories {
    template <int N>
    static void run(GangNetwork& gang) {
        using Z = Phasor<Lanes<N>>;
        const Z* v = view_as<Z>(gang.voltages());
        Z* histories = view_as<Z>(gang.histories());
        for (const auto& [index, slot, keep, feed] : gang.shunts_) {
            histories[index] = next_history(keep, histories[index], feed, v[slot]);
        }
        const Half& ops = gang.network_.halves[0];
        Z* history = histories + ops.first_history + ops.shunts.size();
        const auto advance = [&](const auto& list) {
            for (const auto& op : list) {
                *history = next_history(op, *history, v);
                ++history;
            }
        };
        advance(ops.series);
        advance(ops.tapped);
        advance(ops.shifters);
        history = histories + ops.first_wave_history;
        ++gang.newest_;
        for (const WaveOp& op : ops.waves) {
            advance_wave(op, gang.newest_, v, history, view_as<Z>(gang.samples_.data()));
            history += 2;
        }
    }
};

template <bool MayBeComplex>
struct GangNetwork::Solve {
    template <int N>
    static void run(GangNetwork& gang) {
        using Z = Phasor<Lanes<N>>;
        Z* values = view_as<Z>(gang.voltages());
        const double* inverse = gang.network_.inverse_diagonal.data();
        const Term* term = gang.terms_.data();
        const auto subtract_terms = [&](Z sum, int count) {
            for (const Term* end = term + count; term != end; ++term) {
                if (MayBeComplex && term->complex) {
                    sum = sum - times(term->factor, values[term->source]);
                } else {
                    sum = sum - times(term->real_factor, values[term->source]);
                }
            }
            return sum;
        };
        for (const auto [slot, count] : gang.forward_)
            values[slot] = subtract_terms({0.0, 0.0}, count);
        for (const auto [slot, count] : gang.backward_) {
            values[slot] = subtract_terms(inverse[slot] * values[slot], count);
        }
    }
};

std::vector<std::pair<int, GangNetwork::Term>> GangNetwork::forward_terms() const {
    std::vector<std::pair<int, Term>> terms;
    const auto add = [&](int slot, int source, auto factor) {
        const auto [complex, value] = as_term(factor);
        terms.push_back({slot, {source, complex, value.real(), value}});
    };
    for (const Shunt& shunt : shunts_) add(shunt.slot, network_.voltage_count + shunt.history, 1.0);
    const Half& ops = network_.halves[0];
    int history = network_.voltage_count + ops.first_history + static_cast<int>(ops.shunts.size());
    const auto add_series = [&](const auto& list) {
        for (const auto& op : list) {
            add(op.link.first(), history, adjoint(op.ratio));
            add(op.link.second(), history++, -1.0);
        }
    };
    add_series(ops.series);
    add_series(ops.tapped);
    add_series(ops.shifters);
    history = network_.voltage_count + ops.first_wave_history;
    for (const WaveOp& op : ops.waves) {
        for (const int slot : {op.link.first(), op.link.second()}) add(slot, history++, 1.0);
    }
    for (const Eliminations* list : {&ops.couplings, &ops.eliminations}) {
        for (const auto& op : list->real) add(op.link.first(), op.link.second(), op.factor);
        for (const auto& op : list->complex) add(op.link.first(), op.link.second(), op.factor);
    }
    return terms;
}

GangNetwork::GangNetwork(const SequenceNetwork& network)
    : network_(network),
      values_(2UL * lane_count() * (network.voltage_count + network.history_count)),
      before_(2UL * lane_count() * network.voltage_count),
      samples_(2UL * lane_count() * network.wave_samples),
      advance_histories_(fastest<AdvanceHistories>()) {
    const Half& ops = network.halves[0];
    for (int slot = 0; slot < network.size; ++slot) {
        const int second = network.second_layer + slot;
        for (const Shunt shunt :
             {Shunt{slot, slot, network.capacitor_keep, network.layer_feed[slot]},
              {second, slot, network.layer_keep[slot], network.layer_feed[second]}}) {
            if (shunt.feed != 0) shunts_.push_back(shunt);
        }
    }
    int history = ops.first_history;
    for (const ShuntOp& op : ops.shunts) {
        shunts_.push_back({history++, static_cast<int>(op.slot), op.keep, op.feed});
    }

    std::vector<std::pair<int, Term>> back;
    const auto add_back = [&](const auto& list) {
        for (auto op = list.rbegin(); op != list.rend(); ++op) {
            const auto [complex, factor] = as_term(adjoint(op->factor));
            back.push_back({op->link.second(), {op->link.first(), complex, factor.real(), factor}});
        }
    };
    add_back(ops.eliminations.real);
    add_back(ops.eliminations.complex);

    const auto add_sum = [&](std::vector<Sum>& sums, int slot, std::span<const Term> terms) {
        if (std::ranges::binary_search(network.driven_slots, slot)) return;
        sums.push_back({slot, static_cast<int>(terms.size())});
        terms_.insert(terms_.end(), terms.begin(), terms.end());
    };
    const Buckets<Term> forward(network.size, forward_terms()), backward(network.size, back);
    for (int slot = 0; slot < network.size; ++slot) add_sum(forward_, slot, forward[slot]);
    for (int slot = network.size - 1; slot >= 0; --slot) add_sum(backward_, slot, backward[slot]);
    solve_ = std::ranges::any_of(terms_, &Term::complex) ? fastest<Solve<true>>()
                                                         : fastest<Solve<false>>();
}

void GangNetwork::take_in(const SequenceState& state, int lane) {
    take_in_solution(state, lane);
    state.waves.spread(network_, samples_.data() + lane);
}

void GangNetwork::take_in_solution(const SequenceState& state, int lane) {
    spread(state.now, voltages() + lane);
    spread(state.histories, histories() + lane);
}

void GangNetwork::hand_back(SequenceState& state, int lane, bool everything) const {
    collect(values_.data() + lane, state.now);
    if (!everything) return;
    collect(before_.data() + lane, state.before);
    collect(values_.data() + before_.size() + lane, state.histories);
}

void GangNetwork::hand_back(SequenceState& state, int lane, std::span<const std::uint32_t> voltages,
                            std::span<const std::uint32_t> histories) const {
    const std::size_t width = lane_count();
    const auto pick = [&](const double* first, std::size_t k) {
        return Complex{first[2 * k * width], first[(2 * k + 1) * width]};
    };
    for (const std::uint32_t k : voltages) state.now[k] = pick(values_.data() + lane, k);
    for (const std::uint32_t k : histories) {
        state.histories[k] = pick(values_.data() + before_.size() + lane, k);
    }
}

}  // namespace gridwave
