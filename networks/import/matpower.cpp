// The columns are those of MATPOWER's `help caseformat`, counted from 1.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "networks/import/matlab_script.hpp"
#include "networks/import/readers.hpp"

namespace gridwave::importing {
namespace {

struct MatpowerRow {
    const double* values;
    Location where;

    double operator()(std::size_t column, std::string_view name) const {
        const double value = values[column - 1];
        if (std::isfinite(value)) return value;
        throw InputError(
            where, fmt::format("{} (column {}) is {}; give a finite number", name, column, value));
    }
};

std::vector<MatpowerRow> matpower_rows(const MatlabVariables& variables, std::string_view name,
                                       std::size_t columns, const Location& file) {
    const auto found = variables.matrices.find(name);
    if (found == variables.matrices.end()) {
        throw InputError(file, fmt::format("mpc.{} is missing; a MATPOWER case needs baseMVA, bus, "
                                           "gen and branch",
                                           name));
    }
    const MatlabMatrix& table = found->second;
    std::vector<MatpowerRow> rows;
    for (std::size_t k = 0; k < table.rows(); ++k) {
        rows.push_back({&table.values[k * table.columns], {file.file, table.lines[k]}});
    }
    if (!rows.empty() && table.columns < columns) {
        throw InputError(rows[0].where, fmt::format("mpc.{} has {} columns, but needs at least {}",
                                                    name, table.columns, columns));
    }
    return rows;
}

void add_matpower_bus(const MatpowerRow& row, Grid& grid) {
    const std::size_t index = grid.buses.size();
    GridBus& bus = grid.add_bus(row(1, "BUS_I"), row(2, "BUS_TYPE"), row.where);
    bus.v = row(8, "VM");
    bus.angle = row(9, "VA");
    bus.kv = row(10, "BASE_KV");
    const Complex demand{row(3, "PD"), row(4, "QD")};
    if (demand != 0.0) grid.loads.push_back({grid.new_name("load", {index}), index, demand});
    const Complex y = Complex{row(5, "GS"), row(6, "BS")} / grid.base_power;
    if (y != 0.0) grid.shunts.push_back({grid.new_name("shunt", {index}), index, y});
}

void add_matpower_unit(const MatpowerRow& row, Grid& grid) {
    const std::size_t bus = grid.bus_index(row(1, "GEN_BUS"), row.where);
    const std::string name = grid.new_name("gen", {bus});
    const std::size_t suffix = name.find('_');
    grid.units.push_back({.name = name,
                          .id = suffix == std::string::npos ? "1" : name.substr(suffix + 1),
                          .bus = bus,
                          .power = {row(2, "PG"), row(3, "QG")},
                          .v = row(6, "VG"),
                          .rating = std::isfinite(row.values[6]) ? row(7, "MBASE") : 0,
                          .closed = row(8, "GEN_STATUS") > 0});
    // A limit that is infinite, or not a number, is none.
    if (std::isfinite(row.values[3])) grid.units.back().q_max = row(4, "QMAX");
    if (std::isfinite(row.values[4])) grid.units.back().q_min = row(5, "QMIN");
}

void add_matpower_branch(const MatpowerRow& row, Grid& grid) {
    grid.add_branch_with_ratio({.from = grid.bus_index(row(1, "F_BUS"), row.where),
                                .to = grid.bus_index(row(2, "T_BUS"), row.where),
                                .z = {row(3, "BR_R"), row(4, "BR_X")},
                                .b = row(5, "BR_B"),
                                .closed = row(11, "BR_STATUS") != 0},
                               row(9, "TAP"), row(10, "SHIFT"), row.where);
}

/// As after MATPOWER's toggle_dcline, each end holds its voltage.
void add_matpower_dc_line(const MatpowerRow& row, Grid& grid) {
    if (row(3, "BR_STATUS") <= 0) return;
    const std::vector buses{grid.bus_index(row(1, "F_BUS"), row.where),
                            grid.bus_index(row(2, "T_BUS"), row.where)};
    const double sent = row(4, "PF");
    const std::array powers{-sent, sent - row(16, "LOSS0") - row(17, "LOSS1") * sent};
    const std::string name = grid.new_name("dc", buses);
    for (std::size_t end = 0; end < 2; ++end) {
        GridUnit& unit = grid.add_converter(grid.new_name(name, {}, end == 0 ? "from" : "to"),
                                            buses[end], {powers[end], row(6 + end, "QF or QT")});
        unit.v = row(8 + end, "VF or VT");
        unit.regulates = unit.v > 0;
        const double low = row.values[11 + 2 * end], high = row.values[12 + 2 * end];
        if (std::isfinite(low)) unit.q_min = low;
        if (std::isfinite(high)) unit.q_max = high;
        grid.notes.add(std::string(dc_line_note), unit.name);
    }
}

}  // namespace

Grid read_matpower(std::string_view text, const std::string& file) {
    const MatlabVariables variables = evaluate_matlab(text, file);
    const Location whole = Location::in(file);
    Grid grid;
    grid.file = file;
    const auto base = matpower_rows(variables, "baseMVA", 1, whole);
    grid.base_power = base.empty() ? 0 : base[0](1, "baseMVA");
    if (grid.base_power <= 0) throw InputError(whole, "mpc.baseMVA must be a positive number");

    for (const auto& row : matpower_rows(variables, "bus", 10, whole)) add_matpower_bus(row, grid);
    for (const auto& row : matpower_rows(variables, "gen", 8, whole)) add_matpower_unit(row, grid);
    for (const auto& row : matpower_rows(variables, "branch", 11, whole)) {
        add_matpower_branch(row, grid);
    }
    if (variables.matrices.contains("dcline")) {
        for (const auto& row : matpower_rows(variables, "dcline", 17, whole)) {
            add_matpower_dc_line(row, grid);
        }
    }
    for (std::size_t k = 0; k < std::min(grid.buses.size(), variables.bus_names.size()); ++k) {
        grid.buses[k].label = variables.bus_names[k];
    }
    if (variables.ends_in_bus_names) {
        grid.notes.add("the file is cut short within its bus names; whatever followed is missing");
    }
    for (const std::string& field : variables.skipped) {
        if (field != "version") grid.notes.add("tables that are not used", field);
    }
    return grid;
}

}  // namespace gridwave::importing
