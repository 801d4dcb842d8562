#include "engine/stepping/opening_poles.hpp"

#include "engine/stepping/clock.hpp"

namespace gridwave {
namespace {

/// Less than this (pu) is round-off.
constexpr double no_current = 1e-9;

CurrentProbe probe_through(int switch_index, const Network& network) {
    return network.discretisation().configuration->probes.through(switch_index);
}

}  // namespace

void OpeningPoles::add(int switch_index, PhaseSet phases, double deadline, const Network& network) {
    remove(switch_index, phases);
    connect(network);
    const CurrentProbe probe = probe_through(switch_index, network);
    for (int phase = 0; phase < 3; ++phase) {
        if ((phases >> phase & 1U) == 0) continue;
        poles_.push_back(
            {switch_index, phase, deadline, probe, network.current(probe).phase(phase)});
    }
}

void OpeningPoles::remove(int switch_index, PhaseSet phases) {
    std::erase_if(poles_, [&](const Pole& pole) {
        return pole.switch_index == switch_index && (phases >> pole.phase & 1U) != 0;
    });
}

void OpeningPoles::connect(const Network& network) {
    if (configuration_ == network.discretisation().configuration) return;
    configuration_ = network.discretisation().configuration;
    for (Pole& pole : poles_) pole.probe = probe_through(pole.switch_index, network);
}

std::optional<double> OpeningPoles::find_zero(const Network& network) {
    connect(network);
    double first = 2;
    for (Pole& pole : poles_) {
        const double now = network.current(pole.probe).phase(pole.phase);
        pole.zero_at = now * pole.current < 0 ? pole.current / (pole.current - now) : 2;
        first = std::min(first, pole.zero_at);
    }
    if (first > 1) return std::nullopt;
    for (Pole& pole : poles_) pole.marked = pole.zero_at < first + same_instant;
    return first;
}

bool OpeningPoles::settle(const Network& network, Circuit& circuit, double time) {
    connect(network);
    for (Pole& pole : poles_) {
        pole.current = pole.marked ? 0 : network.current(pole.probe).phase(pole.phase);
        if (time > pole.deadline && !pole.marked) {
            reports_.push_back({time, pole.switch_index, pole.phase, false});
            pole.deadline = std::numeric_limits<double>::infinity();
        }
    }
    return open_idle(circuit, time);
}

bool OpeningPoles::open_idle(Circuit& circuit, double time) {
    const auto idle = [](const Pole& pole) { return std::abs(pole.current) < no_current; };
    for (const Pole& pole : poles_) {
        if (!idle(pole)) continue;
        circuit.switches[pole.switch_index].closed &= ~(1U << pole.phase);
        reports_.push_back({time, pole.switch_index, pole.phase});
    }
    return std::erase_if(poles_, idle) > 0;
}

}  // namespace gridwave
