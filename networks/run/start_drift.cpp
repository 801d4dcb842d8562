#include "networks/run/start_drift.hpp"

#include <fmt/format.h>

#include "engine/control/steady_wiring.hpp"
#include "engine/steady/steady_sensors.hpp"

namespace gridwave {
namespace {

/// Passes the values of an equilibrium along the wires, which gives the rates of the blocks.
class RatesAt {
public:
    RatesAt(const Circuit& circuit, const SteadyWiring& wiring, Equilibrium point)
        : circuit_(circuit),
          wiring_(wiring),
          point_(std::move(point)),
          sensors_(circuit, Topology(circuit), 0),
          signals_(circuit.device_count()),
          rates_(circuit.device_count()) {
        constexpr int longest_chain = 20;
        for (int round = 0; round < longest_chain && !complete_; ++round) {
            for (int device = 0; device < circuit.device_count(); ++device) evaluate(device);
            complete_ = !carry_inputs();
        }
    }

    /// Whether the values have reached the end of every chain of wires.
    [[nodiscard]] bool complete() const { return complete_; }
    [[nodiscard]] const std::vector<double>& of(int device) const { return rates_[device]; }

private:
    void evaluate(int device) {
        const Device source(circuit_, device);
        if (source.unit != nullptr) {
            if (wiring_.links_from(device).empty()) return;
            signals_[device] = observe_unit(circuit_, point_, device).signals;
        } else if (wiring_.settles(device)) {
            signals_[device].resize(source.signal_count());
            rates_[device].resize(source.state_count());
            source.block->type->evaluate(constants_at(circuit_, point_, device).data(),
                                         point_.of(device).states.data(), rates_[device].data(),
                                         signals_[device].data());
        }
    }

    /// Returns whether any input has changed.
    bool carry_inputs() {
        bool changed = false;
        for (const SteadyWiring::Input& input : wiring_.inputs()) {
            const double own = Device(circuit_, input.device).constants()[input.constant];
            double sum = input.setter != nullptr ? 0 : own;
            for (const Wire* wire : input.wires) {
                sum += wire->scale * value_at(wire->from, circuit_, point_, sensors_, signals_);
            }
            for (auto& [constant, value] : point_.of(input.device).inputs) {
                if (constant == input.constant && std::exchange(value, sum) != sum) changed = true;
            }
        }
        return changed;
    }

    const Circuit& circuit_;
    const SteadyWiring& wiring_;
    Equilibrium point_;
    SteadySensors sensors_;
    std::vector<std::vector<double>> signals_, rates_;  ///< by device
    bool complete_ = false;
};

}  // namespace

std::vector<std::string> drifts_at_start(const Circuit& circuit, const Equilibrium& point) {
    constexpr double least_slip = 1e-3, least_drift = 1e-5;
    if (circuit.blocks.empty()) return {};
    const SteadyWiring wiring(circuit);
    double slip = 0;
    for (int device = device_of_block(circuit, 0); device < circuit.device_count(); ++device) {
        const int node = wiring.turns_with(device);
        if (node != ground) slip = std::max(slip, std::abs(point.slips[node]));
    }
    if (slip < least_slip) return {};
    const RatesAt now(circuit, wiring, point);
    const RatesAt later(circuit, wiring, carried_to(circuit, point, 1 / slip));
    if (!now.complete() || !later.complete()) return {};
    std::vector<std::string> warnings;
    for (int device = device_of_block(circuit, 0); device < circuit.device_count(); ++device) {
        const Device source(circuit, device);
        for (std::size_t k = 0; k < now.of(device).size(); ++k) {
            const BlockState& state = source.block->type->states[k];
            const double drift = std::abs(later.of(device)[k] - now.of(device)[k]);
            if (state.role != StateRole::settles || drift < least_drift) continue;
            warnings.push_back(fmt::format(
                "the start is not flat: {}.{} follows a value that turns, since its island is off "
                "the base frequency; list it under 'rotating', or apply park before it",
                source.owner().name, state.name));
            break;
        }
    }
    return warnings;
}

}  // namespace gridwave
