#include "networks/run/watch/closings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace gridwave {
namespace {

/// The widest usual setting of a synchronism-check relay.
constexpr double allowed_angle = 30 * degree;
/// A side with less is taken for dead.
constexpr double least_live_voltage = 0.3;

Complex fundamental_at(const Scene& scene, int node) {
    const std::vector<Unit>& units = scene.circuit().units;
    // The open terminals of a switched bridge show its pulses.
    for (int index = 0; index < std::ssize(units) && !scene.islands.on_a_bus(node); ++index) {
        if (!units[index].bridge || units[index].terminal != node) continue;
        const DeviceBank& bank = scene.stepper.devices();
        const double frame = bank.states()[bank.state_index(index, 0)] +
                             scene.stepper.clock().phase(scene.stepper.now());
        return bank.emf(index) * std::polar(1.0, frame);
    }
    return scene.voltage(node);
}

/// The live nodes that `start` now reaches through dead ones alone, each with the ratio of its
/// voltage to that of `start` if they were in step.
std::map<int, Complex> live_neighbours(const Scene& scene, int start) {
    std::map<int, Complex> reached{{start, 1}};
    for (std::size_t known = 0; std::exchange(known, reached.size()) < reached.size();) {
        const auto spread = [&](int from, int to, Complex ratio) {
            if (from != start && scene.islands.live(from)) return;
            if (const auto at = reached.find(from); at != reached.end()) {
                reached.try_emplace(to, ratio * at->second);
            }
        };
        each_connection(scene.circuit(), [&](int from, int to, Complex ratio) {
            spread(from, to, ratio);
            spread(to, from, 1.0 / ratio);
        });
    }
    std::erase_if(reached, [&](const auto& entry) { return !scene.islands.live(entry.first); });
    return reached;
}

bool states_zero_sequence(const Component& component) {
    const auto stated = [&](std::string_view key) {
        const int index = component.type->find(key);
        return index >= 0 && given(component.values[index]) &&
               component.values[index] != component.type->parameters[index].fallback;
    };
    return std::ranges::any_of(std::array{"r0", "x0", "b0", "group"}, stated);
}

}  // namespace

void look_at_breaker(const Scene& scene, const Switch& breaker) {
    const int near = scene.islands.live(breaker.from) ? breaker.from : breaker.to;
    if (!scene.islands.live(near) || scene.islands.of(breaker.from) == scene.islands.of(breaker.to))
        return;
    const Complex here = fundamental_at(scene, near);
    for (const auto& [node, ratio] : live_neighbours(scene, near)) {
        if (scene.islands.of(node) == scene.islands.of(near)) continue;
        const Complex there = fundamental_at(scene, node) / ratio;
        const double angle = std::abs(arg(there * conj(here)));
        if (std::min(abs(here), abs(there)) < least_live_voltage || angle < allowed_angle) continue;
        const std::string& name = scene.name(breaker.owner);
        scene.report(Finding::closed_out_of_step, name,
                     fmt::format("{} closes out of step: its two sides are {:.0f}° apart, with "
                                 "{:.2f} pu between them",
                                 name, angle / degree, abs(there - here)));
    }
}

void look_at_fault(const Scene& scene, const Switch& fault) {
    if (!fault.r_ground || fault.closed == all_phases || !scene.islands.live(fault.from)) return;
    const std::vector<Component>& components = scene.assembly.components();
    bool has_a_network = false;
    for (const Branch& branch : scene.circuit().branches) {
        const int node = branch.paths[alpha_beta].from;
        if (node == ground || scene.islands.of(node) != scene.islands.of(fault.from)) continue;
        const Component& component = components[branch.owner];
        if (states_zero_sequence(component)) return;
        has_a_network = has_a_network || (scene.assembly.footprint(branch.owner).unit < 0 &&
                                          component.type->find("x0") >= 0);
    }
    if (!has_a_network) return;
    const std::string& bus = scene.node_name(fault.from);
    scene.report(
        Finding::no_zero_sequence_data, bus,
        fmt::format("the ground fault at {} is on a network with no zero-sequence data, so "
                    "its current and the healthy phases' voltages are guesses; give lines "
                    "'r0' and 'x0', and transformers their 'group'",
                    bus));
}

}  // namespace gridwave
