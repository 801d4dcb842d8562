#include "networks/run/step_warnings.hpp"

#include <fmt/format.h>

#include "engine/differences.hpp"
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

struct FastState {
    double rate = 0;  ///< at which it decays of itself, in 1/s
    const Block* block = nullptr;
    std::size_t index = 0;
};

/// At its first guess, with 1 for each input that a wire will bring.
void find_fastest_state(const Block& block, FastState& fastest) {
    const BlockType& type = *block.type;
    std::vector<double> constants = block.constants, x(type.states.size());
    std::vector<double> signals(type.signals.size());
    std::ranges::replace_if(
        constants, [](double value) { return !given(value); }, 1.0);
    if (type.start) type.start(constants.data(), x.data(), true);
    Differences differences(Differences::second_order, x.size());
    for (std::size_t k = 0; k < x.size(); ++k) {
        const double rate = -differences.by(x[k], [&](std::span<double> rates) {
            type.evaluate(constants.data(), x.data(), rates.data(), signals.data());
        })[k];
        if (rate > fastest.rate && std::isfinite(rate)) fastest = {rate, &block, k};
    }
}

/// The explicit step is unstable for a state whose time constant is shorter than it.
void review_blocks(const Circuit& circuit, double step, std::vector<std::string>& warnings) {
    FastState fastest;
    for (const Block& block : circuit.blocks) {
        const BlockType& type = *block.type;
        if (type.step && type.approximation.empty()) find_fastest_state(block, fastest);
    }
    if (fastest.rate * step < 1.001) return;
    const std::string what =
        fmt::format("its state '{}', which has a time constant of {:.3g} us and may turn unstable",
                    fastest.block->type->states[fastest.index].name, 1e6 / fastest.rate);
    const double better = shortened_step(step, [&](double h) { return fastest.rate * h < 0.501; });
    warnings.push_back(too_coarse(circuit.owners[fastest.block->owner], step, what, better));
}

}  // namespace

std::vector<std::string> step_warnings(const Case& source, ControllerReview& controllers) {
    std::vector<std::string> warnings;
    Assembly assembly(source);
    if (auto warning = controllers.warning(source, assembly)) warnings.push_back(*warning);
    review_blocks(assembly.circuit(), source.settings.step, warnings);
    review_carriers(assembly.circuit(), source.settings.step, warnings);
    return warnings;
}

std::vector<std::string> step_warnings(const Case& source) {
    ControllerReview controllers;
    return step_warnings(source, controllers);
}

}  // namespace gridwave
