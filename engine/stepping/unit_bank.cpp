#include "engine/stepping/unit_bank.hpp"

#include <cstddef>

namespace gridwave {
namespace {

constexpr int port_rows = sizeof(UnitPort<double>) / sizeof(double);
constexpr int slot_rows = sizeof(UnitSlots<char>);
constexpr int emf_row = offsetof(UnitPort<double>, emf) / sizeof(double);
constexpr int last_emf_row = offsetof(UnitPort<double>, last_emf) / sizeof(double);
constexpr int first_tap_row = offsetof(UnitPort<double>, conductance) / sizeof(double);

}  // namespace

UnitBank::Cell UnitBank::Cell::moved(int blocks, int lane, int width) const {
    const auto on = [&](int index, std::size_t rows) {
        return index + blocks * static_cast<int>(rows) * width + lane;
    };
    return {type,
            on(slot, slot_rows),
            on(port, port_rows),
            on(constant, type->constant_count),
            on(state, type->states.size()),
            on(signal, type->signals.size())};
}

UnitBank::UnitBank(const Circuit& circuit, const Topology& topology, bool ganged)
    : ganged_(ganged), cells_(circuit.units.size()) {
    std::vector<const UnitType*> types;
    std::vector<std::array<int, 4>> order;  // half, type, slot, unit
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        const UnitType* type = circuit.units[unit].type;
        const auto index = static_cast<int>(std::ranges::find(types, type) - types.begin());
        if (index == std::ssize(types)) types.push_back(type);
        const int slot = topology.slot(circuit.units[unit].driven);
        order.push_back({topology.half(slot), index, slot, unit});
    }
    std::ranges::sort(order);
    const int per_block = ganged ? 1 : width_;
    Cell next;
    for (auto first = order.begin(); first != order.end();) {
        const int half = (*first)[0], type = (*first)[1];
        const auto last = std::find_if(first, order.end(),
                                       [&](auto& key) { return key[0] != half || key[1] != type; });
        const auto count = static_cast<int>(last - first);
        const int blocks = (count + per_block - 1) / per_block;
        next.type = types[type];
        for (int k = 0; k < count; ++k) {
            cells_[first[k][3]] = next.moved(k / per_block, k % per_block, width_);
        }
        cells_[last[-1][3]].lanes += blocks * per_block - count;
        if (groups_[half].empty()) firsts_[half] = next;
        state_counts_[half].insert(state_counts_[half].end(), blocks,
                                   static_cast<int>(next.type->states.size()));
        groups_[half].push_back({next.type, blocks, next});
        next = next.moved(blocks, 0, width_);
        first = last;
    }
    slots_.resize(next.slot);
    ports_.resize(next.port);
    constants_.resize(next.constant);
    states_.resize(next.state);
    rates_ = last_rates_ = states_;
    signals_.resize(next.signal);
}

void UnitBank::copy_from(const UnitBank& other, Rows rows, int lane) {
    const std::ptrdiff_t width = width_;
    const int to_lane = ganged_ ? lane : 0, from_lane = other.ganged_ ? lane : 0;
    for (std::size_t unit = 0; unit < cells_.size(); ++unit) {
        const Cell &to = cells_[unit], &from = other.cells_[unit];
        const auto copy = [&](auto array, int Cell::*first, std::size_t count, int lanes) {
            for (int spare = 0; spare < lanes; ++spare) {
                auto* target = (this->*array).data() + to.*first + to_lane + spare;
                const auto* source = (other.*array).data() + from.*first + from_lane;
                for (std::size_t k = 0; k < count; ++k) target[k * width] = source[k * width];
            }
        };
        copy(&UnitBank::signals_, &Cell::signal, to.type->signals.size(), 1);
        if (rows == all_rows) {
            copy(&UnitBank::constants_, &Cell::constant, to.type->constant_count, to.lanes);
            copy(&UnitBank::slots_, &Cell::slot, slot_rows, to.lanes);
        }
        if (rows == signal_rows) continue;
        copy(&UnitBank::ports_, &Cell::port, port_rows, to.lanes);
        for (const auto array : {&UnitBank::states_, &UnitBank::rates_, &UnitBank::last_rates_}) {
            copy(array, &Cell::state, to.type->states.size(), to.lanes);
        }
    }
}

template <class T>
void UnitBank::fill_rows(T* first, std::span<const T> values, int lanes) const {
    for (const T value : values) {
        std::fill_n(first, lanes, value);
        first += width_;
    }
}

void UnitBank::connect(const Circuit& circuit, const SequenceNetwork& network,
                       const Topology& topology) {
    const auto slot = [&](int node) { return static_cast<std::uint32_t>(topology.slot(node)); };
    const auto tap_of = [&](int branch) {
        return branch < 0 ? PathTap{slot(ground), slot(ground)} : network.taps[branch];
    };
    for (std::size_t index = 0; index < cells_.size(); ++index) {
        const Unit& unit = circuit.units[index];
        const Cell& cell = cells_[index];
        const PathTap branch = tap_of(unit.branch), capacitor = tap_of(unit.capacitor);
        const std::array taps{branch.conductance / unit.rating, branch.weight / unit.rating,
                              capacitor.conductance / unit.rating, capacitor.weight / unit.rating};
        const std::array slots{slot(unit.sensed), slot(unit.driven), branch.to, branch.history,
                               capacitor.history};
        fill_rows<double>(&ports_[cell.port + first_tap_row * width_], taps, cell.lanes);
        fill_rows<std::uint32_t>(&slots_[cell.slot], slots, cell.lanes);
    }
}

void UnitBank::set_constants(int unit, std::span<const double> constants) {
    fill_rows(&constants_[cells_[unit].constant], constants, cells_[unit].lanes);
}

void UnitBank::set_states(int unit, std::span<const double> states) {
    fill_rows(&states_[cells_[unit].state], states, cells_[unit].lanes);
}

Complex UnitBank::emf(int unit) const {
    const int first = cells_[unit].port + emf_row * width_;
    return {ports_[first], ports_[first + width_]};
}

template <class Visit>
void UnitBank::each_emf(const Visit& visit) const {
    const std::size_t width = width_;
    for (std::size_t first = emf_row * width; first < ports_.size(); first += port_rows * width) {
        for (std::size_t k = first; k < first + 2 * width; ++k) visit(k);
    }
}

void UnitBank::advance_implicitly(const Stride& stride, double* voltages, const double* histories) {
    for (std::size_t k = 0; k < states_.size(); ++k) {
        states_[k] = marked_[k] + stride.length * rates_[k];
    }
    orient(stride.phase, voltages);
    for (const int half : {0, 1}) foresee(half, voltages, histories);
    applied_emfs_.resize(ports_.size());
    each_emf([&](std::size_t k) { applied_emfs_[k] = ports_[k]; });
}

double UnitBank::implicit_residual(const Stride& stride) const {
    double worst = 0;
    for (std::size_t k = 0; k < states_.size(); ++k) {
        worst = max(worst, std::abs(marked_[k] + stride.length * rates_[k] - states_[k]));
    }
    each_emf([&](std::size_t k) { worst = max(worst, std::abs(ports_[k] - applied_emfs_[k])); });
    return worst;
}

void UnitBank::orient(double phase, double* voltages) {
    for (const int half : {0, 1}) kernels_->orient(arrays(half), phase, voltages);
}

void UnitBank::remember() {
    last_rates_ = rates_;
    each_emf([&](std::size_t k) { ports_[k + (last_emf_row - emf_row) * width_] = ports_[k]; });
}

}  // namespace gridwave
