#include "networks/run/watch/oscillation.hpp"

#include <fmt/format.h>

#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

constexpr double least_amplitude = 0.02;
constexpr int looks_in_a_window = 3;
/// It is a finding at once if it has not fallen, and otherwise once it has lasted this long (s).
constexpr double lasting_seconds = 0.25;

/// Ripple is meant, and a unit behind its open breaker harms nothing.
bool is_watched(const IslandMap& islands, int node) {
    return islands.on_a_bus(node) && !islands.rippled(node);
}

}  // namespace

void OscillationWatch::forget() {
    samples_.clear();
    window_ = {};
    first_third_ = 0;
}

void OscillationWatch::look(const Scene& scene) {
    if (reported_ || !scene.in_whole_steps()) return;
    const Topology& topology = scene.topology();
    const Complex* now = scene.stepper.network().voltages();
    const Complex* before = scene.stepper.network().voltages_before();
    const Phasor<double> turn = cis(scene.circuit().omega() * scene.stepper.clock().step());
    const auto jumps = [&](int slot) {
        return norm(to_phasor(now[slot]) - to_phasor(before[slot]) * turn) >
                   square(least_amplitude) &&
               is_watched(scene.islands, topology.node(slot));
    };
    int slot = 0;
    while (slot < topology.size() && !jumps(slot)) ++slot;
    if (slot == topology.size()) return count_look(scene);
    for (slot = 0; slot < topology.size(); ++slot) samples_.push_back({before[slot], now[slot]});
    next_ = scene.step() + 2;
}

void OscillationWatch::look_again(const Scene& scene) {
    next_ = no_look;
    const Topology& topology = scene.topology();
    if (std::ssize(samples_) != topology.size() || !scene.in_whole_steps()) {
        samples_.clear();
        return;
    }
    for (int slot = 0; slot < topology.size(); ++slot) {
        if (!is_watched(scene.islands, topology.node(slot))) continue;
        const auto [a, b] = samples_[slot];
        const Complex c = scene.stepper.network().voltages_before()[slot];
        const Complex d = scene.stepper.network().voltages()[slot];
        const Complex early = a - 2.0 * b + c, late = b - 2.0 * c + d;
        const double third = norm(to_phasor(late - early));
        window_.second += (norm(to_phasor(early)) + norm(to_phasor(late))) / 2;
        window_.third += third;
        if (third <= window_.largest) continue;
        window_.largest = third;
        window_.node = topology.node(slot);
    }
    samples_.clear();
    count_look(scene);
}

void OscillationWatch::count_look(const Scene& scene) {
    if (++window_.looks < looks_in_a_window) return;
    const Window seen = std::exchange(window_, {});
    // Each difference multiplies an oscillation of θ a step by 2·sin(θ/2).
    const double gain = seen.third > 2 * seen.second ? std::sqrt(seen.third / seen.second) : 0;
    const double amplitude = gain > 0 ? std::sqrt(seen.largest) / (gain * gain * gain) : 0;
    if (amplitude < least_amplitude) {
        first_third_ = 0;
        return;
    }
    const double time = scene.stepper.time(), step = scene.stepper.clock().step();
    if (first_third_ == 0) {
        first_third_ = seen.third;
        first_time_ = time;
        return;
    }
    if (seen.third < 0.8 * first_third_ && time - first_time_ < lasting_seconds) return;
    reported_ = true;
    const std::string& name = scene.node_name(seen.node);
    scene.report(
        Finding::numerical_oscillation, name,
        fmt::format(
            "the voltage of {} {} near half the sampling rate, with an amplitude of about {:.2g} "
            "pu; a step of {} cannot resolve that, so run it again at {}",
            name, seen.third > 2 * first_third_ ? "has a growing oscillation" : "keeps oscillating",
            amplitude, step_text(step), step_text(step / 5)));
}

}  // namespace gridwave
