#include "networks/run/step_warnings.hpp"

#include <fmt/format.h>

#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

/// It warns below the first, and suggests a step that meets the second.
constexpr double warned_carrier_steps = 4, wanted_carrier_steps = 10;

double step_for(double frequency, double steps_a_period, double step) {
    return shortened_step(step, [&](double h) { return h * frequency * steps_a_period < 1.001; });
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

std::vector<std::string> step_warnings(const Case& source, ControllerReview& controllers) {
    std::vector<std::string> warnings;
    Assembly assembly(source);
    if (auto warning = controllers.warning(source, assembly)) warnings.push_back(*warning);
    review_carriers(assembly.circuit(), source.settings.step, warnings);
    return warnings;
}

std::vector<std::string> step_warnings(const Case& source) {
    ControllerReview controllers;
    return step_warnings(source, controllers);
}

}  // namespace gridwave
