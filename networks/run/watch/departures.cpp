#include "networks/run/watch/departures.hpp"

#include <fmt/format.h>

namespace gridwave {

DepartureWatch::DepartureWatch(const Circuit& circuit) {
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        if (circuit.units[index].type->departure != nullptr) loads_.push_back({index});
    }
}

void DepartureWatch::look(const Scene& scene, double interval) {
    // Longer than a fault, in which a load is meant to be an impedance.
    constexpr double lasting = 0.5;
    const DeviceBank& bank = scene.stepper.devices();
    std::string first;
    int count = 0;
    for (auto& [index, outside_for] : loads_) {
        const Unit& unit = scene.circuit().units[index];
        states_.resize(unit.type->states.size());
        for (int k = 0; k < std::ssize(states_); ++k)
            states_[k] = bank.states()[bank.state_index(index, k)];
        const std::string text = unit.type->departure(unit.constants.data(), states_.data());
        outside_for = text.empty() ? 0 : outside_for + interval;
        if (outside_for < lasting + interval / 2 || count++ > 0) continue;
        first = fmt::format("{} has been outside its range for {:g} s: {}", scene.name(unit.owner),
                            lasting, text);
    }
    if (count == 0) return;
    if (count > 1) first += fmt::format(", like {} more load{}", count - 1, count > 2 ? "s" : "");
    scene.findings.advise(scene.stepper.time(), std::move(first));
    loads_.clear();
}

}  // namespace gridwave
