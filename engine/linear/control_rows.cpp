#include "engine/linear/control_rows.hpp"

#include "engine/control/readings.hpp"
#include "engine/linear/descriptor.hpp"

namespace gridwave {
namespace {

struct BlockResults {
    std::vector<double> states, rates, signals;
};

BlockResults evaluate_block(const Circuit& circuit, const Variables& variables, int device,
                            const Values& values) {
    const BlockType& type = *Device(circuit, device).block->type;
    BlockResults results{
        {}, std::vector<double>(type.states.size()), std::vector<double>(type.signals.size())};
    for (int k = 0; k < std::ssize(type.states); ++k) {
        results.states.push_back(values(variables.state(device, k)));
    }
    type.evaluate(constants_of(circuit, variables, device, values).data(), results.states.data(),
                  results.rates.data(), results.signals.data());
    return results;
}

std::vector<double> block_rates(const Circuit& circuit, const Variables& variables, int device,
                                const Values& values) {
    const BlockType& type = *Device(circuit, device).block->type;
    BlockResults results = evaluate_block(circuit, variables, device, values);
    if (const int node = variables.wiring().turns_with(device); node != ground) {
        subtract_turning(type, variables.speed(node) - circuit.omega(), results.states.data(),
                         results.rates.data());
    }
    for (std::size_t k = 0; k < type.states.size(); ++k) {
        if (type.states[k].role == StateRole::kept) results.rates[k] = 0;
    }
    return std::move(results.rates);
}

/// What a sensor would show without its lag. For a frequency, it is the angle that the voltage has
/// gained on the equilibrium's.
double unlagged(const Circuit& circuit, const Variables& variables, int index,
                const Values& values) {
    const Sensor& sensor = circuit.sensors[index];
    const int place = variables.voltage(sensor.site.node);
    const Complex voltage = vector_at(values, place);
    if (sensor.is_frequency()) return arg(voltage * conj(vector_at(variables.at_rest(), place)));
    const Complex current = variables.current(circuit, variables.probe(index), values);
    return read_steady(sensor, voltage, sensor.site.scale * current, 0);
}

double lag_rate(const Circuit& circuit, const Variables& variables, int index,
                const Values& values) {
    return (unlagged(circuit, variables, index, values) - values(variables.lag(index))) /
           circuit.sensors[index].lag;
}

double sensor_value(const Circuit& circuit, const Variables& variables, int index,
                    const Values& values) {
    const Sensor& sensor = circuit.sensors[index];
    if (variables.voltage(sensor.site.node) < 0)
        return read_steady(sensor, 0, 0, circuit.frequency);
    if (variables.lag(index) < 0) return unlagged(circuit, variables, index, values);
    if (!sensor.is_frequency()) return values(variables.lag(index));
    return (variables.speed(sensor.site.node) + lag_rate(circuit, variables, index, values)) /
           two_pi;
}

}  // namespace

std::vector<double> constants_of(const Circuit& circuit, const Variables& variables, int device,
                                 const Values& values) {
    std::vector<std::pair<int, double>> inputs;
    for (const int input : variables.wiring().inputs_of(device)) {
        inputs.emplace_back(variables.wiring().inputs()[input].constant,
                            values(variables.input(input)));
    }
    return Device(circuit, device).constants_with(inputs);
}

double outlet_value(const Circuit& circuit, const Variables& variables, const Outlet& outlet,
                    const Values& values) {
    const auto& [kind, device, index] = outlet;
    if (kind == Outlet::clock) return 0;
    if (kind == Outlet::sensor) return sensor_value(circuit, variables, index, values);
    if (kind == Outlet::state) return values(variables.state(device, index));
    if (kind == Outlet::constant) return constants_of(circuit, variables, device, values)[index];
    if (device < std::ssize(circuit.units)) {
        return evaluate_unit(circuit, variables, device, values).signals[index];
    }
    return evaluate_block(circuit, variables, device, values).signals[index];
}

std::vector<Rows> control_rows(const Circuit& circuit, const Variables& variables) {
    std::vector<Rows> rows;
    for (int device = device_of_block(circuit, 0); device < circuit.device_count(); ++device) {
        rows.push_back({variables.state(device, 0), [&, device](const Values& values) {
                            return block_rates(circuit, variables, device, values);
                        }});
    }
    for (int index = 0; index < std::ssize(variables.wiring().inputs()); ++index) {
        rows.push_back({variables.input(index), [&, index](const Values& values) {
                            const SteadyWiring::Input& input = variables.wiring().inputs()[index];
                            double sum = -values(variables.input(index));
                            if (input.setter == nullptr) {
                                sum += Device(circuit, input.device).constants()[input.constant];
                            }
                            for (const Wire* wire : input.wires) {
                                sum += wire->scale *
                                       outlet_value(circuit, variables, wire->from, values);
                            }
                            return std::vector{sum};
                        }});
    }
    for (int index = 0; index < std::ssize(circuit.sensors); ++index) {
        if (variables.lag(index) < 0) continue;
        rows.push_back({variables.lag(index), [&, index](const Values& values) {
                            return std::vector{lag_rate(circuit, variables, index, values)};
                        }});
    }
    return rows;
}

}  // namespace gridwave
