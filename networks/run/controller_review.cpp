#include "networks/run/controller_review.hpp"

#include <set>

#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

/// It warns past the first, and suggests a step that meets the second.
constexpr double warned_mode_error = 0.3, wanted_mode_error = 0.03;
/// A sweep of a gain has a new unit in every scenario.
constexpr std::size_t most_remembered = 4096;

/// Calls visit(unit, time) for each unit at the start, and again after each event that changes it.
template <class Visit>
void each_unit_in_turn(const Case& source, Assembly& assembly, const Visit& visit) {
    Circuit& circuit = assembly.circuit();
    for (const Unit& unit : circuit.units) visit(unit, 0.0);
    std::set<int> changed;
    for (auto event = source.events.begin();
         event != source.events.end() && event->at < source.settings.stop; ++event) {
        if (const auto* change = std::get_if<Change>(&event->action)) {
            assembly.set(change->component, change->parameter, change->value);
            changed.insert(change->component);
        } else if (const auto* move = std::get_if<Switching>(&event->action); move && move->close) {
            const Footprint& footprint = assembly.footprint(move->component);
            for (int k = 0; k < footprint.switch_count; ++k) {
                circuit.switches[footprint.first_switch + k].closed = all_phases;
            }
            assembly.set(move->component, source.components[move->component].type->find("closed"),
                         1);
            changed.insert(move->component);
        }
        if (event + 1 != source.events.end() && event[1].at == event->at) continue;
        Assembly::Effect effect;
        for (const int component : std::exchange(changed, {})) assembly.rewire(component, effect);
        for (const int device : effect.devices) {
            if (device < std::ssize(circuit.units)) visit(circuit.units[device], event->at);
        }
    }
}

}  // namespace

ControllerReview::Verdict ControllerReview::judge(const Circuit& circuit, const Unit& unit,
                                                  double step) {
    if (unit.branch < 0 || circuit.branches[unit.branch].paths[alpha_beta].l == 0) return {step};
    if (known_.size() > most_remembered) known_.clear();
    const auto [place, added] = known_.try_emplace({step, UnitStepping(circuit, unit)});
    if (!added) return place->second;
    const UnitStepping& model = place->first.second;
    const auto suffices = [&](double h) { return model.error_at(h).share < wanted_mode_error; };
    const UnitStepping::Error error = model.error_at(step);
    return place->second = {error.share > warned_mode_error ? shortened_step(step, suffices) : step,
                            error};
}

std::optional<std::string> ControllerReview::warning(const Case& source, Assembly& assembly) {
    const double step = source.settings.step;
    std::set<int> warned;
    Verdict worst{step};
    int owner = 0;
    double since = 0;
    each_unit_in_turn(source, assembly, [&](const Unit& unit, double time) {
        const Verdict found = judge(assembly.circuit(), unit, step);
        if (found.enough == step) return;
        warned.insert(unit.owner);
        if (std::pair(found.enough, -found.error.share) <
            std::pair(worst.enough, -worst.error.share)) {
            worst = found;
            owner = unit.owner;
            since = time;
        }
    });
    if (warned.empty()) return {};
    const std::string what = fmt::format(
        "its controls{}, which have a mode at {:.0f} rad/s {}{}",
        since > 0 ? fmt::format(" from {:g} s on", since) : "", worst.error.rate,
        worst.error.share == 1
            ? "and may turn unstable"
            : fmt::format("whose response is off by about {:.0f} %", 100 * worst.error.share),
        and_others(warned.size()));
    return too_coarse(assembly.circuit().owners[owner], step, what, worst.enough);
}

}  // namespace gridwave
