#include "networks/run/step_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/linear/resonance.hpp"
#include "networks/run/controller_review.hpp"
#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

// Each kind has a bound past which it warns, and a stricter one that the suggested step meets.
constexpr double warned_ringing_steps = 8, wanted_ringing_steps = 30;
constexpr double warned_carrier_steps = 4, wanted_carrier_steps = 10;
/// Backward Euler leaves nothing of a ringing that has this many periods in a step.
constexpr double wiped_periods = 2;

double step_for(double frequency, double steps_a_period, double step) {
    return shortened_step(step, [&](double h) { return h * frequency * steps_a_period < 1.001; });
}

/// Any large grid has short lines that could ring faster than any usual step, so lines' charging
/// counts only at the buses that are switched or faulted, and only if the damping after such an
/// event does not wipe out its ringing. All other capacitors count.
std::vector<double> resonance_ceilings(const Case& source, const Assembly& assembly) {
    const Circuit& circuit = assembly.circuit();
    std::vector<bool> struck(source.buses.size(), source.settings.start == Start::zero);
    for (const Event& event : source.events) {
        if (event.at >= source.settings.stop) break;
        if (const auto* fault = std::get_if<Fault>(&event.action)) struck[fault->bus] = true;
        if (const auto* switching = std::get_if<Switching>(&event.action)) {
            const Footprint& footprint = assembly.footprint(switching->component);
            for (int k = 0; k < footprint.switch_count; ++k) {
                const Switch& s = circuit.switches[footprint.first_switch + k];
                struck[s.from] = true;
                if (s.to < std::ssize(struck)) struck[s.to] = true;
            }
        }
    }
    std::vector<double> ceilings;
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        const Footprint& footprint = assembly.footprint(branch.owner);
        double ceiling = path.c > 0 ? unbounded : 0;
        if (path.c > 0 && footprint.switch_count == 2 && path.to == ground) {
            const Switch* end = &circuit.switches[footprint.first_switch];
            const int bus = end[end->to == path.from ? 0 : 1].from;
            ceiling = struck[bus] ? wiped_periods / source.settings.step : 0;
        }
        ceilings.push_back(ceiling);
    }
    return ceilings;
}

/// A run that starts steady and stays so excites no resonance.
bool is_ever_disturbed(const Case& source, const Circuit& circuit) {
    return source.settings.start == Start::zero ||
           (!source.events.empty() && source.events.front().at < source.settings.stop) ||
           std::ranges::any_of(circuit.units, [](const Unit& unit) { return !!unit.bridge; });
}

void review_carriers(const Circuit& circuit, double step, std::vector<std::string>& warnings) {
    const Unit* fastest = nullptr;
    std::size_t count = 0;
    for (const Unit& unit : circuit.units) {
        if (!unit.bridge || unit.bridge->carrier * step * warned_carrier_steps < 1.001) continue;
        ++count;
        if (!fastest || unit.bridge->carrier > fastest->bridge->carrier) fastest = &unit;
    }
    if (!fastest) return;
    const double carrier = fastest->bridge->carrier;
    const std::string what =
        fmt::format("the ripple of its {:g} kHz carrier{}", carrier / 1e3, and_others(count));
    warnings.push_back(too_coarse(circuit.owners[fastest->owner], step, what,
                                  step_for(carrier, wanted_carrier_steps, step)));
}

}  // namespace

std::vector<std::string> step_warnings(const Case& source) {
    const double step = source.settings.step;
    std::vector<std::string> warnings;
    Assembly assembly(source);
    const Circuit& circuit = assembly.circuit();
    std::optional<Resonance> resonance;
    const auto look_for_resonance = [&] {
        const double least = resonance ? resonance->frequency : 1 / (warned_ringing_steps * step);
        if (auto found = highest_resonance(circuit, resonance_ceilings(source, assembly), least)) {
            resonance = found;
        }
    };
    const bool disturbed = is_ever_disturbed(source, circuit);
    if (disturbed) look_for_resonance();
    review_controllers(source, assembly, warnings);
    try {
        if (disturbed) look_for_resonance();
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
        // It joins ideal sources that the run closes only in turn, so the start must do.
    }
    if (resonance) {
        warnings.push_back(
            too_coarse(circuit.owners[resonance->owner], step,
                       fmt::format("its resonance near {:.3g} kHz", resonance->frequency / 1e3),
                       step_for(resonance->frequency, wanted_ringing_steps, step)));
    }
    review_carriers(circuit, step, warnings);
    return warnings;
}

}  // namespace gridwave
