#include "networks/run/watch/overcurrent.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

/// A limiter that works stays within this, with its overshoot and the filter capacitor's current.
constexpr double tolerated_share = 1.15;
/// These miss a sinusoid's peak by 2 % at most.
constexpr double looks_in_a_cycle = 16;

double limit_of(const Unit& unit) { return unit.constants[unit.current_limit]; }

}  // namespace

OvercurrentWatch::OvercurrentWatch(const Assembly& assembly) {
    for (int index = 0; index < std::ssize(assembly.circuit().units); ++index) {
        const Unit& unit = assembly.circuit().units[index];
        if (unit.current_limit < 0) continue;
        units_.push_back({index, locate_signal(assembly, {false, unit.owner, "ia"}).site});
    }
}

void OvercurrentWatch::connect(const Scene& scene) {
    const auto& present = scene.stepper.network().discretisation().configuration;
    if (configuration_ == present) return;
    configuration_ = present;
    for (Limited& limited : units_) limited.probe = probe_at(limited.site, present->probes);
}

void OvercurrentWatch::plan_look(const Scene& scene) {
    next_ = scene.step() + std::max(1LL, std::llround(scene.steps_in_a_cycle() / looks_in_a_cycle));
}

void OvercurrentWatch::look(const Scene& scene) {
    if (units_.empty()) return;
    connect(scene);
    const bool following = next_ != no_look;
    for (Limited& limited : units_) {
        if (limited.reported) continue;
        const ThreePhase current = scene.stepper.network().current(limited.probe);
        const double bound = tolerated_share * limit_of(scene.circuit().units[limited.unit]);
        for (int phase = 0; phase < 3; ++phase) {
            const double now = square(limited.site.scale * current.phase(phase));
            const double squared = now + std::exchange(limited.squares[phase], now);
            if (following || !(squared > square(bound))) continue;
            limited.suspect = true;
            last_ = scene.step() + std::llround(scene.steps_in_a_cycle());
            plan_look(scene);
        }
    }
}

void OvercurrentWatch::look_again(const Scene& scene) {
    connect(scene);
    const bool is_last = scene.step() >= last_;
    for (Limited& limited : units_) {
        if (!limited.suspect) continue;
        const ThreePhase current = scene.stepper.network().current(limited.probe);
        for (int phase = 0; phase < 3; ++phase) {
            limited.peak = max(limited.peak, std::abs(limited.site.scale * current.phase(phase)));
        }
        if (!is_last) continue;
        limited.suspect = false;
        const Unit& unit = scene.circuit().units[limited.unit];
        const double peak = std::exchange(limited.peak, 0);
        if (!(peak > tolerated_share * limit_of(unit))) continue;
        limited.reported = true;
        const std::string& name = scene.name(unit.owner);
        const bool through_neutral =
            std::abs(limited.site.scale * current.zero) > 1e-3 * limit_of(unit);
        scene.report(
            Finding::overcurrent, name,
            fmt::format(
                "{} carries {:.3g} pu in a phase, though its '{}' is {:g}: {}", name, peak,
                scene.assembly.components()[unit.owner].type->parameters[unit.current_limit].key,
                limit_of(unit),
                through_neutral ? "no limiter acts on the current through its 'neutral'"
                                : "its limiter cannot contain this current"));
    }
    next_ = no_look;
    if (!is_last) plan_look(scene);
}

}  // namespace gridwave
