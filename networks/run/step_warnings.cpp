#include "networks/run/step_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/linear/resonance.hpp"
#include "engine/linear/unit_stepping.hpp"
#include "networks/run/assembly.hpp"

namespace gridwave {
namespace {

// Each kind has a bound past which it warns, and a stricter one that the suggested step meets.
constexpr double warned_mode_error = 0.3, wanted_mode_error = 0.03;
constexpr double warned_ringing_steps = 8, wanted_ringing_steps = 30;
constexpr double warned_carrier_steps = 4, wanted_carrier_steps = 10;
/// Backward Euler leaves nothing of a ringing that has this many periods in a step.
constexpr double wiped_periods = 2;

/// The longest of a half, a fifth, a tenth and so on of `step` that suffices. Since it divides the
/// step, `record.every` remains a multiple of it.
template <class Suffices>
double shortened_step(double step, const Suffices& suffices) {
    for (int decade = 0; decade < 6; ++decade, step /= 10) {
        for (const double divisor : {2, 5, 10}) {
            if (suffices(step / divisor)) return step / divisor;
        }
    }
    return step;
}

double step_for(double frequency, double steps_a_period, double step) {
    return shortened_step(step, [&](double h) { return h * frequency * steps_a_period < 1.001; });
}

std::string step_text(double step) {
    return step < 1e-3 ? fmt::format("{:g} us", step * 1e6) : fmt::format("{:g} ms", step * 1e3);
}

std::string too_coarse(const Owner& owner, double step, const std::string& what, double better) {
    return owner.where.prefix(fmt::format("{}: a step of {} is too coarse for {}; use {} or less",
                                          owner.name, step_text(step), what, step_text(better)));
}

std::string and_others(std::size_t count) {
    if (count < 2) return "";
    return fmt::format(", and for {} more unit{}", count - 1, count > 2 ? "s" : "");
}

/// Looks at units with the values that they have at some time of the run.
class ControllerReview {
public:
    explicit ControllerReview(double step) : step_(step) {}

    void look_at(const Circuit& circuit, const Unit& unit, double time) {
        if (unit.branch < 0 || circuit.branches[unit.branch].paths[alpha_beta].l == 0) return;
        const auto [place, added] = suffices_.try_emplace(UnitStepping(circuit, unit), step_);
        auto& [model, enough] = *place;
        const UnitStepping::Error error = added ? model.error_at(step_) : UnitStepping::Error{};
        if (error.share > warned_mode_error) {
            enough = shortened_step(step_, [&model = model](double h) {
                return model.error_at(h).share < wanted_mode_error;
            });
            if (!worst_ ||
                std::pair(enough, -error.share) < std::pair(worst_->enough, -worst_->error.share)) {
                worst_ = {circuit.owners[unit.owner], time, enough, error};
            }
        }
        if (enough < step_) warned_.insert(unit.owner);
    }

    void report(std::vector<std::string>& warnings) const {
        if (!worst_) return;
        const auto& [owner, time, enough, error] = *worst_;
        const std::string what = fmt::format(
            "its controls{}, which have a mode at {:.0f} rad/s{}{}",
            time > 0 ? fmt::format(" from {:g} s on", time) : "", error.rate,
            error.share == 1 ? " and may turn unstable" : "", and_others(warned_.size()));
        warnings.push_back(too_coarse(owner, step_, what, enough));
    }

private:
    struct Finding {
        Owner owner;
        double time = 0;
        double enough = 0;
        UnitStepping::Error error;
    };

    double step_;
    std::map<UnitStepping, double> suffices_;  ///< a step for each distinct unit
    std::set<int> warned_;
    std::optional<Finding> worst_;
};

/// Leaves the assembly with all that is ever closed, and with its last values.
void review_controllers(const Case& source, Assembly& assembly,
                        std::vector<std::string>& warnings) {
    ControllerReview review(source.settings.step);
    Circuit& circuit = assembly.circuit();
    for (const Unit& unit : circuit.units) review.look_at(circuit, unit, 0);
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
        for (const int unit : effect.units) review.look_at(circuit, circuit.units[unit], event->at);
    }
    review.report(warnings);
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
