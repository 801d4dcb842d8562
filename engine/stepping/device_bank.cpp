#include "engine/stepping/device_bank.hpp"

#include <cstddef>
#include <map>

namespace gridwave {
namespace {

constexpr int first_tap_row = offsetof(UnitPort<double>, conductance) / sizeof(double);

/// For each cluster of wired devices, the half that all its units are in, or else `both`.
std::vector<int> parts_of_clusters(const Circuit& circuit, const Topology& topology,
                                   const Schedule& schedule, int both) {
    std::vector<int> parts(circuit.device_count());
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        const int half = topology.half(topology.slot(circuit.units[unit].driven));
        int& part = parts[schedule.cluster(unit)];
        part = schedule.cluster(unit) == unit || part == half ? half : both;
    }
    return parts;
}

}  // namespace

int DeviceBank::Cell::constant_count() const {
    return unit != nullptr ? unit->constant_count : block->constant_count;
}

int DeviceBank::Cell::state_count() const {
    return static_cast<int>(unit != nullptr ? unit->states.size() : block->states.size());
}

int DeviceBank::Cell::signal_count() const {
    return static_cast<int>(unit != nullptr ? unit->signals.size() : block->signals.size());
}

bool DeviceBank::Cell::same_type(const Cell& other) const {
    return unit == other.unit && (unit != nullptr || block->same_as(*other.block));
}

bool DeviceBank::Cell::operator==(const Cell& other) const {
    const auto places = [](const Cell& c) {
        return std::tie(c.slot, c.port, c.constant, c.state, c.signal, c.lanes, c.wired);
    };
    return same_type(other) && places(*this) == places(other);
}

DeviceBank::Cell DeviceBank::Cell::moved(int registers, int lane, int width) const {
    Cell cell = *this;
    const auto move = [&](int& index, int rows) { index += registers * rows * width + lane; };
    move(cell.slot, unit != nullptr ? slot_rows : 0);
    move(cell.port, unit != nullptr ? port_rows : 0);
    move(cell.constant, constant_count());
    move(cell.state, state_count());
    move(cell.signal, signal_count() + (unit != nullptr ? 0 : block->work_rows));
    return cell;
}

/// Sorts the devices into groups, whose cells do not have their places yet.
std::vector<DeviceBank::Placed> DeviceBank::place(const Circuit& circuit, const Topology& topology,
                                                  const Schedule* schedule) {
    const std::vector<int> parts =
        schedule != nullptr ? parts_of_clusters(circuit, topology, *schedule, both_halves)
                            : std::vector<int>{};
    std::vector<Cell> types;
    // Half, whether it is a block, type, part and passes.
    std::map<std::tuple<int, bool, std::ptrdiff_t, int, std::vector<int>>, Placed> groups;
    const auto slot_of = [&](int unit) { return topology.slot(circuit.units[unit].driven); };
    for (int index = 0; index < circuit.device_count(); ++index) {
        const Device device(circuit, index);
        const bool is_block = device.block != nullptr;
        Cell cell{is_block ? nullptr : device.unit->type,
                  is_block ? device.block->type.get() : nullptr};
        cell.wired = schedule != nullptr && !schedule->passes(index).empty();
        const auto type =
            std::ranges::find_if(types, [&](const Cell& other) { return cell.same_type(other); }) -
            types.begin();
        if (type == std::ssize(types)) types.push_back(cell);
        const int part = cell.wired ? parts[schedule->cluster(index)] : 0;
        const int half = is_block ? part % both_halves : topology.half(slot_of(index));
        const auto passes = cell.wired ? schedule->passes(index) : std::vector<int>{};
        groups.try_emplace({half, is_block, type, part, passes}, Placed{{cell}, {}, half, part})
            .first->second.devices.push_back(index);
    }
    std::vector<Placed> sorted;
    for (auto& [key, placed] : groups) {
        if (placed.group.first.unit != nullptr)
            std::ranges::stable_sort(placed.devices, {}, slot_of);
        sorted.push_back(std::move(placed));
    }
    return sorted;
}

DeviceBank::DeviceBank(const Circuit& circuit, const Topology& topology, const Schedule* schedule,
                       bool ganged)
    : ganged_(ganged), cells_(circuit.device_count()) {
    std::vector<Placed> groups = place(circuit, topology, schedule);
    const int per_register = ganged ? 1 : width_;
    Cell next;
    int last_half = -1;
    for (auto& [group, devices, half, part] : groups) {
        next.unit = group.first.unit;
        next.block = group.first.block;
        next.wired = group.first.wired;
        const auto count = static_cast<int>(devices.size());
        group = {next, (count + per_register - 1) / per_register};
        for (int k = 0; k < count; ++k) {
            cells_[devices[k]] = next.moved(k / per_register, k % per_register, width_);
        }
        cells_[devices.back()].lanes += group.registers * per_register - count;
        if (std::exchange(last_half, half) != half) firsts_[half] = next;
        if (next.unit == nullptr) {
            block_rows_[half] += group.registers * next.state_count();
        } else {
            state_counts_[half].insert(state_counts_[half].end(), group.registers,
                                       next.state_count());
            if (!next.wired) unwired_[half].push_back(group);
            if (next.unit->foresee != nullptr) foreseeing_[half].push_back(group);
        }
        next = next.moved(group.registers, 0, width_);
    }
    slots_.resize(next.slot);
    ports_.resize(next.port);
    constants_.resize(next.constant);
    states_.resize(next.state);
    rates_ = last_rates_ = states_;
    signals_.resize(next.signal);
    if (schedule != nullptr) plan_stages(circuit, *schedule, groups);
}

void DeviceBank::copy_from(const DeviceBank& other, Rows rows, int lane) {
    const std::ptrdiff_t width = width_;
    const int to_lane = ganged_ ? lane : 0, from_lane = other.ganged_ ? lane : 0;
    for (std::size_t device = 0; device < cells_.size(); ++device) {
        const Cell &to = cells_[device], &from = other.cells_[device];
        const auto copy = [&](auto array, int Cell::*first, std::ptrdiff_t count, int lanes) {
            for (int spare = 0; spare < lanes; ++spare) {
                auto* target = (this->*array).data() + to.*first + to_lane + spare;
                const auto* source = (other.*array).data() + from.*first + from_lane;
                for (std::ptrdiff_t k = 0; k < count; ++k) target[k * width] = source[k * width];
            }
        };
        copy(&DeviceBank::signals_, &Cell::signal, to.signal_count(), 1);
        if (rows == signal_rows) continue;
        if (rows == all_rows || to.wired) {
            copy(&DeviceBank::constants_, &Cell::constant, to.constant_count(), to.lanes);
        }
        if (to.unit != nullptr) {
            if (rows == all_rows) copy(&DeviceBank::slots_, &Cell::slot, slot_rows, to.lanes);
            copy(&DeviceBank::ports_, &Cell::port, port_rows, to.lanes);
            if (to.wired) copy(&DeviceBank::jumps_, &Cell::port, port_rows, to.lanes);
        }
        for (const auto array :
             {&DeviceBank::states_, &DeviceBank::rates_, &DeviceBank::last_rates_}) {
            copy(array, &Cell::state, to.state_count(), to.lanes);
        }
    }
    for (std::size_t row = 0; rows != signal_rows && row < sensed_.size(); row += width) {
        sensed_[row + to_lane] = other.sensed_[row + from_lane];
    }
    if (rows != signal_rows) has_jumps_ = !jumps_.empty();
    if (rows == all_rows) layout_ = other.layout_ + 1;
}

void DeviceBank::connect(const Circuit& circuit, const SequenceNetwork& network,
                         const Topology& topology) {
    const auto slot = [&](int node) { return static_cast<std::uint32_t>(topology.slot(node)); };
    const auto tap_of = [&](int branch) {
        return branch < 0 ? PathTap{slot(ground), slot(ground)} : network.taps[branch];
    };
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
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

void DeviceBank::retune(const Circuit& circuit, int device) {
    const Cell& cell = cells_[device];
    double* rows = constants_.data() + cell.constant;
    const Device source(circuit, device);
    if (source.wires().empty()) return fill_rows<double>(rows, source.constants(), cell.lanes);
    std::vector<double> constants = source.constants();
    each_input(source.wires(), [&](std::span<const Wire> wires) {
        double& value = constants[wires[0].constant];
        sensed_[own_value_index(circuit, wires[0])] = value;
        value = rows[std::ptrdiff_t{wires[0].constant} * width_];
    });
    if (cell.unit != nullptr) cell.unit->renew(constants.data());
    fill_rows<double>(rows, constants, cell.lanes);
}

void DeviceBank::set_states(int device, std::span<const double> states) {
    fill_rows(states_.data() + cells_[device].state, states, cells_[device].lanes);
}

Complex DeviceBank::emf(int unit) const {
    const int first = cells_[unit].port + emf_row * width_;
    return {ports_[first], ports_[first + width_]};
}

template <class Visit>
void DeviceBank::each_emf(const Visit& visit) const {
    const std::size_t width = width_;
    for (std::size_t first = emf_row * width; first < ports_.size(); first += port_rows * width) {
        for (std::size_t k = first; k < first + 2 * width; ++k) visit(k);
    }
}

void DeviceBank::advance_implicitly(const Stride& stride, double* voltages,
                                    const double* histories) {
    for (std::size_t k = 0; k < states_.size(); ++k) {
        states_[k] = marked_[k] + stride.length * rates_[k];
    }
    orient(stride.phase, voltages);
    for (const int half : {0, 1}) foresee(half, voltages, histories);
    applied_emfs_.resize(ports_.size());
    each_emf([&](std::size_t k) { applied_emfs_[k] = ports_[k]; });
}

double DeviceBank::implicit_residual(const Stride& stride) const {
    double worst = 0;
    for (std::size_t k = 0; k < states_.size(); ++k) {
        worst = max(worst, std::abs(marked_[k] + stride.length * rates_[k] - states_[k]));
    }
    each_emf([&](std::size_t k) { worst = max(worst, std::abs(ports_[k] - applied_emfs_[k])); });
    return worst;
}

void DeviceBank::orient(double phase, double* voltages) {
    for (const int half : {0, 1}) kernels_->orient(arrays(half), phase, voltages);
}

void DeviceBank::remember() {
    last_rates_ = rates_;
    each_emf([&](std::size_t k) { ports_[k + (last_emf_row - emf_row) * width_] = ports_[k]; });
}

void DeviceBank::remember_turning(int unit, double angle) {
    const Complex before = emf(unit) * std::polar(1.0, -angle);
    fill_rows<double>(&ports_[cells_[unit].port + last_emf_row * width_],
                      std::array{before.real(), before.imag()}, cells_[unit].lanes);
    for (const int d : cells_[unit].unit->vectors) {
        const int first = state_index(unit, d);
        const Complex rate =
            Complex{rates_[first], rates_[first + width_]} * std::polar(1.0, -angle);
        fill_rows<double>(&last_rates_[first], std::array{rate.real(), rate.imag()},
                          cells_[unit].lanes);
    }
}

}  // namespace gridwave
