#include "networks/import/steps.hpp"
#include "networks/run/flow.hpp"

namespace gridwave::importing {
namespace {

/// The same power flow from plain sources, which have no rating or limit to exceed.
Case case_of_sources(Grid grid) {
    for (GridUnit& unit : grid.units) {
        unit.type = source_type;
        unit.rating = grid.base_power;
        unit.z = 0;
    }
    return read_back(write_case(grid), grid.file);
}

}  // namespace

void solve_outputs(Grid& grid) {
    const Case sources = case_of_sources(grid);
    try {
        const Flow flow = solve_flow(sources);
        // The units are the case's first components.
        for (const Flow::OfUnit& solved : flow.units) {
            GridUnit& unit = grid.units.at(solved.component);
            const Complex power = solved.power * grid.base_power;
            if (unit.holds == Holds::v_and_angle) unit.power.real(power.real());
            if (unit.holds != Holds::p_and_q) unit.power.imag(power.imag());
            if (unit.holds != Holds::p_and_q) continue;
            const Component& source = sources.components[solved.component];
            unit.v =
                flow.buses[static_cast<std::size_t>(source.values[source.type->find("bus")])].v;
        }
    } catch (const SolveError& error) {
        grid.notes.add("no power flow was found, so the case cannot start as it is",
                       without_place(error));
    }
}

}  // namespace gridwave::importing
