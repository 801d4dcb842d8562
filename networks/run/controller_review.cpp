#include "networks/run/controller_review.hpp"

#include <map>
#include <set>

#include "engine/linear/unit_stepping.hpp"
#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

/// It warns past the first, and suggests a step that meets the second.
constexpr double warned_mode_error = 0.3, wanted_mode_error = 0.03;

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

}  // namespace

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

}  // namespace gridwave
