#include "engine/network/sequence_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace gridwave {
namespace {

class SequenceBuilder {
public:
    SequenceBuilder(SequenceNetwork& network, const Circuit& circuit, const Topology& topology,
                    Sequence sequence, const Rule& rule)
        : n_(network), circuit_(circuit), topology_(topology), sequence_(sequence), rule_(rule) {}

    void build() {
        size_arrays();
        std::array<std::array<std::vector<int>, 4>, 2> lists;
        std::vector<int> waves;
        for (int branch = 0; branch < std::ssize(circuit_.branches); ++branch) {
            if (!path(branch).present()) continue;
            if (path(branch).wave.travels() && path(branch).to != ground) {
                waves.push_back(branch);
                continue;
            }
            stamp(branch);
            if (fits_a_layer(branch)) continue;
            lists[half_of(n_.taps[branch])][list_for(path(branch))].push_back(branch);
        }
        share_capacitors();
        for (int half = 0; half < 2; ++half) {
            n_.history_count += cache_line;
            n_.halves[half].first_history = n_.history_count;
            for (std::vector<int>& list : lists[half]) add_operations(half, list);
        }
        add_waves(waves);
        n_.first_excess_history = n_.history_count;
        for (const Element& element : circuit_.elements) {
            if (path(element.branch).present()) give_history(element.branch);
        }
        factorise();
    }

private:
    /// A gap of this many entries keeps two threads' writes apart.
    static constexpr int cache_line = 4;

    [[nodiscard]] const Path& path(int branch) const {
        return circuit_.branches[branch].paths[sequence_];
    }

    /// Its place among a half's lists of operations.
    static int list_for(const Path& p) {
        if (p.to == ground) return 0;
        if (p.ratio == 1.0) return 1;
        return p.ratio.imag() == 0 ? 2 : 3;
    }

    [[nodiscard]] int half_of(const PathTap& tap) const {
        return std::max(topology_.half(static_cast<int>(tap.from)),
                        topology_.half(static_cast<int>(tap.to)));
    }

    /// Where a half finds a slot.
    [[nodiscard]] std::uint32_t seen_from(int half, std::uint32_t slot) const {
        const int offset = static_cast<int>(slot) - n_.trunk_begin;
        return half == 1 && offset >= 0 ? n_.shadow_begin + offset : slot;
    }

    void size_arrays() {
        n_.size = topology_.size();
        n_.trunk_begin = topology_.half_end(1);
        n_.shadow_begin = n_.size + 1 + cache_line;
        n_.voltage_count = n_.shadow_begin + n_.size - n_.trunk_begin;
        n_.second_layer = (n_.size / cache_line + 1) * cache_line;
        n_.history_count = n_.second_layer + n_.size;
        n_.halves[0].end = n_.halves[1].begin = topology_.half_end(0);
        n_.halves[1].end = n_.trunk_begin;
        const auto size = static_cast<std::uint32_t>(n_.size);
        n_.taps.assign(circuit_.branches.size(), {size, size, size});
        n_.layer_keep.resize(size);
        n_.layer_feed.resize(n_.history_count);
        diagonal_.resize(size + 1);
        capacitance_.resize(size);
        layer_taken_.resize(size);
    }

    void stamp(int branch) {
        const Path& p = path(branch);
        PathTap& tap = n_.taps[branch];
        const int from = topology_.slot(p.from), to = topology_.slot(p.to);
        tap.from = from;
        tap.to = to;
        tap.conductance = p.admittance_at(rule_.k);
        tap.ratio = p.ratio;
        tap.r = p.r;
        tap.l = p.l;
        tap.c = p.c;
        tap.bypass = p.bypass;
        diagonal_[from] += tap.conductance * norm(p.ratio);
        diagonal_[to] += tap.conductance;
        if (p.to == ground) return;
        couple(to, from, -tap.conductance * p.ratio, half_of(tap));
        couple(from, to, -tap.conductance * conj(p.ratio), half_of(tap));
    }

    void couple(int row, int column, Complex value, int half) {
        if (!topology_.unknown(row)) return;
        if (topology_.unknown(column)) {
            n_.matrix.push_back({row, column, value});
        } else {
            couplings_[half].push_back({row, column, value});
        }
    }

    /// Puts a path that needs no operation of its own in its place.
    bool fits_a_layer(int branch) {
        const Path& p = path(branch);
        PathTap& tap = n_.taps[branch];
        if (p.l == 0 && p.c == 0) return true;
        if (p.to != ground) return false;
        if (p.is_shunt_capacitor()) {
            capacitance_[tap.from] += p.c;
            tap.history = tap.from;
            return true;
        }
        if (layer_taken_[tap.from]) return false;
        layer_taken_[tap.from] = true;
        tap.history = n_.second_layer + tap.from;
        tap.weight = 1;
        const Companion companion(p, rule_);
        n_.layer_keep[tap.from] = companion.keep;
        n_.layer_feed[tap.history] = companion.feed;
        return true;
    }

    void share_capacitors() {
        n_.capacitor_keep = -rule_.memory;
        for (int slot = 0; slot < n_.size; ++slot) {
            if (capacitance_[slot] == 0) continue;
            n_.layer_feed[slot] = Companion({.c = capacitance_[slot]}, rule_).feed;
            if (!topology_.unknown(slot))
                n_.stiff_capacitors.emplace_back(slot, capacitance_[slot]);
        }
        for (int branch = 0; branch < std::ssize(n_.taps); ++branch) {
            if (!path(branch).is_shunt_capacitor()) continue;
            n_.taps[branch].weight = path(branch).c / capacitance_[n_.taps[branch].from];
        }
    }

    void give_history(int branch) {
        n_.taps[branch].history = n_.history_count++;
        n_.taps[branch].weight = 1;
    }

    /// The rings are in the order of the branches, so that switching does not move them.
    void add_waves(const std::vector<int>& branches) {
        n_.first_wave_history = n_.history_count;
        n_.trapezoidal = rule_.memory > 0;
        if (branches.empty()) return;
        if (rule_ != Rule::trapezoidal(circuit_.step))
            n_.share_of_step = rule_.step() / circuit_.step;
        std::uint32_t index = 0;
        for (const int branch : branches) {
            const Wave& wave = path(branch).wave;
            const std::uint32_t from = n_.taps[branch + 1].from, to = n_.taps[branch + 2].from;
            const int half = half_of({from, to});
            const auto whole = static_cast<std::uint32_t>(wave.steps);
            // Room for the samples on both sides of a part of a step, and for one to be taken back.
            const std::uint32_t length = std::bit_ceil(whole + 3);
            const double h = wave.transmission(), rest = wave.steps - whole;
            n_.halves[half].waves.push_back(
                {Link::between(seen_from(half, from), seen_from(half, to)), n_.wave_samples,
                 length - 1, whole, index++, h, (1 + h) / wave.end_resistance(), -(1 + h) / 2,
                 -(1 - h) / 2, 1 - rest, rest, branch});
            n_.wave_samples += 2 * length;
        }
        for (Half& ops : n_.halves) {
            ops.first_wave_history = n_.history_count += cache_line;
            for (const WaveOp& op : ops.waves) {
                for (const int end : {1, 2}) give_history(op.branch + end);
            }
        }
    }

    void add_operations(int half, std::vector<int>& branches) {
        Half& ops = n_.halves[half];
        std::ranges::stable_sort(branches, {}, [&](int branch) {
            return std::min(n_.taps[branch].from, n_.taps[branch].to);
        });
        for (const int branch : branches) {
            give_history(branch);
            const PathTap& tap = n_.taps[branch];
            const Companion c(path(branch), rule_);
            const std::uint32_t from = seen_from(half, tap.from), to = seen_from(half, tap.to);
            if (path(branch).to == ground) {
                ops.shunts.push_back({from, c.keep, c.feed});
            } else if (tap.ratio == 1.0) {
                ops.series.push_back({Link::between(from, to), c.keep, c.feed, {}});
            } else if (tap.ratio.imag() == 0) {
                ops.tapped.push_back({Link::between(from, to), c.keep, c.feed, tap.ratio.real()});
            } else {
                ops.shifters.push_back({Link::between(from, to), c.keep, c.feed, tap.ratio});
            }
        }
    }

    [[nodiscard]] Eliminations operations_for(int half,
                                              std::span<const Entry<Complex>> list) const {
        const bool real = std::ranges::all_of(list, [](auto& e) { return e.value.imag() == 0; });
        Eliminations ops;
        for (const auto& [row, column, value] : list) {
            const Link link = Link::between(seen_from(half, row), seen_from(half, column));
            if (real) {
                ops.real.push_back({link, value.real()});
            } else {
                ops.complex.push_back({link, value});
            }
        }
        return ops;
    }

    void factorise() {
        for (const int pin : topology_.floating(sequence_).pins) diagonal_[pin] += pin_conductance;
        for (int slot = 0; slot < n_.size; ++slot) {
            n_.matrix.push_back({slot, slot, topology_.unknown(slot) ? diagonal_[slot] : 1});
            if (!topology_.unknown(slot)) {
                n_.driven_slots.push_back(slot);
            } else if (slot >= n_.trunk_begin) {
                n_.unknown_trunk_slots.push_back(slot);
            }
        }
        const HermitianFactors factors = factor_hermitian(n_.size, n_.matrix);
        if (factors.singular_column >= 0) {
            const Owner& owner = owner_of(circuit_, topology_, factors.singular_column);
            throw SolveError(owner.where,
                             fmt::format("the network's equations are singular at '{}'; look for "
                                         "an extreme or a negative impedance there",
                                         owner.name));
        }
        for (const double d : factors.diagonal) n_.inverse_diagonal.push_back(1 / d);
        const auto columns = [&](int begin, int end) {
            const auto column = &Entry<Complex>::column;
            return std::span(std::ranges::lower_bound(factors.lower, begin, {}, column),
                             std::ranges::lower_bound(factors.lower, end, {}, column));
        };
        for (int half = 0; half < 2; ++half) {
            Half& ops = n_.halves[half];
            std::ranges::stable_sort(couplings_[half], {}, &Entry<Complex>::column);
            ops.couplings = operations_for(half, couplings_[half]);
            ops.eliminations = operations_for(half, columns(ops.begin, ops.end));
        }
        n_.trunk = operations_for(0, columns(n_.trunk_begin, n_.size));
    }

    SequenceNetwork& n_;
    const Circuit& circuit_;
    const Topology& topology_;
    Sequence sequence_;
    Rule rule_;
    std::vector<double> diagonal_, capacitance_;
    std::vector<bool> layer_taken_;
    std::array<std::vector<Entry<Complex>>, 2> couplings_;
};

}  // namespace

SequenceNetwork::SequenceNetwork(const Circuit& circuit, const Topology& topology,
                                 Sequence sequence, const Rule& rule) {
    SequenceBuilder(*this, circuit, topology, sequence, rule).build();
}

}  // namespace gridwave
