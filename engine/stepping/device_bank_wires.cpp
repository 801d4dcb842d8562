#include <map>

#include "engine/stepping/device_bank.hpp"

// The part of a DeviceBank that only a circuit with controls uses.

namespace gridwave {

int DeviceBank::own_value_index(const Circuit& circuit, const Wire& first) const {
    const auto row = 1 + std::ssize(circuit.sensors) + (&first - circuit.wires.data());
    return static_cast<int>(row) * width_;
}

void DeviceBank::add_feeds(const Circuit& circuit, std::span<const Wire> wires) {
    if (std::ranges::all_of(wires, &Wire::adds)) {
        feeds_.push_back({Feed::sensed, own_value_index(circuit, wires[0])});
    }
    for (const Wire& wire : wires) {
        const auto& [kind, device, index] = wire.from;
        Feed feed{Feed::sensed, kind == Outlet::clock ? 0 : (1 + index) * width_, wire.scale};
        const auto from = [&](Feed::Array array, int first) {
            feed.array = array;
            feed.from = first + wire.from.index * width_;
        };
        if (kind == Outlet::signal) from(Feed::signals, cells_[device].signal);
        if (kind == Outlet::state) from(Feed::states, cells_[device].state);
        if (kind == Outlet::constant) from(Feed::constants, cells_[device].constant);
        feed.wire = static_cast<int>(&wire - circuit.wires.data());
        feeds_.push_back(feed);
    }
    const Cell& cell = cells_[wires[0].device];
    feeds_.back().to = cell.constant + wires[0].constant * width_;
    feeds_.back().lanes = ganged_ ? width_ : cell.lanes;
}

void DeviceBank::plan_stages(const Circuit& circuit, const Schedule& schedule,
                             const std::vector<Placed>& groups) {
    sensed_.resize((1 + circuit.sensors.size() + circuit.wires.size()) * width_);
    std::multimap<int, const Placed*> by_pass;
    for (const Placed& placed : groups) {
        const auto& [first, registers] = placed.group;
        if (!first.wired) continue;
        for (const int pass : schedule.passes(placed.devices[0])) by_pass.emplace(pass, &placed);
        const bool has_rates = first.unit != nullptr || first.block->step;
        wired_follow_ |= first.unit != nullptr ? first.state_count() > 1 : has_rates;
        for (int row = 0; has_rates && row < registers * first.state_count(); ++row) {
            jumping_rates_.push_back(first.state + row * width_);
        }
        if (first.unit != nullptr) {
            wired_units_.insert(wired_units_.end(), placed.devices.begin(), placed.devices.end());
            jumps_.resize(ports_.size());
        }
        for (int k = 0; first.unit != nullptr && k < registers; ++k) {
            const int emf = first.moved(k, 0, width_).port + emf_row * width_;
            jumping_emfs_.insert(jumping_emfs_.end(), {emf, emf + width_});
        }
    }
    for (const auto& [pass, placed] : by_pass) {
        const auto first_feed = static_cast<int>(feeds_.size());
        for (const int device : placed->devices) {
            each_input(Device(circuit, device).wires(), [&, now = pass](auto wires) {
                if (schedule.pass_of_wire(wires.data() - circuit.wires.data()) == now) {
                    add_feeds(circuit, wires);
                }
            });
        }
        const BlockType* block = placed->group.first.block;
        if (block != nullptr && block->opaque() && !block->step && first_feed == std::ssize(feeds_))
            continue;
        stages_[placed->part].push_back(
            {placed->group, first_feed, static_cast<int>(feeds_.size())});
    }
    before_jump_.resize((jumping_rates_.size() + jumping_emfs_.size()) * width_);
}

std::vector<double> DeviceBank::read_rows(const double* first, int count) const {
    std::vector<double> values(count);
    for (std::ptrdiff_t k = 0; k < count; ++k) values[k] = first[k * width_];
    return values;
}

void DeviceBank::preset(int device, int constant, double value) {
    const Cell& cell = cells_[device];
    std::fill_n(&constants_[cell.constant + constant * width_], cell.lanes, value);
}

void DeviceBank::start_block(int device, bool steady) {
    const Cell& cell = cells_[device];
    std::vector<double> states(cell.state_count());
    if (cell.block->start) {
        const auto constants = read_rows(constants_.data() + cell.constant, cell.constant_count());
        cell.block->start(constants.data(), states.data(), steady);
    }
    set_states(device, states);
}

void DeviceBank::evaluate_continuous(const Group& group) {
    const BlockType& type = *group.first.block;
    std::vector<double> rates(type.states.size()), signals(type.signals.size());
    for (int k = 0; k < group.registers * width_ && !type.opaque(); ++k) {
        const Cell cell = group.first.moved(k / width_, k % width_, width_);
        type.evaluate(read_rows(constants_.data() + cell.constant, type.constant_count).data(),
                      read_rows(states_.data() + cell.state, cell.state_count()).data(),
                      rates.data(), signals.data());
        fill_rows<double>(signals_.data() + cell.signal, signals, 1);
    }
}

unsigned DeviceBank::evaluate_wired(int part, const double* voltages, const double* histories) {
    const FeedArrays arrays{{signals_.data(), states_.data(), constants_.data(), sensed_.data()},
                            constants_.data(),
                            ganged_};
    unsigned broken = 0;
    for (const auto& [group, first_feed, last_feed] : stages_[part]) {
        const Cell& first = group.first;
        const bool fed = last_feed > first_feed;
        if (fed) broken |= feed_(arrays, feeds_.data() + first_feed, feeds_.data() + last_feed);
        if (first.unit != nullptr) {
            if (fed && first.unit->take_inputs_in_lanes != nullptr) {
                first.unit->take_inputs_in_lanes(&constants_[first.constant], group.registers);
            }
            first.unit->step(batch(group, voltages, histories, true));
        } else if (starting_) {
            evaluate_continuous(group);
        } else if (first.block->step) {
            first.block->step({group.registers, constants_.data() + first.constant,
                               states_.data() + first.state, rates_.data() + first.state,
                               signals_.data() + first.signal});
        }
    }
    return broken;
}

unsigned DeviceBank::evaluate_all_wired(const double* voltages, const double* histories) {
    unsigned broken = 0;
    for (int part = 0; part <= both_halves; ++part) {
        if (has_wired(part)) broken |= evaluate_wired(part, voltages, histories);
    }
    return broken;
}

unsigned DeviceBank::take_jumps(const double* voltages, const double* histories) {
    if (before_jump_.empty()) return evaluate_all_wired(voltages, histories);
    double* before = before_jump_.data();
    double* emfs_before = before + std::ssize(jumping_rates_) * width_;
    kernels_->save_rows(jumping_rates_, rates_.data(), before);
    kernels_->save_rows(jumping_emfs_, ports_.data(), emfs_before);
    const unsigned broken = evaluate_all_wired(voltages, histories);
    // The evaluation before moves by as much, so the slope between the two stays.
    kernels_->shift_rows(jumping_rates_, rates_.data(), before, last_rates_.data());
    if (jumping_emfs_.empty()) return broken;
    kernels_->shift_rows(jumping_emfs_, ports_.data(), emfs_before,
                         ports_.data() + std::ptrdiff_t{last_emf_row - emf_row} * width_);
    kernels_->shift_rows(jumping_emfs_, ports_.data(), emfs_before, jumps_.data());
    has_jumps_ = true;
    return broken;
}

template <class Work>
void DeviceBank::sparing_others(unsigned lanes, const Work& work) {
    const auto each_spared = [&](const auto& visit) {
        for (int lane = 0; lane < width_; ++lane) {
            if ((lanes >> lane & 1U) != 0) continue;
            for (auto* array : {&signals_, &constants_, &ports_, &jumps_, &rates_, &last_rates_}) {
                for (std::size_t k = lane; k < array->size(); k += width_) visit((*array)[k]);
            }
        }
    };
    spared_.clear();
    each_spared([&](double value) { spared_.push_back(value); });
    work();
    const double* spared = spared_.data();
    each_spared([&](double& value) { value = *spared++; });
}

unsigned DeviceBank::take_jumps_in(unsigned lanes, const double* voltages,
                                   const double* histories) {
    unsigned broken = 0;
    sparing_others(lanes, [&] { broken = take_jumps(voltages, histories); });
    return broken & lanes;
}

void DeviceBank::evaluate_in(unsigned lanes, const double* voltages, const double* histories) {
    sparing_others(lanes, [&] {
        evaluate(0, voltages, histories, false);
        if (wired_follow_) evaluate_all_wired(voltages, histories);
    });
}

void DeviceBank::jump_from(const Complex* voltages) {
    for (const int unit : wired_units_) {
        const Cell& cell = cells_[unit];
        const Complex frame{ports_[cell.port], ports_[cell.port + width_]};
        const Complex jump =
            emf(unit) - voltages[slots_[cell.slot + driven_row * width_]] * conj(frame);
        fill_rows<double>(&jumps_[cell.port + emf_row * width_],
                          std::array{jump.real(), jump.imag()}, cell.lanes);
        has_jumps_ = true;
    }
}

bool DeviceBank::voltage_has_jumped(int lane) const {
    return std::ranges::any_of(wired_units_, [&](int unit) {
        const double* jump = &jumps_[cells_[unit].port + emf_row * width_ + lane];
        return jump[0] != 0 || jump[width_] != 0;
    });
}

void DeviceBank::drive_jumps(int lane, double share, double* voltages) const {
    const std::ptrdiff_t lanes = ganged_ ? width_ : 1;
    for (const int unit : wired_units_) {
        const Cell& cell = cells_[unit];
        const double* frame = &ports_[cell.port + lane];
        const double* jump = &jumps_[cell.port + emf_row * width_ + lane];
        const Phasor<double> added =
            share * Phasor<double>{jump[0], jump[width_]} * Phasor<double>{frame[0], frame[width_]};
        double* voltage = voltages + 2 * lanes * slots_[cell.slot + driven_row * width_] + lane;
        voltage[0] += added.re;
        voltage[lanes] += added.im;
    }
}

void DeviceBank::forget_jumps() {
    if (!std::exchange(has_jumps_, false)) return;
    for (const int row : jumping_emfs_) std::fill_n(&jumps_[row], width_, 0.0);
}

int DeviceBank::broken_wire() const {
    const std::array arrays{signals_.data(), states_.data(), constants_.data(), sensed_.data()};
    for (const Feed& feed : feeds_) {
        if (feed.wire >= 0 && !std::isfinite(feed.scale * arrays[feed.array][feed.from])) {
            return feed.wire;
        }
    }
    return -1;
}

}  // namespace gridwave
