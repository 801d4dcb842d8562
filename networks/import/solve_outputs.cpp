#include <unordered_set>

#include "networks/import/steps.hpp"
#include "networks/run/flow.hpp"

namespace gridwave::importing {
namespace {

constexpr double collapsed_voltage = 0.5;

/// The same power flow from plain sources, which have no rating or limit to exceed.
Case case_of_sources(Grid grid) {
    for (GridUnit& unit : grid.units) {
        unit.type = source_type;
        unit.rating = grid.base_power;
        unit.z = 0;
    }
    // A case may not state a negative conductance, but a power flow can hold one.
    std::unordered_set<std::string> negative;
    for (GridShunt& shunt : grid.shunts) {
        if (shunt.y.real() < 0) negative.insert(shunt.name);
        shunt.y.real(std::abs(shunt.y.real()));
    }
    Case sources = read_back(write_case(grid), grid.file);
    for (Component& component : sources.components) {
        if (negative.contains(component.name)) component.values[component.type->find("g")] *= -1;
    }
    return sources;
}

/// The case lists the used buses in the grid's order, and the units as its first components.
void take_solution(const Flow& flow, Grid& grid) {
    const std::vector<bool> used = grid.used_buses();
    auto solved_bus = flow.buses.begin();
    for (std::size_t k = 0; k < used.size(); ++k) {
        if (!used[k]) continue;
        GridBus& bus = grid.buses[k];
        bus.v = (solved_bus++)->v;
        if (bus.v > 0 && bus.v < collapsed_voltage) {
            grid.notes.add("the power flow leaves buses below 0.5 pu; check the data near them",
                           bus.name);
        }
    }
    for (const Flow::OfUnit& solved : flow.units) {
        GridUnit& unit = grid.units.at(solved.component);
        const Complex power = solved.power * grid.base_power;
        if (unit.holds == Holds::v_and_angle) unit.power.real(power.real());
        if (unit.holds == Holds::p_and_q) {
            unit.v = grid.buses[unit.bus].v;
        } else {
            unit.power.imag(power.imag());
        }
    }
}

}  // namespace

void solve_outputs(Grid& grid) {
    try {
        take_solution(solve_flow(case_of_sources(grid)), grid);
    } catch (const SolveError& error) {
        grid.notes.add("no power flow was found, so the case cannot start as it is",
                       without_place(error));
    }
}

}  // namespace gridwave::importing
