#include "engine/network/kernels.hpp"

#include "engine/dispatch.hpp"
#include "engine/unit_batch.hpp"

// α and β go through every operation side by side in one register.

namespace gridwave {
namespace {

/// Two neighbouring Complex values as one register.
using Quad = double __attribute__((vector_size(32), may_alias, aligned(8)));

Pair* pairs(Complex* values) { return reinterpret_cast<Pair*>(values); }
const Pair* pairs(const Complex* values) { return reinterpret_cast<const Pair*>(values); }

Pair times(double k, Pair z) { return k * z; }
Pair times(Complex k, Pair z) { return k.real() * z + k.imag() * Pair{-z[1], z[0]}; }
double adjoint(double k) { return k; }
Complex adjoint(Complex k) { return conj(k); }

struct OneSlot {
    static Pair& at(Complex* p) { return *reinterpret_cast<Pair*>(p); }
    static const Pair& at(const Complex* p) { return *reinterpret_cast<const Pair*>(p); }
};
struct TwoSlots {
    static Quad& at(Complex* p) { return *reinterpret_cast<Quad*>(p); }
    static const Quad& at(const Complex* p) { return *reinterpret_cast<const Quad*>(p); }
};

/// Calls body(width, slot) over a range, two slots at a time.
template <class Body>
void over_slots(int begin, int end, const Body& body) {
    std::ptrdiff_t slot = begin;
    for (; slot + 2 <= end; slot += 2) body(TwoSlots{}, slot);
    if (slot < end) body(OneSlot{}, slot);
}

template <bool Advance>
void inject_layers(const SequenceNetwork& network, int begin, int end, SequenceArrays a) {
    const std::ptrdiff_t second = network.size;
    const Complex* keep = network.layer_keep.data();
    const Complex* feed = network.layer_feed.data();
    over_slots(begin, end, [=](auto w, std::ptrdiff_t k) {
        auto first_layer = w.at(a.histories + k);
        auto second_layer = w.at(a.histories + second + k);
        if constexpr (Advance) {
            const auto v = w.at(a.before + k);
            first_layer = w.at(keep + k) * first_layer + w.at(feed + k) * v;
            second_layer = w.at(keep + second + k) * second_layer + w.at(feed + second + k) * v;
            w.at(a.histories + k) = first_layer;
            w.at(a.histories + second + k) = second_layer;
        }
        w.at(a.x + k) = -first_layer - second_layer;
    });
}

template <bool Advance, class Ratio>
Pair* inject_series(const std::vector<SeriesOp<Ratio>>& ops, const Pair* v, Pair* x,
                    Pair* history) {
    for (const SeriesOp<Ratio>& op : ops) {
        const std::size_t from = op.from, to = op.to;
        const Ratio ratio = op.ratio;
        Pair h = *history;
        if constexpr (Advance)
            *history = h = op.keep * h + op.feed * (times(ratio, v[from]) - v[to]);
        x[from] -= times(adjoint(ratio), h);
        x[to] += h;
        ++history;
    }
    return history;
}

template <bool Advance>
void inject_half(const SequenceNetwork& network, int half, const SequenceArrays& arrays) {
    const Half& ops = network.halves[half];
    inject_layers<Advance>(network, ops.begin, ops.end, arrays);
    if (half == 0) {
        inject_layers<Advance>(network, network.trunk_begin, network.size, arrays);
    } else {
        std::fill(arrays.x + network.shadow_begin, arrays.x + network.voltage_count, Complex{});
    }
    const Pair* v = pairs(arrays.before);
    Pair* x = pairs(arrays.x);
    Pair* history = pairs(arrays.histories) + ops.first_history;
    for (const ShuntOp& op : ops.shunts) {
        if constexpr (Advance) *history = op.keep * *history + op.feed * v[op.slot];
        x[op.slot] -= *history++;
    }
    history = inject_series<Advance>(ops.series, v, x, history);
    inject_series<Advance>(ops.shifters, v, x, history);
}

template <class Factor>
void eliminate(const std::vector<EliminationOp<Factor>>& ops, Pair* x) {
#pragma GCC unroll 4
    for (const EliminationOp<Factor>& op : ops) x[op.later] -= times(op.factor, x[op.earlier]);
}

template <class Factor>
void substitute(const std::vector<EliminationOp<Factor>>& ops, Pair* x) {
    const EliminationOp<Factor>* first = ops.data();
#pragma GCC unroll 4
    for (const EliminationOp<Factor>* op = first + ops.size(); op != first;) {
        --op;
        x[op->earlier] -= times(adjoint(op->factor), x[op->later]);
    }
}

void sweep_forward(const Eliminations& ops, Complex* x) {
    eliminate(ops.real, pairs(x));
    eliminate(ops.complex, pairs(x));
}

void sweep_back(const SequenceNetwork& network, const Eliminations& ops, int begin, int end,
                Complex* x) {
    const Complex* inverse = network.inverse_diagonal.data();
    over_slots(begin, end, [=](auto w, std::ptrdiff_t k) { w.at(x + k) *= w.at(inverse + k); });
    substitute(ops.real, pairs(x));
    substitute(ops.complex, pairs(x));
}

void couple_half(const SequenceNetwork& network, int half, Complex* x) {
    sweep_forward(network.halves[half].couplings, x);
}

void forward_half(const SequenceNetwork& network, int half, Complex* x) {
    sweep_forward(network.halves[half].eliminations, x);
}

void solve_trunk(const SequenceNetwork& network, Complex* x) {
    const int to_shadow = network.shadow_begin - network.trunk_begin;
    for (const int slot : network.unknown_trunk_slots) x[slot] += x[slot + to_shadow];
    sweep_forward(network.trunk, x);
    sweep_back(network, network.trunk, network.trunk_begin, network.size, x);
    std::copy(x + network.trunk_begin, x + network.size, x + network.shadow_begin);
}

void backward_half(const SequenceNetwork& network, int half, Complex* x) {
    const Half& ops = network.halves[half];
    sweep_back(network, ops.eliminations, ops.begin, ops.end, x);
}

void subtract_column(double amount, const Complex* column, int size, Complex* x) {
    over_slots(0, size,
               [=](auto w, std::ptrdiff_t k) { w.at(x + k) -= amount * w.at(column + k); });
}

}  // namespace

const NetworkKernels& network_kernels() {
    static const NetworkKernels kernels{fastest<inject_half<true>>(), fastest<inject_half<false>>(),
                                        fastest<couple_half>(),       fastest<forward_half>(),
                                        fastest<solve_trunk>(),       fastest<backward_half>(),
                                        fastest<subtract_column>()};
    return kernels;
}

}  // namespace gridwave
