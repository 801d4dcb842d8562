#include "networks/analysis/admittance.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/network/topology.hpp"
#include "networks/case/names.hpp"

namespace gridwave {
namespace {

int bus_of(const Component& component) {
    const int row = component.type->find("bus");
    if (row < 0 || component.type->block) {
        throw InputError(fmt::format("'{}' is {}; name a bus, or a component at one bus",
                                     component.name,
                                     component.type->block ? "a controller" : "between two buses"));
    }
    return static_cast<int>(component.values[row]);
}

/// The ideal source that holds a bus, which is added if there is none.
int holding_source(OperatingPoint& operating, int bus) {
    const Circuit& circuit = operating.assembly.circuit();
    const Topology topology(circuit);
    if (const int unit = topology.driver(topology.slot(bus)); unit >= 0)
        return circuit.units[unit].owner;

    Equilibrium& point = operating.point;
    const Complex voltage = point.voltages[bus];
    const double slip = point.slips[bus];
    operating.standing = solved_case(operating.standing, operating.assembly);
    add_component(operating.standing, "the test source", "source",
                  {{"bus", bus},
                   {"voltage", abs(voltage)},
                   {"angle", arg(voltage) / degree},
                   {"frequency", circuit.frequency + slip / two_pi}});
    // Its nodes and its unit come last, and it carries no current.
    operating.assembly = Assembly(operating.standing);
    point.voltages.resize(operating.assembly.circuit().node_count(), voltage);
    point.slips.resize(point.voltages.size(), slip);
    point.units.emplace_back().states.resize(
        operating.assembly.circuit().units.back().type->states.size());
    return static_cast<int>(operating.standing.components.size()) - 1;
}

}  // namespace

AdmittanceTest::AdmittanceTest(OperatingPoint& operating, const std::string& name,
                               const std::vector<std::string>& without) {
    const Case& standing = operating.standing;
    const CaseNames names(standing);
    const auto [is_bus, index] = names.either(name, {}, "admittance");
    const int bus = is_bus ? index : bus_of(standing.components[index]);
    bus_name_ = standing.buses[bus].name;
    if (!is_bus && !without.empty()) {
        throw InputError(
            fmt::format("'{}' is not a bus, so nothing can be left out of its admittance", name));
    }
    if (operating.point.voltages[bus] == 0.0) {
        throw InputError(fmt::format("'{}' is dead, so it has no dq frame", bus_name_));
    }
    std::set<int> left_out;
    for (const std::string& other : without) {
        const int component = names.component(other, {}, "without");
        if (bus_of(standing.components[component]) != bus) {
            throw InputError(
                fmt::format("'{}' is not at '{}', so it cannot be left out", other, name));
        }
        left_out.insert(component);
    }

    const int source = holding_source(operating, bus);
    const Component& holder = operating.assembly.components()[source];
    if (!is_bus && index == source) {
        throw InputError(
            fmt::format("'{}' is an ideal source, whose admittance is infinite", name));
    }
    for (const char* key : {"voltage", "angle"}) {
        const int row = holder.type->find(key);
        channels_.inputs.push_back({source, row, holder.values[row]});
    }
    const auto meter = [&](int component, double weight) {
        const bool outward = operating.assembly.footprint(component).generates;
        channels_.outputs.push_back({false, component, "p_bus"});
        channels_.outputs.push_back({false, component, "q_bus"});
        weights_.push_back(outward ? -weight : weight);
    };
    if (!is_bus) {
        meter(index, 1);
        return;
    }
    // The rest of the network takes what these give, here on the case's base.
    left_out.insert(source);
    for (const int component : left_out)
        meter(component, -operating.assembly.footprint(component).rating);
}

Gains AdmittanceTest::admittance(const Gains& gains, const std::vector<double>& levels) const {
    const double voltage = channels_.inputs[0].value;
    const std::size_t tones = gains[0][0].size();
    // With v real, P = v_d·i_d + v_q·i_q and Q = v_q·i_d − v_d·i_q.
    Gains result(2, {2, std::vector<Complex>(tones)});
    for (std::size_t meter = 0; meter < weights_.size(); ++meter) {
        const std::size_t p = 2 * meter, q = p + 1;
        const double weight = weights_[meter] / voltage, per_v_q = 1 / (voltage * degree);
        const double i_d = levels[p] / voltage, i_q = -levels[q] / voltage;
        for (std::size_t tone = 0; tone < tones; ++tone) {
            result[0][0][tone] += weight * (gains[0][p][tone] - i_d);
            result[0][1][tone] += weight * (-gains[0][q][tone] - i_q);
            result[1][0][tone] += weight * (gains[1][p][tone] * per_v_q - i_q);
            result[1][1][tone] += weight * (i_d - gains[1][q][tone] * per_v_q);
        }
    }
    return result;
}

}  // namespace gridwave
