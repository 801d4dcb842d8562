// Fields have PSS/E's names and defaults.
#include <cmath>

#include "networks/import/raw_sections.hpp"
#include "networks/import/readers.hpp"

namespace gridwave::importing {
namespace {

/// A minus sign on a bus number marks the metered end of a branch.
std::size_t raw_bus(const PsseRecord& record, std::size_t field, const Grid& grid) {
    return grid.bus_index(std::abs(record.number(field, "the bus")), record.where());
}

void add_raw_bus(const PsseRecord& record, Grid& grid) {
    GridBus& bus = grid.add_bus(record.number(0, "I"), record.number(3, "IDE", 1), record.where());
    bus.label = record.text(1);
    bus.kv = record.number(2, "BASKV", 0);
    bus.v = record.number(7, "VM", 1);
    bus.angle = record.number(8, "VA", 0);
}

void add_raw_load(const PsseRecord& record, int version, Grid& grid) {
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::string name = grid.new_name("load", {bus}, record.id(1));
    Complex power{record.number(5, "PL", 0), record.number(6, "QL", 0)};
    const Complex current{record.number(7, "IP", 0), record.number(8, "IQ", 0)};
    // YQ is a susceptance, and so negative for an inductive load.
    const Complex admittance{record.number(9, "YP", 0), -record.number(10, "YQ", 0)};
    if (version >= 34 && record.number(16, "DGENF", 0) != 0) {
        const Complex generation{record.number(14, "DGENP", 0), record.number(15, "DGENQ", 0)};
        power -= generation;
        if (generation != 0.0)
            grid.notes.add("distributed generation is netted off its load", name);
    }
    if (power == 0.0 && current == 0.0 && admittance == 0.0) return;
    grid.loads.push_back(
        {name, bus, power, record.in_service(2), current, admittance, grid.buses[bus].v});
    grid.loads.back().identity = {record.id(1), record.number(3, "AREA", 1),
                                  record.number(4, "ZONE", 1), record.number(11, "OWNER", 1)};
}

void add_raw_fixed_shunt(const PsseRecord& record, Grid& grid) {
    const std::size_t bus = raw_bus(record, 0, grid);
    const Complex power{record.number(3, "GL", 0), record.number(4, "BL", 0)};
    if (power == 0.0) return;
    grid.shunts.push_back({grid.new_name("shunt", {bus}, record.id(1)), bus,
                           power / grid.base_power, record.in_service(2)});
}

void add_raw_switched_shunt(const PsseRecord& record, int version, Grid& grid) {
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::string name = grid.new_name("switched_shunt", {bus});
    const double mvar = record.number(version >= 35 ? 11 : 9, "BINIT", 0);
    if (mvar == 0) {
        grid.notes.add("switched shunts that are set to zero are left out", name);
        return;
    }
    grid.notes.add("switched shunts stay at their present step", name);
    grid.shunts.push_back(
        {name, bus, {0, mvar / grid.base_power}, record.in_service(version >= 35 ? 4 : 3)});
}

/// A renewable machine (WMOD) may have its limits, or its reactive power, as a power factor.
void read_control_mode(const PsseRecord& record, std::size_t wmod, GridUnit& unit) {
    const int mode = record.code(wmod, "WMOD", 0, 0, 4);
    unit.is_renewable = mode != 0;
    if (mode != 2 && mode != 3) return;
    const double factor = record.number(wmod + 1, "WPF", 1);
    if (factor == 0 || std::abs(factor) > 1) {
        record.fail("WPF is a power factor, and must be from -1 to 1 but not 0");
    }
    const double q = unit.power.real() * std::sqrt(1 - factor * factor) / factor;
    unit.q_max = mode == 3 ? q : std::abs(q);
    unit.q_min = mode == 3 ? q : -std::abs(q);
    unit.holds_q = mode == 3;
    if (unit.holds_q) unit.power.imag(q);
}

void add_raw_generator(const PsseRecord& record, int version, Grid& grid) {
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::size_t mbase = version >= 35 ? 9 : 8;
    const double regulated = record.number(7, "IREG", 0);
    grid.units.push_back(
        {.name = grid.new_name("gen", {bus}, record.id(1)),
         .id = record.id(1),
         .bus = bus,
         .power = {record.number(2, "PG", 0), record.number(3, "QG", 0)},
         .v = record.number(6, "VS", 1),
         .rating = record.number(mbase, "MBASE", grid.base_power),
         .z = {record.number(mbase + 1, "ZR", 0), record.number(mbase + 2, "ZX", 1)},
         .closed = record.in_service(mbase + 6),
         .q_min = record.number(5, "QB", -9999),
         .q_max = record.number(4, "QT", 9999),
         .reactive_share = record.number(mbase + 7, "RMPCT", 100) / 100});
    GridUnit& unit = grid.units.back();
    if (regulated != 0 && grid.find_bus(regulated) != bus) {
        unit.regulated_bus = grid.find_bus(regulated);
    }
    read_control_mode(record, version >= 35 ? 28 : 26, unit);
    if (record.number(mbase + 3, "RT", 0) != 0 || record.number(mbase + 4, "XT", 0) != 0) {
        grid.notes.add("a step-up transformer within a generator's record (RT, XT) is left out",
                       grid.units.back().name);
    }
}

void add_raw_line(const PsseRecord& record, int version, Grid& grid) {
    const std::size_t gi = version >= 34 ? 19 : 9;
    GridBranch line{.from = raw_bus(record, 0, grid),
                    .to = raw_bus(record, 1, grid),
                    .z = {record.number(3, "R", 0), record.number(4, "X")},
                    .b = record.number(5, "B", 0),
                    .closed = record.in_service(gi + 4)};
    line.name = grid.new_name("line", {line.from, line.to}, record.id(2));
    grid.add_shunt_of(line, "from", line.from,
                      {record.number(gi, "GI", 0), record.number(gi + 1, "BI", 0)});
    grid.add_shunt_of(line, "to", line.to,
                      {record.number(gi + 2, "GJ", 0), record.number(gi + 3, "BJ", 0)});
    grid.branches.push_back(line);
}

void add_raw_switching_device(const PsseRecord& record, Grid& grid) {
    GridBranch device{.type = BranchType::breaker,
                      .from = raw_bus(record, 0, grid),
                      .to = raw_bus(record, 1, grid),
                      // Status 2 is "stuck closed".
                      .closed = record.code(16, "STAT", 1, 0, 2) != 0};
    device.name = grid.new_name("switch", {device.from, device.to}, record.id(2));
    grid.notes.add("switching devices are ideal breakers, without their reactance", device.name);
    grid.branches.push_back(device);
}

}  // namespace

Grid read_raw(std::string_view text, const std::string& file) {
    Grid grid;
    const RawFile raw = split_raw(text, file, grid.notes);
    grid.file = file;
    grid.base_power = raw.base_power;
    grid.frequency = raw.frequency;
    grid.limits_by_default = true;
    const int version = raw.version;
    for (const auto& block : raw.buses) add_raw_bus(PsseRecord(block[0]), grid);
    for (const auto& block : raw.loads) add_raw_load(PsseRecord(block[0]), version, grid);
    for (const auto& block : raw.fixed_shunts) add_raw_fixed_shunt(PsseRecord(block[0]), grid);
    for (const auto& block : raw.generators) add_raw_generator(PsseRecord(block[0]), version, grid);
    for (const auto& block : raw.branches) add_raw_line(PsseRecord(block[0]), version, grid);
    for (const auto& block : raw.switching_devices) {
        add_raw_switching_device(PsseRecord(block[0]), grid);
    }
    add_raw_transformers(raw, grid);
    for (const auto& block : raw.switched_shunts) {
        add_raw_switched_shunt(PsseRecord(block[0]), version, grid);
    }
    return grid;
}

}  // namespace gridwave::importing
