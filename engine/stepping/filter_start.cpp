#include "engine/stepping/filter_start.hpp"

namespace gridwave {
namespace {

Surroundings surroundings_of(const Unit& unit, const Network& network, double phase) {
    const Complex to_base_frame = to_complex(cis(-phase));
    const auto current = [&](int branch) {
        return branch < 0 ? 0 : network.current(branch).vector * to_base_frame / unit.rating;
    };
    const int slot = network.discretisation().configuration->topology.slot(unit.sensed);
    return {network.voltages()[slot] * to_base_frame, current(unit.branch),
            current(unit.branch) - current(unit.capacitor)};
}

}  // namespace

std::vector<double> states_with_new_filters(const Circuit& circuit, int device,
                                            const Integrator& run, const Instant& now) {
    const Device model(circuit, device);
    const DeviceBank& bank = run.devices();
    std::vector<double> x, old_constants;
    for (int k = 0; k < model.state_count(); ++k) {
        x.push_back(bank.states()[bank.state_index(device, k)]);
    }
    if (model.block != nullptr && model.block->type->opaque()) return x;
    for (int k = 0; k < std::ssize(model.constants()); ++k) {
        old_constants.push_back(bank.constants()[bank.constant_index(device, k)]);
    }
    std::vector<std::pair<int, double>> inputs;
    for (const Wire& wire : model.wires()) {
        inputs.emplace_back(wire.constant, old_constants[wire.constant]);
    }
    const std::vector<double> new_constants = model.constants_with(inputs);
    const Surroundings around =
        model.unit != nullptr ? surroundings_of(*model.unit, run.network(), run.clock().phase(now))
                              : Surroundings{};

    std::vector<double> trial, rates(x.size()), signals(model.signal_count());
    const auto rate = [&](const std::vector<double>& constants, std::size_t k, double value) {
        trial = x;
        trial[k] = value;
        if (model.unit != nullptr) {
            model.unit->type->evaluate(constants.data(), trial.data(), around, rates.data(),
                                       signals.data());
        } else {
            model.block->type->evaluate(constants.data(), trial.data(), rates.data(),
                                        signals.data());
        }
        return rates[k];
    };
    // Bisection, since a filter may have limits.
    constexpr double far = 1e6;
    constexpr int halvings = 80;
    for (std::size_t k = 0; k < x.size(); ++k) {
        double low = -far, high = far;
        if (rate(old_constants, k, low) != 0 || rate(old_constants, k, high) != 0) continue;
        if (!(rate(new_constants, k, low) > 0 && rate(new_constants, k, high) < 0)) continue;
        for (int round = 0; round < halvings; ++round) {
            const double middle = (low + high) / 2;
            (rate(new_constants, k, middle) > 0 ? low : high) = middle;
        }
        x[k] = high;
    }
    return x;
}

}  // namespace gridwave
