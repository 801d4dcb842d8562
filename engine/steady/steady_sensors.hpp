#pragma once

#include <span>

#include "engine/network/topology.hpp"
#include "engine/steady/equilibrium.hpp"

namespace gridwave {

/// A circuit's sensors as functions of the phasors at a few nodes each.
class SteadySensors {
public:
    /// For the equations as discretised at `step`.
    SteadySensors(const Circuit& circuit, const Topology& topology, double step)
        : SteadySensors(circuit, topology, step, circuit.sensors) {}
    /// For other sensors than the circuit's own.
    SteadySensors(const Circuit& circuit, const Topology& topology, double step,
                  std::vector<Sensor> sensors);

    /// Those that a sensor depends on. The first is its own, and some may be `ground`.
    [[nodiscard]] const std::vector<int>& nodes(int sensor) const { return nodes_[sensor]; }
    /// `voltages` holds the real and the imaginary part at each of those nodes.
    [[nodiscard]] double read(int sensor, std::span<const double> voltages, double slip) const;

private:
    /// A share of the current in a path, or in a demand if `path` is absent.
    struct Term {
        Complex share;
        Path path;
        Complex demand;
    };

    const Circuit& circuit_;
    double step_;
    std::vector<Sensor> sensors_;
    std::vector<std::vector<int>> nodes_;  ///< after its own, two for each term
    std::vector<std::vector<Term>> terms_;
};

/// What a wire takes from `outlet` at `point`, where the devices have these `signals`.
double value_at(const Outlet& outlet, const Circuit& circuit, const Equilibrium& point,
                const SteadySensors& sensors, std::span<const std::vector<double>> signals);

}  // namespace gridwave
