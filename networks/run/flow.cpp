#include "networks/run/flow.hpp"

#include <fmt/format.h>

#include <set>

#include "components/machines/slots.hpp"
#include "engine/steady/islands.hpp"
#include "engine/steady/steady_sensors.hpp"
#include "networks/run/start_knees.hpp"
#include "networks/run/start_limits.hpp"

namespace gridwave {
namespace {

/// Measures at each end of each branch and load, where a run's signals `p` and `q` are measured.
void add_passive_flows(const Case& source, const Assembly& assembly, const Equilibrium& point,
                       Flow& flow) {
    const Circuit& circuit = assembly.circuit();
    std::vector<Sensor> sensors;
    std::vector<Flow::OfPassive> passives;
    for (int owner = 0; owner < std::ssize(source.components); ++owner) {
        const Component& component = source.components[owner];
        const ComponentType& type = *component.type;
        const Footprint& footprint = assembly.footprint(owner);
        if (type.is_device() || &type == &fault_path_type() || footprint.switch_count == 0)
            continue;
        Flow::OfPassive& passive = passives.emplace_back(Flow::OfPassive{owner});
        passive.closed = circuit.switches[footprint.first_switch].closed != 0;
        for (const char* key : {"bus", "from", "to", "tertiary"}) {
            const int row = type.find(key);
            if (row < 0 || !given(component.values[row])) continue;
            const int bus = static_cast<int>(component.values[row]);
            // A breaker has one switch, whose current leaves it at the second end.
            const int end = static_cast<int>(passive.ends.size());
            const bool through = end >= footprint.switch_count;
            const MeterSite site{bus, -1, footprint.first_switch + (through ? 0 : end),
                                 through ? -1.0 : 1.0};
            sensors.push_back({.site = site, .reading = Reading::p});
            sensors.push_back({.site = site, .reading = Reading::q});
            passive.ends.push_back({bus});
        }
    }
    const SteadySensors meters(circuit, Topology(circuit), 0, std::move(sensors));
    int sensor = 0;
    const auto read_next = [&] {
        return value_at({Outlet::sensor, 0, sensor++}, circuit, point, meters, {});
    };
    for (Flow::OfPassive& passive : passives) {
        for (auto& end : passive.ends) {
            end.power = Complex{read_next(), read_next()} * (source.base.power / 1e6);
        }
        (passive.ends.size() > 1 ? flow.branches : flow.loads).push_back(std::move(passive));
    }
}

}  // namespace

Flow solve_flow(const Case& source) {
    Assembly assembly(source);
    const std::vector<Duty> duties =
        Islands(assembly.circuit(), Topology(assembly.circuit())).duties;
    const Equilibrium point = assembly.settle(0);
    const Circuit& circuit = assembly.circuit();
    Flow flow{.findings = limits_at_start(assembly, point)};
    for (Finding& finding : knees_at_start(circuit, point)) {
        finding.text += ", and this power flow leaves out its current there; use a run";
        flow.findings.push_back(std::move(finding));
    }
    for (std::size_t bus = 0; bus < source.buses.size(); ++bus) {
        const Complex v = point.voltages[bus];
        flow.buses.push_back({abs(v), arg(v) / degree,
                              v == 0.0 ? 0 : circuit.frequency + point.slips[bus] / two_pi,
                              abs(v) * source.buses[bus].voltage / 1e3});
    }
    add_passive_flows(source, assembly, point, flow);
    std::vector<int> plants;
    for (const Block& block : circuit.blocks) {
        if (!source.components[block.owner].members.empty()) plants.push_back(block.owner);
    }
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        if (!source.components[unit.owner].type->is_device()) continue;  // a load with shares
        const UnitAtRest rest = observe_unit(circuit, point, index);
        Flow::OfUnit& result = flow.units.emplace_back(Flow::OfUnit{unit.owner, rest.power});
        result.bus = circuit.switches[assembly.footprint(unit.owner).first_switch].from;
        result.rating = unit.rating * source.base.power / 1e6;
        for (std::size_t k = 0; k < rest.signals.size(); ++k) {
            result.signals.emplace_back(unit.type->signals[k], rest.signals[k]);
        }
        if (unit.type->consumer()) {
            result.signals.insert(result.signals.end(),
                                  {{"p", -rest.power.real()}, {"q", -rest.power.imag()}});
        }
        const auto add_references = [&](int owner, const std::string& prefix) {
            const Component& solved = assembly.components()[owner];
            for (int k = 0; k < std::ssize(solved.values); ++k) {
                if (!given(solved.values[k]) || solved.setter(k) != nullptr ||
                    solved.values[k] == source.components[owner].values[k]) {
                    continue;
                }
                const std::string_view key = solved.type->parameters[k].key;
                if (own_member(source.components, owner, key).component != owner) continue;
                std::string name = prefix + std::string(key);
                if (solved.host == unit.owner) {
                    const Slot& slot = slot_of(solved);
                    name = k == reference_row(*solved.type, slot)
                               ? std::string(slot.reference)
                               : fmt::format("{}.{}", slot.key, key);
                }
                result.references.emplace_back(name, solved.values[k]);
            }
        };
        add_references(unit.owner, "");
        for (const int plant : plants) {
            if (source.components[plant].members[0] != unit.owner) continue;
            add_references(plant, source.components[plant].name + ".");
        }
        const auto& [active, reactive] = duties[index].references;
        const std::vector<int>& parts = source.components[unit.owner].parts;
        std::set<int> controllers(parts.begin(), parts.end());
        for (const int device : {active.device, reactive.device}) {
            if (device >= std::ssize(circuit.units))
                controllers.insert(Device(circuit, device).owner_index());
        }
        for (const int owner : controllers)
            add_references(owner, source.components[owner].name + ".");
    }
    return flow;
}

}  // namespace gridwave
