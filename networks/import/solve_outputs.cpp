#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "networks/import/limited_flow.hpp"
#include "networks/import/steps.hpp"
#include "networks/run/flow.hpp"

namespace gridwave::importing {
namespace {

constexpr double collapsed_voltage = 0.5, excessive_voltage = 1.25;
/// From a solution that the file stores.
constexpr double notable_difference = 0.02;

/// The same power flow from plain sources, which have no rating or limit to exceed.
Case case_of_sources(Grid grid) {
    grid.controllers.clear();
    for (GridUnit& unit : grid.units) {
        unit.type = source_type;
        unit.rating = grid.base_power;
        unit.z = 0;
        unit.keys.clear();
        unit.z0.reset();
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
        } else if (bus.v > excessive_voltage) {
            grid.notes.add("the power flow leaves buses above 1.25 pu; check the data near them",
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

/// Gives the grid the voltages of the flow without limits, as a start for the one with them.
bool start_from_plain_flow(Grid& grid) {
    try {
        const Flow flow = solve_flow(case_of_sources(grid));
        const std::vector<bool> used = grid.used_buses();
        auto solved = flow.buses.begin();
        for (std::size_t k = 0; k < used.size(); ++k) {
            if (!used[k]) continue;
            grid.buses[k].v = solved->v;
            grid.buses[k].angle = (solved++)->angle;
        }
        return true;
    } catch (const SolveError&) {
        return false;
    }
}

/// A case starts flat, and so may miss a solution that was found from the stored voltages.
bool case_finds_same_flow(Grid& grid) {
    try {
        const Flow flow = solve_flow(case_of_sources(grid));
        const std::vector<bool> used = grid.used_buses();
        auto solved = flow.buses.begin();
        for (std::size_t k = 0; k < used.size(); ++k) {
            if (!used[k]) continue;
            const double v = (solved++)->v;
            if (v > 0 && std::abs(v - grid.buses[k].v) > 1e-4) return false;
        }
        take_solution(flow, grid);
        return true;
    } catch (const SolveError&) {
        return false;
    }
}

/// A flow without limits still has to find what thyristor converters absorb at their voltage.
void settle_converters(Grid& grid) {
    const auto depends = [](const GridUnit& unit) { return unit.reactive_power_at != nullptr; };
    if (std::ranges::none_of(grid.units, depends)) return;
    Grid unlimited = grid;
    for (GridUnit& unit : unlimited.units) {
        unit.q_min = -(unit.q_max = INFINITY);
        unit.regulated_bus.reset();
    }
    if (!solve_limited_flow(unlimited)) return;
    for (std::size_t k = 0; k < grid.units.size(); ++k) {
        if (depends(grid.units[k])) grid.units[k].power = unlimited.units[k].power;
    }
}

/// A file that PSS/E has solved shows whether it was read as PSS/E reads it.
void compare_with_stored(const std::vector<GridBus>& stored, Grid& grid) {
    const auto is_the_files = [](const GridBus& bus) { return bus.name.starts_with('b'); };
    const std::vector<bool> used = grid.used_buses();
    double largest = 0;
    std::size_t at = 0;
    bool was_solved = false;
    for (std::size_t k = 0; k < stored.size(); ++k) {
        if (!used[k] || !is_the_files(stored[k]) || grid.buses[k].v <= 0) continue;
        was_solved = was_solved || (stored[k].angle != 0 && stored[k].role != BusRole::reference);
        const double difference = std::abs(grid.buses[k].v - stored[k].v);
        if (difference <= largest) continue;
        largest = difference;
        at = k;
    }
    if (!was_solved || largest < notable_difference) return;
    grid.notes.add(fmt::format(
        "the power flow differs from the voltages that the file stores, most at {} with {:.3f} "
        "against {:.3f} pu; if the file was saved solved, look there for what was left out",
        stored[at].name, grid.buses[at].v, stored[at].v));
}

/// Returns whether the grid has its solution.
bool solve_with_limits(Grid& grid) {
    Grid limited = grid;
    if (!solve_limited_flow(limited) &&
        !(start_from_plain_flow(limited) && solve_limited_flow(limited))) {
        grid.notes.add(
            "no power flow was found within the reactive limits, so they and remote regulation are "
            "ignored; check the units' reactive powers");
        return false;
    }
    std::swap(grid, limited);
    if (grid.limits_by_default) compare_with_stored(limited.buses, grid);
    if (case_finds_same_flow(grid)) return true;
    // Held voltages make the same flow easier to find.
    std::vector<bool> held(grid.buses.size());
    for (const GridUnit& unit : grid.units) {
        if (unit.holds != Holds::p_and_q) held[unit.bus] = true;
    }
    for (GridUnit& unit : grid.units) {
        if (unit.is_load || held[unit.bus]) continue;
        unit.holds = Holds::p_and_v;
        held[unit.bus] = true;
    }
    grid.notes.add("units at a reactive limit are dispatched by the voltage that they have there");
    return false;
}

}  // namespace

bool solve_outputs(Grid& grid, const Options& options) {
    if (applies_limits(grid, options)) {
        if (solve_with_limits(grid)) return true;
    } else {
        settle_converters(grid);
        for (const GridLoad& load : grid.loads) {
            if (load.current == 0.0 && load.admittance == 0.0) continue;
            grid.notes.add(
                "constant-current and constant-admittance demand is taken at the file's stored "
                "voltage",
                load.name);
        }
    }
    try {
        take_solution(solve_flow(case_of_sources(grid)), grid);
        return true;
    } catch (const SolveError& error) {
        grid.notes.add("no power flow was found, so the case cannot start as it is",
                       without_place(error));
        return false;
    }
}

void settle_ignored_units(Grid& grid, const Options& options) {
    if (std::ranges::none_of(grid.units, &GridUnit::is_ignored)) return;
    const auto solves = [&](Grid trial) {
        try {
            adapt_network(trial, options);
            assign_dispatch(trial, options);
            return solve_outputs(trial, options);
        } catch (const InputError&) {
            return false;
        }
    };
    const bool needed = !solves(grid);
    for (GridUnit& unit : grid.units) {
        if (!unit.is_ignored) continue;
        unit.closed = needed;
        grid.notes.add(needed ? "PSS/E would ignore these generators at load buses (type 1), but "
                                "they are kept, since there is no power flow without them"
                              : "as in PSS/E, a generator at a load bus (type 1) is out of service",
                       unit.name);
    }
    if (!needed || solves(grid)) return;
    Grid regulated = grid;
    for (GridUnit& unit : regulated.units) {
        if (!unit.is_ignored) continue;
        unit.holds_q = unit.holds_q || unit.v <= 0;
        if (unit.holds_q) continue;
        regulated.buses[unit.bus].role = BusRole::generator;
        regulated.notes.add(
            "nor is there one with their reactive power, so they hold their set points", unit.name);
    }
    if (solves(regulated)) grid = std::move(regulated);
}

}  // namespace gridwave::importing
