#include <fmt/format.h>

#include <cmath>

#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

constexpr double assumed_kv = 100;
constexpr double assumed_frequency = 60;
constexpr double widest_ratio = 100;
constexpr double implausible_resistance = 1000;
/// A smaller one only stands for none, and would cost the power flow its digits.
constexpr double least_impedance = 1e-8;
/// Stands for none, where a ratio needs an impedance.
constexpr double token_reactance = 1e-6;

void fill_in_bases(Grid& grid, const Options& options) {
    if (options.frequency) grid.frequency = *options.frequency;
    if (grid.frequency <= 0) {
        grid.frequency = assumed_frequency;
        grid.notes.add("the file states no frequency, so 60 Hz is assumed (see --frequency)");
    }
    for (GridBus& bus : grid.buses) {
        if (bus.kv > 0) continue;
        bus.kv = assumed_kv;
        grid.notes.add("a missing base voltage is set to 100 kV, which changes no per-unit value",
                       bus.name);
    }
}

void disconnect_isolated_buses(Grid& grid) {
    const auto disconnect = [&](auto& item, std::size_t bus) {
        if (!item.closed || grid.buses[bus].role != BusRole::isolated) return;
        item.closed = false;
        grid.notes.add("equipment at an isolated bus (type 4) is out of service", item.name);
    };
    for (GridBranch& branch : grid.branches) {
        disconnect(branch, branch.from);
        disconnect(branch, branch.to);
    }
    for (GridShunt& shunt : grid.shunts) disconnect(shunt, shunt.bus);
    for (GridLoad& load : grid.loads) disconnect(load, load.bus);
    for (GridUnit& unit : grid.units) disconnect(unit, unit.bus);
}

void replace_zero_impedance(GridBranch& branch, Grid& grid) {
    if (std::abs(branch.z) >= least_impedance || branch.type == BranchType::breaker) return;
    if (branch.tap != 1 || branch.shift != 0) {
        branch.z = {0, token_reactance};
        grid.notes.add("a transformer without impedance is given x = 1e-6", branch.name);
        return;
    }
    branch.type = BranchType::breaker;
    branch.from_shunt += Complex{0, branch.b};
    grid.detach_shunts(branch);
    grid.notes.add("branches without impedance become breakers", branch.name);
}

void limit_x_over_r(GridBranch& branch, double limit, Notes& notes) {
    const double least = std::abs(branch.z.imag()) / limit;
    if (branch.z.real() >= least) return;
    branch.z.real(least);
    notes.add(raised_resistance_note(limit), branch.name);
}

void check_ratio(const GridBranch& branch, const std::string& file) {
    if (branch.tap >= 1 / widest_ratio && branch.tap <= widest_ratio) return;
    throw InputError(
        Location::in(file),
        fmt::format("{} has a ratio of {:g} pu; check the units of its winding voltages",
                    branch.name, branch.tap));
}

void note_risks(const GridBranch& branch, Notes& notes) {
    if (branch.z.real() < 0) {
        notes.add("a negative resistance is kept, and can make a run unstable (see --max-xr)",
                  branch.name);
    }
    if (branch.z.imag() < 0) {
        notes.add(
            "a negative reactance becomes a series capacitor, which can resonate with machines",
            branch.name);
    }
}

void adapt_branches(Grid& grid, const Options& options) {
    std::erase_if(grid.branches, [&](const GridBranch& branch) {
        if (branch.from != branch.to) return false;
        grid.notes.add("branches from a bus to itself are left out", branch.name);
        return true;
    });
    for (GridBranch& branch : grid.branches) {
        check_ratio(branch, grid.file);
        if (branch.type != BranchType::line && branch.z.real() > implausible_resistance) {
            grid.notes.add(
                "a transformer has a resistance of over 1000 pu; if that is in watts, CZ must be 3",
                branch.name);
        }
        if (branch.from_shunt.real() < 0 || branch.to_shunt.real() < 0) grid.detach_shunts(branch);
    }
    adapt_transformers(grid, options);
    for (GridBranch& branch : grid.branches) {
        if (branch.type == BranchType::winding) continue;
        if (grid.has_sequence_data && !branch.z0 && branch.type != BranchType::breaker) {
            grid.notes.add("a branch without sequence data keeps its positive-sequence impedance",
                           branch.name);
        }
        if (options.max_x_over_r) limit_x_over_r(branch, *options.max_x_over_r, grid.notes);
        replace_zero_impedance(branch, grid);
        note_risks(branch, grid.notes);
    }
}

/// A negative resistor to ground would be unstable, so an inverter gives the same power.
void replace_negative_loads(Grid& grid) {
    std::erase_if(grid.loads, [&](const GridLoad& load) {
        if (load.demand().real() >= 0) return false;
        grid.add_converter(load.name, load.bus, -load.demand()).closed = load.closed;
        grid.notes.add("a negative load becomes a gfl_inverter", load.name);
        return true;
    });
}

}  // namespace

std::string raised_resistance_note(double max_x_over_r) {
    return fmt::format("resistance is raised to |x|/{}, which changes the power flow",
                       max_x_over_r);
}

void adapt_network(Grid& grid, const Options& options) {
    fill_in_bases(grid, options);
    disconnect_isolated_buses(grid);
    adapt_branches(grid, options);
    replace_negative_loads(grid);
    if (!grid.branches.empty() && !grid.has_sequence_data) {
        grid.notes.add("zero-sequence impedances equal the positive-sequence ones (see --seq)");
    }
}

void replace_negative_conductances(Grid& grid) {
    for (GridShunt& shunt : grid.shunts) {
        const double g = shunt.y.real();
        if (g >= 0) continue;
        shunt.y.real(0);
        const double v = grid.buses[shunt.bus].v;
        if (!shunt.closed || v <= 0) {
            grid.notes.add("a negative conductance that is open or dead is left out", shunt.name);
            continue;
        }
        const std::string name = grid.new_name(shunt.name, {}, "g");
        grid.add_converter(name, shunt.bus, -g * v * v * grid.base_power).v = v;
        grid.notes.add(
            "a negative conductance becomes a gfl_inverter with its power at the solved voltage",
            shunt.name);
    }
    std::erase_if(grid.shunts, [](const GridShunt& shunt) {
        return shunt.y == 0.0 && shunt.y0.value_or(0) == 0.0;
    });
}

}  // namespace gridwave::importing
