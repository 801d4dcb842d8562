#include "engine/steady/steady_sensors.hpp"

#include "engine/control/readings.hpp"
#include "engine/network/probe.hpp"
#include "engine/steady/equilibrium.hpp"

namespace gridwave {

SteadySensors::SteadySensors(const Circuit& circuit, const Topology& topology, double step,
                             std::vector<Sensor> sensors)
    : circuit_(circuit), step_(step), sensors_(std::move(sensors)) {
    if (sensors_.empty()) return;
    // A demand draws through its breaker as the branch would that later takes its place.
    Circuit probed = circuit;
    for (const Demand& demand : circuit.demands) {
        probed.branches.push_back({{Path{demand.node}}, demand.owner});
    }
    const SwitchProbes probes(probed, Ports(circuit, topology));
    for (const Sensor& sensor : sensors_) {
        std::vector<int>& nodes = nodes_.emplace_back(1, sensor.site.node);
        std::vector<Term>& terms = terms_.emplace_back();
        for (const CurrentProbe::BranchTerm& term : probe_at(sensor.site, probes).branches) {
            const Path& path = probed.branches[term.branch].paths[alpha_beta];
            if (!path.present()) continue;
            const Complex share = sensor.site.scale * term.factor(path);
            const auto demand = term.branch - std::ssize(circuit.branches);
            terms.push_back(demand < 0 ? Term{share, path}
                                       : Term{share, {}, circuit.demands[demand].power});
            nodes.insert(nodes.end(), {path.from, path.to});
        }
    }
}

double SteadySensors::read(int sensor, std::span<const double> voltages, double slip) const {
    const auto voltage = [&](std::size_t k) {
        return Complex{voltages[2 * k], voltages[2 * k + 1]};
    };
    const Complex s = laplace_variable(circuit_.omega() + slip, step_);
    Complex current;
    std::size_t next = 1;
    for (const auto& [share, path, demand] : terms_[sensor]) {
        const Complex from = voltage(next++), to = voltage(next++);
        if (path.present()) {
            current += share * path.admittance_at(s) * (path.ratio * from - to);
        } else if (from != 0.0) {
            current += share * conj(demand / from);
        }
    }
    return read_steady(sensors_[sensor], voltage(0), current, circuit_.frequency + slip / two_pi);
}

double value_at(const Outlet& outlet, const Circuit& circuit, const Equilibrium& point,
                const SteadySensors& sensors, std::span<const std::vector<double>> signals) {
    const auto& [kind, device, index] = outlet;
    if (kind == Outlet::signal) return signals[device][index];
    if (kind == Outlet::state) return point.of(device).states[index];
    if (kind == Outlet::constant) return constants_at(circuit, point, device)[index];
    if (kind == Outlet::clock) return 0;
    std::vector<double> voltages;
    for (const int node : sensors.nodes(index)) {
        const Complex v = node == ground ? 0 : point.voltages[node];
        voltages.insert(voltages.end(), {v.real(), v.imag()});
    }
    return sensors.read(index, voltages, point.slips[sensors.nodes(index)[0]]);
}

}  // namespace gridwave
