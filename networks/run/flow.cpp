#include "networks/run/flow.hpp"

#include "networks/run/start_limits.hpp"

namespace gridwave {

Flow solve_flow(const Case& source) {
    Assembly assembly(source);
    const Equilibrium point = assembly.settle(0);
    const Circuit& circuit = assembly.circuit();
    Flow flow{.findings = limits_at_start(assembly, point)};
    for (std::size_t bus = 0; bus < source.buses.size(); ++bus) {
        const Complex v = point.voltages[bus];
        flow.buses.push_back({abs(v), arg(v) / degree,
                              v == 0.0 ? 0 : circuit.frequency + point.slips[bus] / two_pi});
    }
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        const UnitAtRest rest = observe_unit(circuit, point, index);
        Flow::OfUnit& result = flow.units.emplace_back(Flow::OfUnit{unit.owner, rest.power});
        for (std::size_t k = 0; k < rest.signals.size(); ++k) {
            result.signals.emplace_back(unit.type->signals[k], rest.signals[k]);
        }
        const Component& solved = assembly.components()[unit.owner];
        for (std::size_t k = 0; k < solved.values.size(); ++k) {
            if (given(solved.values[k]) &&
                solved.values[k] != source.components[unit.owner].values[k]) {
                result.references.emplace_back(solved.type->parameters[k].key, solved.values[k]);
            }
        }
    }
    return flow;
}

}  // namespace gridwave
