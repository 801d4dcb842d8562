#include "engine/network/elements.hpp"

#include <algorithm>
#include <limits>
#include <map>

#include "engine/network/network.hpp"

// Which elements conduct, and when it is safe not to look. The iteration is in conduction.cpp.

namespace gridwave {
namespace {

/// A zero sequence that stays within this (pu) for a cycle has rung down. It is then no longer
/// stepped, and the quick test allows for a little drift.
constexpr double calm_band = 1e-4, drift_allowance = 0.01;

using AlphaBeta = Register<2>::Type;

double squared_length(AlphaBeta z) {
    z *= z;
    return z[0] + z[1];
}

[[gnu::always_inline]] inline ThreePhase read(const ElementTap& tap, const ThreePhase& kept,
                                              const SequencePointers& voltages,
                                              const SequencePointers& histories) {
    const auto at = [](const Complex* values, std::size_t k) {
        return view_as<AlphaBeta>(values)[k];
    };
    const auto& [plane, zero] = tap.places;
    const Complex *v = voltages[alpha_beta], *v0 = voltages[zero_sequence];
    if (tap.flux_gain == 0) {
        const AlphaBeta across = at(v, plane.from) - at(v, plane.to);
        return {{across[0], across[1]}, v0[zero.from].real() - v0[zero.to].real()};
    }
    // A core's other end is ground.
    const AlphaBeta flux = tap.gain * at(v, plane.from) +
                           tap.flux_gain * at(histories[alpha_beta], plane.flux) +
                           AlphaBeta{kept.vector.real(), kept.vector.imag()};
    return {{flux[0], flux[1]},
            tap.gain * v0[zero.from].real() +
                tap.flux_gain * histories[zero_sequence][zero.flux].real() + kept.zero};
}

}  // namespace

std::vector<ElementTap> element_taps(const Circuit& circuit, const SequenceNetwork& vector,
                                     const SequenceNetwork& zero) {
    std::vector<ElementTap> taps;
    for (const Element& element : circuit.elements) {
        ElementTap& tap = taps.emplace_back();
        for (const Sequence sequence : {alpha_beta, zero_sequence}) {
            const SequenceNetwork& network = sequence == alpha_beta ? vector : zero;
            const PathTap& own = network.taps[element.branch];
            const std::uint32_t flux =
                element.is_core() ? network.taps[element.inductor].history : network.size;
            tap.places[sequence] = {own.from, own.to, flux, own.history};
        }
        tap.has_zero_sequence = circuit.branches[element.branch].paths[zero_sequence].present();
        if (element.is_core()) {
            const PathTap& inductor = vector.taps[element.inductor];
            tap.flux_gain = circuit.omega() * inductor.l;
            tap.gain = tap.flux_gain * inductor.conductance;
        }
        for (int phase = 0; phase < 3; ++phase) tap.axes[phase] = phase_axes[phase] * element.turn;
        tap.curve = element.curve;
    }
    return taps;
}

void Elements::rediscretise() {
    for (State& state : states_) {
        for (Part& each : state.parts) each.response.reset();
    }
    dormant_ = false;
    calm_for_ = 0;
}

ThreePhase Elements::reading(const Solution& solution, int element) const {
    return read(solution.d.elements[element], states_[element].kept, solution.voltages,
                solution.histories);
}

double Elements::value(const Solution& solution, int element, int phase) const {
    return reading(solution, element).along(solution.d.elements[element].axes[phase]);
}

template <class Read>
bool Elements::below_knees(const Read& voltage, const Read& history) const {
    double highest = 0;
#pragma GCC unroll 4
    for (const Watch& w : terminals_) {
        highest = max(highest, squared_length(voltage(w.from)) * w.gain);
    }
    for (const Watch& w : series_arresters_) {
        highest = max(highest, squared_length(voltage(w.from) - voltage(w.other)) * w.gain);
    }
    if (!(highest < 1)) {
        flux_room_ = 0;
        return false;
    }
    // Those voltages bound how fast a flux can rise, so most steps need not look at the fluxes.
    flux_room_ -= flux_rise_;
    if (flux_room_ > 0) return true;
    highest = 0;
#pragma GCC unroll 4
    for (const Watch& w : cores_) {
        const AlphaBeta flux = w.gain * voltage(w.from) + w.other_gain * history(w.other);
        highest = max(highest, squared_length(flux));
    }
    flux_room_ = 1 - std::sqrt(highest);
    return flux_room_ > 0;
}

bool Elements::asleep(const Complex* voltages, const Complex* histories) const {
    const auto reader = [](const Complex* values) {
        return [values](std::size_t k) { return view_as<AlphaBeta>(values)[k]; };
    };
    return dormant_ && below_knees(reader(voltages), reader(histories));
}

bool Elements::asleep(const double* voltages, const double* histories, std::size_t width) const {
    const auto reader = [width](const double* row) {
        return [=](std::size_t k) {
            return AlphaBeta{row[2 * k * width], row[(2 * k + 1) * width]};
        };
    };
    return dormant_ && below_knees(reader(voltages), reader(histories));
}

void Elements::begin_step(const Rule& rule) {
    std::erase_if(recent_, [&](PartIndex index) {
        Part& each = part(index);
        each.currents = {0, each.currents[0], each.currents[1], each.currents[2]};
        each.power_before = each.power;
        each.energy_before = each.energy;
        each.recent = each.currents != std::array<double, 4>{};
        return !each.recent;
    });
    calm_for_ += rule.step();
}

/// Adds the parts that are beyond their knees and not yet among the conductors, if there are any.
bool Elements::find_conductors(const Solution& solution) {
    const std::size_t known = conductors_.size();
    const auto beyond = [](const ElementTap& tap, const ThreePhase& y, int phase) {
        return std::abs(y.along(tap.axes[phase])) > tap.curve.knee;
    };
    const auto take = [&](PartIndex index) {
        Part& each = part(index);
        if (std::exchange(each.conducting, true)) return;
        conductors_.push_back({index});
        if (!std::exchange(each.recent, true)) recent_.push_back(index);
    };
    const std::span taps = solution.d.elements;
    // Starting with those of the last few steps usually leaves one look at the rest.
    if (known == 0) {
        for (const PartIndex index : recent_) {
            if (beyond(taps[index.element], reading(solution, index.element), index.phase))
                take(index);
        }
        if (!conductors_.empty()) return true;
    }
    const SequencePointers voltages = solution.voltages, histories = solution.histories;
    const std::span states = states_;
    const double band = dormant_ ? std::numeric_limits<double>::infinity() : calm_band;
    bool moved = false;
    for (int element = 0; element < std::ssize(states); ++element) {
        const ElementTap& tap = taps[element];
        State& state = states[element];
        const ThreePhase y = read(tap, state.kept, voltages, histories);
        // A ringing zero sequence would make a branch here unpredictable.
        const bool left_band = std::abs(y.zero - state.calm_zero) > band;
        state.calm_zero = std::array{state.calm_zero, y.zero}[left_band ? 1 : 0];
        moved |= left_band;
        const double room = tap.curve.knee - std::abs(y.zero);
        if (norm(to_phasor(y.vector)) < room * std::abs(room)) [[likely]]
            continue;
        for (int phase = 0; phase < 3; ++phase) {
            if (!state.parts[phase].conducting && beyond(tap, y, phase)) take({element, phase});
        }
    }
    if (moved) calm_for_ = 0;
    return conductors_.size() > known;
}

bool Elements::kinked() const {
    // A smooth current's third difference is far below its first. A kink makes them alike.
    // The voltage then alternates by up to half of impedance·third. Behind an inductor that lasts.
    constexpr double sharp = 0.2, least_lasting = 1e-4, least_passing = 2e-3;
    return std::ranges::any_of(recent_, [&](PartIndex index) {
        const Part& each = states_[index.element].parts[index.phase];
        const auto& i = each.currents;
        const double last = i[0] - i[1], middle = i[1] - i[2], first = i[2] - i[3];
        const double third = std::abs(last - 2 * middle + first);
        return each.impedance * third > (each.rings ? least_lasting : least_passing) &&
               third > sharp * max(std::abs(last), std::abs(middle));
    });
}

void Elements::finish_step(const Discretisation& d, bool restless) {
    const double step = d.rule.step(), weight = d.rule.memory / 2;
    for (const PartIndex index : recent_) {
        Part& each = part(index);
        each.energy =
            each.energy_before + step * (weight * each.power_before + (1 - weight) * each.power);
    }
    if (stirred() || restless) {
        if (std::exchange(dormant_, false)) calm_for_ = 0;
    } else if (!dormant_ && calm_for_ >= cycle_ && !d.configuration->ports.reach_zero_sequence) {
        fall_asleep(d);
    }
}

void Elements::fall_asleep(const Discretisation& d) {
    constexpr double no_room = 1e-9, voltage_over_knee = 1.1;
    dormant_ = true;
    flux_rise_ = flux_room_ = 0;
    for (auto* list : {&cores_, &terminals_, &series_arresters_}) list->clear();
    std::map<std::uint32_t, double> gain_at;
    const auto limit_voltage = [&](std::uint32_t slot, double scale) {
        gain_at[slot] = max(gain_at[slot], square(scale));
    };
    for (std::size_t element = 0; element < states_.size(); ++element) {
        const ElementTap& tap = d.elements[element];
        const State& state = states_[element];
        const double zero = state.calm_zero == 0 ? calm_band : drift_allowance;
        const double taken = abs(state.kept.vector) + std::abs(state.calm_zero) + zero;
        const double scale = 1 / max(tap.curve.knee - taken, no_room);
        const auto& [from, to, flux, excess] = tap.places[alpha_beta];
        if (tap.flux_gain > 0) {
            cores_.push_back({from, flux, scale * tap.gain, scale * tap.flux_gain});
            const double most_voltage = voltage_over_knee * tap.curve.knee;
            limit_voltage(from, 1 / most_voltage);
            flux_rise_ = max(flux_rise_, 2 * scale * tap.gain * most_voltage);
        } else if (static_cast<int>(to) == d.vector.size) {
            limit_voltage(from, scale);
        } else {
            series_arresters_.push_back({from, to, square(scale)});
        }
    }
    for (const auto& [slot, gain] : gain_at) terminals_.push_back({.from = slot, .gain = gain});
}

}  // namespace gridwave
