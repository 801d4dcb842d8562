#include "networks/run/start_limits.hpp"

#include <fmt/format.h>

namespace gridwave {

std::vector<Finding> limits_at_start(const Assembly& assembly, const Equilibrium& point) {
    const Circuit& circuit = assembly.circuit();
    std::vector<Finding> findings;
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const int owner = circuit.units[index].owner;
        if (const auto departure = circuit.units[index].type->departure) {
            const std::string text =
                departure(circuit.units[index].constants.data(), point.units[index].states.data());
            const std::string& name = circuit.owners[owner].name;
            if (!text.empty()) {
                findings.push_back({Finding::starts_in_limit, name, 0,
                                    fmt::format("{} starts outside its range: {}", name, text)});
            }
        }
        const int limit = binding_limit(circuit, point, index);
        if (limit < 0 || circuit.switches[assembly.footprint(owner).first_switch].closed == 0) {
            continue;
        }
        const Component& unit = assembly.components()[owner];
        const Complex power = observe_unit(circuit, point, index).power;
        findings.push_back(
            {Finding::starts_in_limit, unit.name, 0,
             fmt::format("{} starts at its limit '{}', so it cannot meet its references: it "
                         "delivers P = {:.3f} and Q = {:.3f} pu",
                         unit.name, unit.type->parameters[limit].key, power.real(), power.imag())});
    }
    return findings;
}

}  // namespace gridwave
