#include "engine/stepping/unit_bank.hpp"

#include <numeric>

#include "engine/dispatch.hpp"

namespace gridwave {

UnitBank::UnitBank(const Circuit& circuit, const Topology& topology, const UnitBank* earlier)
    : advance_half_(fastest<advance_half>()) {
    place_units(circuit, topology);
    for (int unit = 0; unit < std::ssize(places_); ++unit) {
        set_constants(unit, circuit.units[unit].constants);
        if (earlier != nullptr) copy_unit(unit, *earlier);
    }
}

void UnitBank::place_units(const Circuit& circuit, const Topology& topology) {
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
    places_.resize(order.size());
    fills_block_.resize(order.size());
    Group next;
    for (auto first = order.begin(); first != order.end();) {
        const int half = (*first)[0], type = (*first)[1];
        const auto last = std::find_if(first, order.end(),
                                       [&](auto& key) { return key[0] != half || key[1] != type; });
        for (int k = 0; k < last - first; ++k) {
            places_[first[k][3]] = {half, static_cast<int>(groups_[half].size()), k / lane_count,
                                    k % lane_count};
        }
        fills_block_[last[-1][3]] = true;
        next.type = types[type];
        next.state_count = static_cast<int>(next.type->states.size());
        next.blocks = static_cast<int>(last - first + lane_count - 1) / lane_count;
        groups_[half].push_back(next);
        next.first_block += next.blocks;
        next.first_constant += next.blocks * next.type->constant_count;
        next.first_state += next.blocks * next.state_count;
        next.first_signal += next.blocks * static_cast<int>(next.type->signals.size());
        first = last;
    }
    const Lanes zero = 0.0;
    taps_.resize(next.first_block);
    angle_errors_.assign(next.first_block, zero);
    frames_.assign(next.first_block, {zero, zero});
    emfs_ = last_emfs_ = frames_;
    constants_.assign(next.first_constant, zero);
    states_.assign(next.first_state, zero);
    rates_ = last_rates_ = states_;
    signals_.assign(next.first_signal, zero);
}

template <class Visit>
void UnitBank::each_lane(int unit, const Visit& visit) const {
    Place place = places_[unit];
    do {
        visit(place);
    } while (fills_block_[unit] && ++place.lane < lane_count);
}

void UnitBank::copy_unit(int unit, const UnitBank& earlier) {
    const Place& was = earlier.places_[unit];
    const int old_block = earlier.group_of(was).first_block + was.block;
    const int old_state = earlier.state_index(unit, 0) / lane_count;
    const int state = state_index(unit, 0) / lane_count;
    each_lane(unit, [&](const Place& place) {
        const auto copy = [&](Lanes& to, const Lanes& from) {
            to.v[place.lane] = from.v[was.lane];
        };
        for (int k = 0; k < group_of(place).state_count; ++k) {
            copy(states_[state + k], earlier.states_[old_state + k]);
            copy(rates_[state + k], earlier.rates_[old_state + k]);
        }
        const int block = group_of(place).first_block + place.block;
        copy(emfs_[block].re, earlier.emfs_[old_block].re);
        copy(emfs_[block].im, earlier.emfs_[old_block].im);
    });
}

void UnitBank::connect(const Circuit& circuit, const SequenceNetwork& network,
                       const Topology& topology) {
    const auto ground_slot = static_cast<std::uint32_t>(network.size);
    const auto tap_of = [&](int branch) {
        return branch < 0 ? PathTap{ground_slot, ground_slot} : network.taps[branch];
    };
    for (int index = 0; index < std::ssize(places_); ++index) {
        const Unit& unit = circuit.units[index];
        const PathTap branch = tap_of(unit.branch), capacitor = tap_of(unit.capacitor);
        each_lane(index, [&](const Place& place) {
            BlockTaps& taps = taps_[group_of(place).first_block + place.block];
            const int lane = place.lane;
            taps.conductance.v[lane] = branch.conductance / unit.rating;
            taps.weight.v[lane] = branch.weight / unit.rating;
            taps.capacitor_conductance.v[lane] = capacitor.conductance / unit.rating;
            taps.capacitor_weight.v[lane] = capacitor.weight / unit.rating;
            taps.sensed[lane] = topology.slot(unit.sensed);
            taps.emf[lane] = topology.slot(unit.driven);
            taps.far[lane] = branch.to;
            taps.branch[lane] = branch.history;
            taps.capacitor[lane] = capacitor.history;
        });
    }
}

void UnitBank::set_constants(int unit, std::span<const double> constants) {
    each_lane(unit, [&](const Place& place) {
        Lanes* to = &constants_[group_of(place).first_constant + place.block * constants.size()];
        for (const double value : constants) (to++)->v[place.lane] = value;
    });
}

void UnitBank::set_states(int unit, std::span<const double> states) {
    each_lane(unit, [&](const Place& place) {
        Lanes* to = &states_[state_index(unit, 0) / lane_count];
        for (const double value : states) (to++)->v[place.lane] = value;
    });
}

int UnitBank::state_index(int unit, int state) const {
    const Place& place = places_[unit];
    const Group& group = group_of(place);
    return (group.first_state + place.block * group.state_count + state) * lane_count + place.lane;
}

int UnitBank::signal_index(int unit, int signal) const {
    const Place& place = places_[unit];
    const Group& group = group_of(place);
    const int count = static_cast<int>(group.type->signals.size());
    return (group.first_signal + place.block * count + signal) * lane_count + place.lane;
}

void UnitBank::advance_half(UnitBank& bank, int half, const Stride& stride, Complex* voltages,
                            bool& bounded) {
    const Lanes new_weight = stride.length * (1 + stride.share / 2);
    const Lanes old_weight = stride.length * stride.share / 2;
    const Lanes share = stride.share, phase = stride.phase;
    Lanes size = 0.0;
    for (const Group& group : bank.groups_[half]) {
        const std::ptrdiff_t count = group.state_count;
        Lanes* x = &bank.states_[group.first_state];
        const Lanes* rate = &bank.rates_[group.first_state];
        Lanes* last_rate = &bank.last_rates_[group.first_state];
        const int end = group.first_block + group.blocks;
        for (int block = group.first_block; block < end; ++block) {
            // Compensated summation keeps the phase exact through hours of a steady slip.
            const Lanes turn =
                new_weight * rate[0] - old_weight * last_rate[0] - bank.angle_errors_[block];
            const Lanes angle = x[0] + turn;
            bank.angle_errors_[block] = (angle - x[0]) - turn;
            x[0] = angle;
            last_rate[0] = rate[0];

            const Phasor<Lanes> frame = cis(angle + phase);
            const Phasor<Lanes> latest = bank.emfs_[block];
            const Phasor<Lanes> emf = latest + share * (latest - bank.last_emfs_[block]);
            bank.frames_[block] = frame;
            bank.last_emfs_[block] = latest;
            scatter(emf * frame, bank.taps_[block].emf, voltages);
            size = size + norm(emf);

            for (std::ptrdiff_t k = 1; k < count; ++k) {
                const Lanes now = rate[k];
                x[k] = x[k] + new_weight * now - old_weight * last_rate[k];
                last_rate[k] = now;
            }
            x += count;
            rate += count;
            last_rate += count;
        }
    }
    bounded = size.v[0] + size.v[1] + size.v[2] + size.v[3] < square(divergence_bound);
}

bool UnitBank::advance(int half, const Stride& stride, Complex* voltages) {
    bool bounded = true;
    advance_half_(*this, half, stride, voltages, bounded);
    return bounded;
}

void UnitBank::advance_implicitly(const Stride& stride, Complex* voltages) {
    for (std::size_t k = 0; k < states_.size(); ++k) {
        states_[k] = marked_[k] + stride.length * rates_[k];
    }
    orient(stride.phase);
    applied_emfs_ = emfs_;
    for (std::size_t block = 0; block < emfs_.size(); ++block) {
        scatter(emfs_[block] * frames_[block], taps_[block].emf, voltages);
    }
}

double UnitBank::implicit_residual(const Stride& stride) const {
    Lanes worst = 0.0;
    for (std::size_t k = 0; k < states_.size(); ++k) {
        worst = max(worst, square(marked_[k] + stride.length * rates_[k] - states_[k]));
    }
    for (std::size_t block = 0; block < emfs_.size(); ++block) {
        worst = max(worst, norm(emfs_[block] - applied_emfs_[block]));
    }
    return std::sqrt(std::max({worst.v[0], worst.v[1], worst.v[2], worst.v[3]}));
}

void UnitBank::orient(double phase) {
    for (const std::vector<Group>& groups : groups_) {
        for (const Group& group : groups) {
            for (int k = 0; k < group.blocks; ++k) {
                frames_[group.first_block + k] =
                    cis(states_[group.first_state + k * group.state_count] + phase);
            }
        }
    }
}

Complex UnitBank::emf(int unit) const {
    const Place& place = places_[unit];
    const Phasor<Lanes>& block = emfs_[group_of(place).first_block + place.block];
    return {block.re.v[place.lane], block.im.v[place.lane]};
}

void UnitBank::remember() {
    last_rates_ = rates_;
    last_emfs_ = emfs_;
}

void UnitBank::evaluate(int half, const Network& network, bool observe) {
    for (const Group& group : groups_[half]) {
        const UnitBatch batch{group.blocks,
                              network.voltages(),
                              network.histories(),
                              &taps_[group.first_block],
                              &frames_[group.first_block],
                              &constants_[group.first_constant],
                              &states_[group.first_state],
                              &rates_[group.first_state],
                              observe ? &signals_[group.first_signal] : nullptr,
                              &emfs_[group.first_block]};
        group.type->step(batch);
    }
}

}  // namespace gridwave
