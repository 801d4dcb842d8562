#include "engine/network/kernels.hpp"

#include "engine/instruction_sets.hpp"
#include "engine/network/factors.hpp"

// α and β go through every operation side by side in one register.

namespace gridwave {
namespace {

/// The values of `Count` neighbouring slots.
template <int Count>
struct Slots {
    typedef double Vector __attribute__((vector_size(16 * Count), aligned(8)));  // NOLINT
    Vector v;

    /// A real factor for each slot, lined up with α and β.
    static Slots factors(const double* k) {
        if constexpr (Count == 1) {
            return {typename Register<2 * Count>::Type{*k, *k}};
        } else if constexpr (Count == 2) {
            const auto each = view_as<Slots<1>>(k)->v;
            return {shuffle<0, 0, 1, 1>(each, each)};
        } else {
            const auto each = view_as<Slots<2>>(k)->v;
            return {shuffle<0, 0, 1, 1, 2, 2, 3, 3>(each, each)};
        }
    }

    friend Slots operator+(const Slots& a, const Slots& b) { return {a.v + b.v}; }
    friend Slots operator-(const Slots& a, const Slots& b) { return {a.v - b.v}; }
    friend Slots operator-(const Slots& a) { return {-a.v}; }
    friend Slots operator*(const Slots& a, const Slots& b) { return {a.v * b.v}; }
    friend Slots operator*(double k, const Slots& a) { return {k * a.v}; }
};
using Slot = Slots<1>;

Slot times_j(const Slot& z) { return {Slot::Vector{-z.v[1], z.v[0]}}; }

template <class Wide, class Number>
auto& slots_at(Number* values, std::ptrdiff_t slot) {
    return *view_as<Wide>(values + 2 * slot);
}

/// Calls body(Wide{}, slot) over a range, with as many slots at a time as fill a register.
template <int N, class Body>
void over_slots(std::ptrdiff_t slot, std::ptrdiff_t end, const Body& body) {
    constexpr int width = N / 2;
    for (; slot < end && slot % width != 0; ++slot) body(Slot{}, slot);
    for (; slot + width <= end; slot += width) body(Slots<width>{}, slot);
    for (; slot < end; ++slot) body(Slot{}, slot);
}

template <int N, bool Advance>
void inject_layers(const SequenceNetwork& network, int begin, int end, SequenceArrays a) {
    const std::ptrdiff_t second = network.second_layer;
    const double* keep = network.layer_keep.data();
    const double* feed = network.layer_feed.data();
    const double capacitor_keep = network.capacitor_keep;
    over_slots<N>(begin, end, [=]<class Wide>(Wide /*width*/, std::ptrdiff_t k) {
        Wide first_layer{slots_at<Wide>(a.histories, k).v};
        Wide second_layer{slots_at<Wide>(a.histories, second + k).v};
        if constexpr (Advance) {
            const Wide v{slots_at<Wide>(a.before, k).v};
            const Wide same_keep{capacitor_keep + typename Wide::Vector{}};
            first_layer = next_history(same_keep, first_layer, Wide::factors(feed + k), v);
            second_layer = next_history(Wide::factors(keep + k), second_layer,
                                        Wide::factors(feed + second + k), v);
            slots_at<Wide>(a.histories, k) = first_layer;
            slots_at<Wide>(a.histories, second + k) = second_layer;
        }
        slots_at<Wide>(a.x, k) = -first_layer - second_layer;
    });
}

template <bool Advance, class Ratio>
Slot* inject_series(const std::vector<SeriesOp<Ratio>>& ops, const Slot* v, Slot* x,
                    Slot* history) {
#pragma GCC unroll 2
    for (const SeriesOp<Ratio>& op : ops) {
        const auto [from, to] = ends(op.link, x);
        const Slot h = Advance ? next_history(op, *history, v) : *history;
        from = from - times(adjoint(op.ratio), h);
        to = to + h;
        *history++ = h;
    }
    return history;
}

template <class Factor>
void eliminate(const std::vector<EliminationOp<Factor>>& ops, Slot* x) {
#pragma GCC unroll 4
    for (const EliminationOp<Factor>& op : ops) {
        const auto [later, earlier] = ends(op.link, x);
        later = later - times(op.factor, earlier);
    }
}

template <class Factor>
void substitute(const std::vector<EliminationOp<Factor>>& ops, Slot* x) {
    const EliminationOp<Factor>* first = ops.data();
#pragma GCC unroll 4
    for (const EliminationOp<Factor>* op = first + ops.size(); op != first;) {
        --op;
        const auto [later, earlier] = ends(op->link, x);
        earlier = earlier - times(adjoint(op->factor), later);
    }
}

void sweep_forward(const Eliminations& ops, double* x) {
    eliminate(ops.real, view_as<Slot>(x));
    eliminate(ops.complex, view_as<Slot>(x));
}

template <int N>
void sweep_back(const SequenceNetwork& network, const Eliminations& ops, int begin, int end,
                double* x) {
    const double* inverse = network.inverse_diagonal.data();
    over_slots<N>(begin, end, [=]<class Wide>(Wide /*width*/, std::ptrdiff_t k) {
        slots_at<Wide>(x, k) = Wide::factors(inverse + k) * slots_at<Wide>(x, k);
    });
    substitute(ops.real, view_as<Slot>(x));
    substitute(ops.complex, view_as<Slot>(x));
}

template <bool Advance>
struct InjectHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, const SequenceArrays& arrays) {
        const Half& ops = network.halves[half];
        const auto* v = view_as<Slot>(arrays.before);
        auto* x = view_as<Slot>(arrays.x);
        inject_layers<N, Advance>(network, ops.begin, ops.end, arrays);
        if (half == 1) {
            std::fill(x + network.shadow_begin, x + network.voltage_count, Slot{});
        } else if (network.split()) {
            inject_layers<2, Advance>(network, network.trunk_begin, network.size, arrays);
        }
        Slot* history = view_as<Slot>(arrays.histories) + ops.first_history;
        for (const ShuntOp& op : ops.shunts) {
            if constexpr (Advance) *history = next_history(op.keep, *history, op.feed, v[op.slot]);
            x[op.slot] = x[op.slot] - *history++;
        }
        history = inject_series<Advance>(ops.series, v, x, history);
        history = inject_series<Advance>(ops.tapped, v, x, history);
        inject_series<Advance>(ops.shifters, v, x, history);
    }
};

template <Eliminations Half::*List>
struct SweepHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, double* x) {
        sweep_forward(network.halves[half].*List, x);
    }
};

struct SolveTrunk {
    template <int N>
    static void run(const SequenceNetwork& network, double* values) {
        auto* x = view_as<Slot>(values);
        const int to_shadow = network.shadow_begin - network.trunk_begin;
        for (const int slot : network.unknown_trunk_slots) x[slot] = x[slot] + x[slot + to_shadow];
        sweep_forward(network.trunk, values);
        sweep_back<N>(network, network.trunk, network.trunk_begin, network.size, values);
        std::copy(x + network.trunk_begin, x + network.size, x + network.shadow_begin);
    }
};

struct BackwardHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, double* x) {
        const Half& ops = network.halves[half];
        sweep_back<N>(network, ops.eliminations, ops.begin, ops.end, x);
    }
};

struct SolveUnsplit {
    template <int N>
    static void run(const SequenceNetwork& network, double* x) {
        const Half& ops = network.halves[0];
        sweep_forward(ops.couplings, x);
        sweep_forward(ops.eliminations, x);
        sweep_back<N>(network, ops.eliminations, 0, ops.end, x);
    }
};

struct SubtractColumn {
    template <int N>
    static void run(double amount, const double* column, int size, double* x) {
        over_slots<N>(0, size, [=]<class Wide>(Wide /*width*/, std::ptrdiff_t k) {
            slots_at<Wide>(x, k) = slots_at<Wide>(x, k) - amount * slots_at<Wide>(column, k);
        });
    }
};

}  // namespace

const NetworkKernels& network_kernels() {
    static const NetworkKernels kernels{fastest<InjectHalf<true>>(),
                                        fastest<InjectHalf<false>>(),
                                        fastest<SweepHalf<&Half::couplings>>(),
                                        fastest<SweepHalf<&Half::eliminations>>(),
                                        fastest<SolveTrunk>(),
                                        fastest<BackwardHalf>(),
                                        fastest<SolveUnsplit>(),
                                        fastest<SubtractColumn>()};
    return kernels;
}

}  // namespace gridwave
