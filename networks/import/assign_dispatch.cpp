#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

/// For each bus, one bus that stands for all that closed branches, or only breakers, join to it.
std::vector<std::size_t> groups_of(const Grid& grid, bool only_breakers) {
    std::vector<std::size_t> parent(grid.buses.size());
    std::iota(parent.begin(), parent.end(), std::size_t{0});
    const auto root = [&](std::size_t bus) {
        while (parent[bus] != bus) bus = parent[bus] = parent[parent[bus]];
        return bus;
    };
    for (const GridBranch& branch : grid.branches) {
        if (only_breakers && branch.type != BranchType::breaker) continue;
        if (branch.closed) parent[root(branch.from)] = root(branch.to);
    }
    for (std::size_t bus = 0; bus < parent.size(); ++bus) parent[bus] = root(bus);
    return parent;
}

/// A swing bus needs no generator record to supply its island. MATPOWER turns to another
/// generator if there is one, but a RAW file's voltages rest on its swing bus.
void supply_bare_swing_buses(Grid& grid, const std::vector<std::size_t>& island) {
    std::vector<bool> supplied(grid.buses.size());
    for (const GridUnit& unit : grid.units) {
        const bool at_swing = grid.buses[unit.bus].role == BusRole::reference;
        if (!unit.is_load && (at_swing || (unit.closed && !grid.limits_by_default))) {
            supplied[island[unit.bus]] = true;
        }
    }
    const std::vector<bool> used = grid.used_buses();
    for (std::size_t k = 0; k < grid.buses.size(); ++k) {
        const GridBus& bus = grid.buses[k];
        if (bus.role != BusRole::reference || !used[k] || supplied[island[k]]) continue;
        grid.units.push_back(
            {.name = grid.new_name("gen", {k}), .bus = k, .v = bus.v > 0 ? bus.v : 1});
        grid.notes.add("a swing bus without a generator is given one", grid.units.back().name);
    }
}

void drop_idle_units(Grid& grid, const std::vector<std::size_t>& island) {
    std::vector<bool> live(grid.buses.size());
    for (const GridUnit& unit : grid.units) {
        if (unit.closed && !unit.is_load) live[island[unit.bus]] = true;
    }
    std::erase_if(grid.units, [&](const GridUnit& unit) {
        if (unit.closed && live[island[unit.bus]]) return false;
        grid.notes.add(unit.closed ? "converters in an island without a generator are left out"
                                   : "units that are out of service are left out",
                       unit.name);
        return true;
    });
    if (grid.units.empty()) {
        throw InputError(Location::in(grid.file),
                         "no generator is in service, and a case needs one");
    }
    const std::vector<bool> used = grid.used_buses();
    for (std::size_t bus = 0; bus < grid.buses.size(); ++bus) {
        if (live[island[bus]]) continue;
        grid.notes.add(used[bus] ? "buses that no generator reaches are dead"
                                 : "buses with nothing at them are left out",
                       grid.buses[bus].name);
    }
}

/// The units of a bus hold one voltage. As in MATPOWER it is the last one's.
void assign_voltages(Grid& grid, const Options& options) {
    const std::vector<std::size_t> node = groups_of(grid, true);
    std::vector<double> held(grid.buses.size());
    for (const GridUnit& unit : grid.units) {
        const GridBus& bus = grid.buses[unit.bus];
        if (!unit.is_load && !unit.holds_q && bus.role != BusRole::load)
            held[node[unit.bus]] = options.stored_voltages ? bus.v : unit.v;
    }
    for (const GridUnit& unit : grid.units) {
        if (!unit.regulates || held[node[unit.bus]] > 0) continue;
        held[node[unit.bus]] = options.stored_voltages ? grid.buses[unit.bus].v : unit.v;
    }
    const bool limits = applies_limits(grid, options);
    if (options.stored_voltages) {
        grid.notes.add("generators hold their buses at the file's stored voltages");
    } else if (!limits) {
        grid.notes.add("generators hold their set points, without reactive limits (see --limits)");
    }
    for (GridUnit& unit : grid.units) {
        const GridBus& bus = grid.buses[unit.bus];
        if (!unit.regulates && (unit.is_load || unit.holds_q || bus.role == BusRole::load)) {
            unit.v = bus.v > 0 ? bus.v : 1;
            if (!unit.is_load && !unit.holds_q)
                grid.notes.add("a generator at a load bus (type 1) holds p and q", unit.name);
            continue;
        }
        if (held[node[unit.bus]] <= 0) {
            throw InputError(Location::in(grid.file),
                             fmt::format("{} is to hold {} pu; give it a positive voltage",
                                         unit.name, held[node[unit.bus]]));
        }
        if (!options.stored_voltages && !limits && unit.regulated_bus) {
            grid.notes.add(
                "without --limits, a unit holds the set point of a remote bus at its own",
                unit.name);
        }
        if (!options.stored_voltages && unit.v != held[node[unit.bus]]) {
            grid.notes.add("units at one bus have different set points, so the last unit's is used",
                           unit.name);
        }
        if (limits && unit.q_min > unit.q_max) {
            std::swap(unit.q_min, unit.q_max);
            grid.notes.add("reactive limits that are in the wrong order are swapped", unit.name);
        }
        unit.v = held[node[unit.bus]];
        unit.holds = Holds::p_and_v;
    }
}

/// One unit at each reference bus, and one in each island that has no such bus.
void assign_references(Grid& grid, const std::vector<std::size_t>& island) {
    const auto merit = [](const GridUnit* unit) {
        return std::tuple(unit->holds == Holds::p_and_v,
                          unit->type != follower_type && unit->type != wecc_follower_type,
                          unit->power.real(), unit->rating);
    };
    std::map<std::size_t, GridUnit*> best_of_bus;
    std::map<std::size_t, GridUnit*> best_of_island;
    for (GridUnit& unit : grid.units) {
        if (unit.is_load) continue;
        const auto offer = [&](GridUnit*& best) {
            if (best == nullptr || merit(&unit) > merit(best)) best = &unit;
        };
        if (grid.buses[unit.bus].role == BusRole::reference) offer(best_of_bus[unit.bus]);
        offer(best_of_island[island[unit.bus]]);
    }
    for (const auto& [bus, unit] : best_of_bus) {
        unit->holds = Holds::v_and_angle;
        best_of_island.erase(island[bus]);
    }
    for (const auto& [root, unit] : best_of_island) {
        unit->holds = Holds::v_and_angle;
        grid.notes.add(
            "an island without a working reference bus uses its largest unit as the slack",
            unit->name);
    }
}

/// A plant that holds a voltage in the power flow must support it in a run too, or a region full
/// of them collapses after a fault. Nothing is known of its grid, so it is tuned for a weak one.
void make_typical_plant(GridUnit& unit) {
    ModelValues k(wecc_follower_type);
    k["reec.dbd1"] = k["reec.dbd2"] = 0;
    k["reec.trv"] = 0.05;
    k["pll.kp"] = 15;
    k["pll.ki"] = 50;
    unit.type = wecc_follower_type;
    InverterRecords& records = unit.dynamics.inverter;
    records.converter = k;
    if (!records.electrical) records.electrical = k;
}

void assign_type(GridUnit& unit, const std::string& chosen, bool all_follow, Notes& notes) {
    if (unit.type == wecc_follower_type && !unit.dynamics.inverter.converter)
        make_typical_plant(unit);
    if (unit.type.empty() && unit.is_renewable) {
        unit.type = chosen == machine_type ? follower_type : chosen;
        if (chosen == machine_type && !unit.holds_q && unit.holds != Holds::v_and_angle &&
            !unit.dynamics.inverter.electrical) {
            make_typical_plant(unit);
        }
        notes.add(fmt::format("a renewable unit (WMOD) without dynamic data becomes a typical {}",
                              unit.type),
                  unit.name);
    }
    const std::string type = unit.type.empty() ? chosen : unit.type;
    if ((type == follower_type || (type == wecc_follower_type && all_follow)) &&
        unit.holds == Holds::v_and_angle) {
        unit.type = "gfm_inverter";
        notes.add("a grid-following unit cannot be the reference, so it becomes a gfm_inverter",
                  unit.name);
    }
    if (!unit.type.empty()) return;
    unit.type = chosen;
    notes.add(
        fmt::format("a generator without dynamic data becomes a typical {} (see --units)", chosen),
        unit.name);
    if (chosen != machine_type) return;
    Dynamics& data = unit.dynamics;
    if (!data.exciter) data.exciter.emplace(typical_exciter_type);
    // A condenser or a pump has no turbine.
    if (!data.governor && (unit.power.real() > 0 || unit.holds == Holds::v_and_angle))
        data.governor.emplace(typical_governor_type);
}

}  // namespace

void assign_dispatch(Grid& grid, const Options& options) {
    const std::vector<std::size_t> island = groups_of(grid, false);
    supply_bare_swing_buses(grid, island);
    drop_idle_units(grid, island);
    assign_voltages(grid, options);
    assign_references(grid, island);
    const bool all_follow = std::ranges::all_of(grid.units, [&](const GridUnit& unit) {
        const std::string& type = unit.type.empty() ? options.units : unit.type;
        return type == follower_type || type == wecc_follower_type;
    });
    for (GridUnit& unit : grid.units) assign_type(unit, options.units, all_follow, grid.notes);
}

}  // namespace gridwave::importing
