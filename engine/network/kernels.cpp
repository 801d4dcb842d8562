#include "engine/network/kernels.hpp"

#include <bit>

#include "engine/dispatch.hpp"
#include "engine/unit_batch.hpp"

// The operations are generic over Z, which is what one slot holds. In a run of its own that is α
// and β side by side in one register. In a gang it is a register of scenarios for each.

namespace gridwave {
namespace {

/// The values of `Count` neighbouring slots of one run.
template <int Count>
struct Slots {
    typedef double Vector __attribute__((vector_size(16 * Count), aligned(8)));  // NOLINT
    Vector v;

    friend Slots operator+(const Slots& a, const Slots& b) { return {a.v + b.v}; }
    friend Slots operator-(const Slots& a, const Slots& b) { return {a.v - b.v}; }
    friend Slots operator*(double k, const Slots& a) { return {k * a.v}; }
};
using Slot = Slots<1>;

Slot times_j(const Slot& z) { return {Slot::Vector{-z.v[1], z.v[0]}}; }

template <class Z>
Z scaled(const double* k, const Z& z) {
    return *k * z;
}
Slots<2> scaled(const double* k, const Slots<2>& z) {
    const auto each = view_as<Slots<1>>(k)->v;
    return {__builtin_shufflevector(each, each, 0, 0, 1, 1) * z.v};
}
Slots<4> scaled(const double* k, const Slots<4>& z) {
    const auto each = view_as<Slots<2>>(k)->v;
    return {__builtin_shufflevector(each, each, 0, 0, 1, 1, 2, 2, 3, 3) * z.v};
}

template <class Z>
Z times(Unity /*k*/, const Z& z) {
    return z;
}
template <class Z>
Z times(double k, const Z& z) {
    return k * z;
}
template <class Z>
Z times(Complex k, const Z& z) {
    return k.real() * z + k.imag() * times_j(z);
}
template <class Factor>
Factor adjoint(Factor k) {
    if constexpr (std::is_same_v<Factor, Complex>) return conj(k);
    return k;
}

/// The two entries that an operation links. One load fetches both places.
template <class Z>
std::pair<Z&, Z&> ends(const Link& link, Z* values) {
    static_assert(std::endian::native == std::endian::little);
    const auto both = std::bit_cast<std::uint64_t>(link);
    using Byte = std::conditional_t<std::is_const_v<Z>, const char, char>;
    const auto at = [&](std::uint64_t twice) -> Z& {
        return *reinterpret_cast<Z*>(reinterpret_cast<Byte*>(values) + twice * (sizeof(Z) / 2));
    };
    return {at(both & 0xffffffffU), at(both >> 32U)};
}

/// Calls body(at, slot) over a range, where at(array) is the entry or entries from that slot on.
template <class Z, int N, class Body>
void over_slots(std::ptrdiff_t slot, std::ptrdiff_t end, const Body& body) {
    const auto as = [&slot]<class Width>(std::type_identity<Width> /*width*/) {
        return [slot](auto* values, std::ptrdiff_t offset = 0) -> auto& {
            return *view_as<Width>(view_as<Z>(values) + slot + offset);
        };
    };
    if constexpr (std::is_same_v<Z, Slot> && N > 2) {
        constexpr int width = N / 2;
        for (; slot < end && slot % width != 0; ++slot) body(as(std::type_identity<Z>{}), slot);
        for (; slot + width <= end; slot += width)
            body(as(std::type_identity<Slots<width>>{}), slot);
    }
    for (; slot < end; ++slot) body(as(std::type_identity<Z>{}), slot);
}

template <class Z, int N, bool Advance>
void inject_layers(const SequenceNetwork& network, int begin, int end, SequenceArrays a) {
    const std::ptrdiff_t second = network.second_layer;
    const double* keep = network.layer_keep.data();
    const double* feed = network.layer_feed.data();
    const double capacitor_keep = network.capacitor_keep;
    over_slots<Z, N>(begin, end, [=](const auto& at, std::ptrdiff_t k) {
        auto first_layer = at(a.histories);
        auto second_layer = at(a.histories, second);
        if constexpr (Advance) {
            const auto v = 1.0 * at(a.before);  // a plain copy would go through the stack
            first_layer = capacitor_keep * first_layer + scaled(feed + k, v);
            second_layer = scaled(keep + k, second_layer) + scaled(feed + second + k, v);
            at(a.histories) = first_layer;
            at(a.histories, second) = second_layer;
        }
        at(a.x) = -1.0 * first_layer - second_layer;
    });
}

template <bool Advance, class Z, class Ratio>
Z* inject_series(const std::vector<SeriesOp<Ratio>>& ops, const Z* v, Z* x, Z* history) {
#pragma GCC unroll 2
    for (const SeriesOp<Ratio>& op : ops) {
        const Link link = op.link;
        const Ratio ratio = op.ratio;
        Z h = *history;
        if constexpr (Advance) {
            const auto [v_from, v_to] = ends(link, v);
            *history = h = op.keep * h + op.feed * (times(ratio, v_from) - v_to);
        }
        const auto [x_from, x_to] = ends(link, x);
        x_from = x_from - times(adjoint(ratio), h);
        x_to = x_to + h;
        ++history;
    }
    return history;
}

template <class Z, int N, bool Advance>
void inject(const SequenceNetwork& network, int half, const SequenceArrays& arrays) {
    const Half& ops = network.halves[half];
    const Z* v = view_as<Z>(arrays.before);
    Z* x = view_as<Z>(arrays.x);
    inject_layers<Z, N, Advance>(network, ops.begin, ops.end, arrays);
    if (half == 0) {
        inject_layers<Z, N, Advance>(network, network.trunk_begin, network.size, arrays);
    } else {
        std::fill(x + network.shadow_begin, x + network.voltage_count, Z{});
    }
    Z* history = view_as<Z>(arrays.histories) + ops.first_history;
    for (const ShuntOp& op : ops.shunts) {
        if constexpr (Advance) *history = op.keep * *history + op.feed * v[op.slot];
        x[op.slot] = x[op.slot] - *history++;
    }
    history = inject_series<Advance>(ops.series, v, x, history);
    history = inject_series<Advance>(ops.tapped, v, x, history);
    inject_series<Advance>(ops.shifters, v, x, history);
}

template <class Z, class Factor>
void eliminate(const std::vector<EliminationOp<Factor>>& ops, Z* x) {
#pragma GCC unroll 4
    for (const EliminationOp<Factor>& op : ops) {
        const auto [later, earlier] = ends(op.link, x);
        later = later - times(op.factor, earlier);
    }
}

template <class Z, class Factor>
void substitute(const std::vector<EliminationOp<Factor>>& ops, Z* x) {
    const EliminationOp<Factor>* first = ops.data();
#pragma GCC unroll 4
    for (const EliminationOp<Factor>* op = first + ops.size(); op != first;) {
        --op;
        const auto [later, earlier] = ends(op->link, x);
        earlier = earlier - times(adjoint(op->factor), later);
    }
}

template <class Z>
void sweep_forward(const Eliminations& ops, double* x) {
    eliminate(ops.real, view_as<Z>(x));
    eliminate(ops.complex, view_as<Z>(x));
}

template <class Z, int N>
void sweep_back(const SequenceNetwork& network, const Eliminations& ops, int begin, int end,
                double* x) {
    const double* inverse = network.inverse_diagonal.data();
    over_slots<Z, N>(begin, end,
                     [=](const auto& at, std::ptrdiff_t k) { at(x) = scaled(inverse + k, at(x)); });
    substitute(ops.real, view_as<Z>(x));
    substitute(ops.complex, view_as<Z>(x));
}

template <bool Advance>
struct InjectHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, const SequenceArrays& arrays) {
        inject<Slot, N, Advance>(network, half, arrays);
    }
};

template <Eliminations Half::*List>
struct SweepHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, double* x) {
        sweep_forward<Slot>(network.halves[half].*List, x);
    }
};

struct SolveTrunk {
    template <int N>
    static void run(const SequenceNetwork& network, double* values) {
        auto* x = view_as<Slot>(values);
        const int to_shadow = network.shadow_begin - network.trunk_begin;
        for (const int slot : network.unknown_trunk_slots) x[slot] = x[slot] + x[slot + to_shadow];
        sweep_forward<Slot>(network.trunk, values);
        sweep_back<Slot, N>(network, network.trunk, network.trunk_begin, network.size, values);
        std::copy(x + network.trunk_begin, x + network.size, x + network.shadow_begin);
    }
};

struct BackwardHalf {
    template <int N>
    static void run(const SequenceNetwork& network, int half, double* x) {
        const Half& ops = network.halves[half];
        sweep_back<Slot, N>(network, ops.eliminations, ops.begin, ops.end, x);
    }
};

struct SubtractColumn {
    template <int N>
    static void run(double amount, const double* column, int size, double* x) {
        over_slots<Slot, N>(0, size,
                            [=](const auto& at, auto) { at(x) = at(x) - amount * at(column); });
    }
};

struct InjectGang {
    template <int N>
    static void run(const SequenceNetwork& network, const SequenceArrays& arrays) {
        inject<Phasor<Lanes<N>>, N, true>(network, 0, arrays);
    }
};

struct SolveGang {
    template <int N>
    static void run(const SequenceNetwork& network, double* x) {
        using Z = Phasor<Lanes<N>>;
        const Half& ops = network.halves[0];
        sweep_forward<Z>(ops.couplings, x);
        sweep_forward<Z>(ops.eliminations, x);
        sweep_back<Z, N>(network, ops.eliminations, 0, network.size, x);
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
                                        fastest<SubtractColumn>(),
                                        fastest<InjectGang>(),
                                        fastest<SolveGang>()};
    return kernels;
}

}  // namespace gridwave
