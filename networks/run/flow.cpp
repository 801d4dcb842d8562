#include "networks/run/flow.hpp"

#include <fmt/format.h>

#include <set>

#include "components/machines/slots.hpp"
#include "engine/steady/islands.hpp"
#include "networks/run/start_knees.hpp"
#include "networks/run/start_limits.hpp"

namespace gridwave {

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
                              v == 0.0 ? 0 : circuit.frequency + point.slips[bus] / two_pi});
    }
    std::vector<int> plants;
    for (const Block& block : circuit.blocks) {
        if (!source.components[block.owner].members.empty()) plants.push_back(block.owner);
    }
    for (int index = 0; index < std::ssize(circuit.units); ++index) {
        const Unit& unit = circuit.units[index];
        if (!source.components[unit.owner].type->is_device()) continue;  // a load with shares
        const UnitAtRest rest = observe_unit(circuit, point, index);
        Flow::OfUnit& result = flow.units.emplace_back(Flow::OfUnit{unit.owner, rest.power});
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
