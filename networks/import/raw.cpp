// Fields have PSS/E's names and defaults.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "networks/import/raw_sections.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/text_file.hpp"

namespace gridwave::importing {
namespace {

/// The value for a version, from a list of the versions at which it changed.
std::size_t as_of(int version, std::initializer_list<std::pair<int, std::size_t>> changes) {
    std::size_t value = 0;
    for (const auto& [since, changed] : changes) {
        if (version >= since) value = changed;
    }
    return value;
}

/// Up to version 30 a bus has its shunt, and in version 23 its load too.
void add_raw_bus(const PsseLine& line, const RawFile& raw, Grid& grid) {
    struct Fields {
        std::size_t name, kv, type, vm;
    };
    const int version = raw.version;
    const Fields at = version == 23   ? Fields{9, 10, 1, 7}
                      : version <= 30 ? Fields{1, 2, 3, 8}
                                      : Fields{1, 2, 3, 7};
    const PsseRecord record =
        raw.record(line, "bus", as_of(version, {{23, 12}, {24, 11}, {31, 13}}));
    const std::size_t index = grid.buses.size();
    // A solved file may mark a generator at its limit with -2.
    const double type = record.number(at.type, "IDE", 1);
    GridBus& bus = grid.add_bus(record.number(0, "I"), type == -2 ? 2 : type, record.where());
    bus.label = record.text(at.name);
    bus.kv = record.number(at.kv, "BASKV", 0);
    bus.v = record.number(at.vm, "VM", 1);
    bus.angle = record.number(at.vm + 1, "VA", 0);
    if (bus.label.find(unknown_character) != std::string::npos) {
        grid.notes.add("a name has a character in an unknown encoding; save the file as UTF-8",
                       bus.name);
    }
    if (version > 30) return;
    const Complex shunt{record.number(4, "GL", 0), record.number(5, "BL", 0)};
    if (shunt != 0.0) {
        grid.shunts.push_back({grid.new_name("shunt", {index}), index, shunt / grid.base_power});
    }
    if (version > 23) return;
    const Complex demand{record.number(2, "PL", 0), record.number(3, "QL", 0)};
    if (demand != 0.0) grid.loads.push_back({grid.new_name("load", {index}), index, demand});
}

/// Some writers give every load of version 32 the last field of version 33.
std::size_t most_load_fields(const RawFile& raw) {
    const RawSection& loads = raw[Section::loads];
    const auto has_it = [](const RawBlock& block) { return PsseRecord(block[0]).size() == 14; };
    if (raw.version == 32 && loads.size() > 2 && std::ranges::all_of(loads, has_it)) return 14;
    return as_of(raw.version, {{23, 12}, {31, 13}, {33, 14}, {34, 18}, {36, 19}});
}

void add_raw_load(const PsseRecord& record, const RawFile& raw, Grid& grid) {
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::string name = grid.new_name("load", {bus}, record.id(1));
    Complex power{record.number(5, "PL", 0), record.number(6, "QL", 0)};
    const Complex current{record.number(7, "IP", 0), record.number(8, "IQ", 0)};
    // YQ is a susceptance, and so negative for an inductive load.
    const Complex admittance{record.number(9, "YP", 0), -record.number(10, "YQ", 0)};
    if (raw.version >= 34 && record.number(16, "DGENF", 0) != 0) {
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

void add_raw_fixed_shunt(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const PsseRecord record = raw.record(line, "fixed shunt", raw.version >= 36 ? 6 : 5);
    const std::size_t bus = raw_bus(record, 0, grid);
    const Complex power{record.number(3, "GL", 0), record.number(4, "BL", 0)};
    // Sequence data can make an earthing transformer of a shunt of zero.
    (power == 0.0 ? grid.empty_shunts : grid.shunts)
        .push_back({.name = power == 0.0 ? "" : grid.new_name("shunt", {bus}, record.id(1)),
                    .bus = bus,
                    .y = power / grid.base_power,
                    .closed = record.in_service(2),
                    .id = record.id(1)});
}

/// BINIT follows the name RMIDNT, which writers of one version put in different places.
std::size_t initial_susceptance_field(const PsseRecord& record, int version) {
    for (const std::size_t name : {5, 6, 8}) {
        const bool is_name = record.is_quoted(name) && record.is_number(name + 1);
        if (version < 35 && is_name) return name + 1;
    }
    return as_of(version, {{23, 5}, {29, 6}, {30, 7}, {32, 9}, {35, 11}});
}

void add_raw_switched_shunt(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const std::size_t binit = initial_susceptance_field(PsseRecord(line), raw.version);
    const PsseRecord record =
        raw.record(line, "switched shunt",
                   binit + 1 + as_of(raw.version, {{23, 16}, {34, 17}, {35, 24}, {36, 25}}));
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::string name = grid.new_name("switched_shunt", {bus});
    const double mvar = record.number(binit, "BINIT", 0);
    if (mvar == 0) {
        grid.notes.add("switched shunts that are set to zero are left out", name);
        return;
    }
    grid.notes.add("switched shunts stay at their present step", name);
    const bool closed = binit < 9 || record.in_service(raw.version >= 35 ? 4 : 3);
    grid.shunts.push_back({name, bus, {0, mvar / grid.base_power}, closed});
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

void add_raw_generator(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const PsseRecord record = raw.record(
        line, "generator", as_of(raw.version, {{23, 26}, {31, 28}, {34, 29}, {35, 30}, {36, 32}}));
    const std::size_t bus = raw_bus(record, 0, grid);
    const std::size_t mbase = raw.version >= 35 ? 9 : 8;
    const int regulated = std::abs(record.code(7, "IREG", 0, -999'999'999, 999'999'999));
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
    read_control_mode(record, raw.version >= 35 ? 28 : 26, unit);
    if (unit.closed && grid.buses[bus].role == BusRole::load) {
        unit.closed = false;
        unit.is_ignored = true;
    }
    if (raw.version >= 36 && !record.text(30).empty()) {
        grid.notes.add("a voltage droop control is left out, so the unit holds its set point",
                       unit.name);
    }
    if (record.number(mbase + 3, "RT", 0) != 0 || record.number(mbase + 4, "XT", 0) != 0) {
        grid.notes.add("a step-up transformer within a generator's record (RT, XT) is left out",
                       unit.name);
    }
}

/// Up to version 27 a branch with a ratio is a transformer.
void add_raw_branch(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const std::size_t gi = as_of(raw.version, {{23, 11}, {28, 9}, {34, 19}});
    const PsseRecord record =
        raw.record(line, "branch", gi + as_of(raw.version, {{23, 14}, {31, 15}, {36, 16}}));
    if (raw.version < 34 && record.is_quoted(6)) {
        record.fail("RATEA (field 7) is a name, as from version 34 on; check the first line");
    }
    GridBranch branch{.from = raw_bus(record, 0, grid),
                      .to = raw_bus(record, 1, grid),
                      .z = {record.number(3, "R", 0), record.number(4, "X")},
                      .b = record.number(5, "B", 0),
                      .closed = record.in_service(gi + 4),
                      .id = record.id(2)};
    branch.from_shunt = {record.number(gi, "GI", 0), record.number(gi + 1, "BI", 0)};
    branch.to_shunt = {record.number(gi + 2, "GJ", 0), record.number(gi + 3, "BJ", 0)};
    if (raw.version <= 27) {
        grid.add_branch_with_ratio(branch, record.number(9, "RATIO", 0),
                                   record.number(10, "ANGLE", 0), record.where());
        return;
    }
    branch.name = grid.new_name("line", {branch.from, branch.to}, branch.id);
    grid.branches.push_back(branch);
}

void add_raw_switching_device(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const std::size_t status = raw.version >= 36 ? 5 : 16;
    const PsseRecord record = raw.record(line, "switching device", status + 5);
    GridBranch device{.type = BranchType::breaker,
                      .from = raw_bus(record, 0, grid),
                      .to = raw_bus(record, 1, grid),
                      // Status 2 is "stuck closed".
                      .closed = record.code(status, "STAT", 1, 0, 2) != 0,
                      .id = record.id(2)};
    device.name = grid.new_name("switch", {device.from, device.to}, device.id);
    grid.notes.add("switching devices are ideal breakers, without their reactance", device.name);
    grid.branches.push_back(device);
}

void add_raw_induction_machine(const PsseLine& line, const RawFile& raw, Grid& grid) {
    constexpr double typical_q_per_p = 0.5;
    const std::size_t pset = raw.version >= 36 ? 14 : 13;
    const PsseRecord record = raw.record(line, "induction machine", pset + 21);
    if (!grid.find_bus(record.number(0, "I"))) {
        grid.notes.add("an induction machine at a bus that the file lacks is left out",
                       fmt::format("line {}", line.where.line));
        return;
    }
    const std::size_t bus = raw_bus(record, 0, grid);
    const double p = record.number(pset, "PSET", 0);
    if (p == 0) return;
    grid.loads.push_back({grid.new_name("motor", {bus}, record.id(1)),
                          bus,
                          {p, typical_q_per_p * std::abs(p)},
                          record.in_service(2)});
    grid.notes.add("an induction machine becomes a load of its power, and half as many Mvar",
                   grid.loads.back().name);
}

Grid read_raw_as(std::string_view text, const std::string& file, int version) {
    Grid grid;
    const RawFile raw = split_raw(text, file, version, grid.notes);
    grid.file = file;
    grid.base_power = raw.base_power;
    grid.frequency = raw.frequency;
    grid.limits_by_default = true;
    const auto add_each = [&](Section section, auto add) {
        for (const RawBlock& block : raw[section]) add(block[0], raw, grid);
    };
    add_each(Section::buses, add_raw_bus);
    if (raw.is_change) {
        if (grid.buses.empty()) {
            throw InputError({Location::in(file).file, 1},
                             "IC is 1, so the file only changes another case; save the whole case");
        }
        grid.notes.add("IC is 1, which marks changes to another case; it is read as a whole case");
    }
    const std::size_t load_fields = most_load_fields(raw);
    for (const RawBlock& block : raw[Section::loads]) {
        add_raw_load(raw.record(block[0], "load", load_fields), raw, grid);
    }
    add_each(Section::fixed_shunts, add_raw_fixed_shunt);
    add_each(Section::generators, add_raw_generator);
    add_each(Section::branches, add_raw_branch);
    add_each(Section::switching_devices, add_raw_switching_device);
    add_raw_transformers(raw, grid);
    add_raw_converters(raw, grid);
    add_each(Section::switched_shunts, add_raw_switched_shunt);
    add_each(Section::induction_machines, add_raw_induction_machine);
    for (const RawBlock& block : raw[Section::general_elements]) {
        grid.notes.add(
            "each GNE device is left out, which changes the power flow",
            fmt::format("'{:.40}' (line {})", PsseRecord(block[0]).text(0), block[0].where.line));
    }
    check_decimal_commas(raw, grid.notes);
    return grid;
}

/// The versions that the first bus record could belong to, likeliest first.
std::vector<int> likely_versions(std::string_view text, const std::string& file) {
    PsseLines lines(text, file);
    lines.next_data();
    lines.next();
    lines.next();
    const auto line = lines.next_data();
    const PsseRecord bus(line.value_or(PsseLine{}));
    if (!bus.is_number(0) || bus.text(0) == "0") return {35, 34, 36};
    if (bus.is_quoted(9) || (bus.is_number(1) && !bus.is_quoted(1))) return {23};
    // Fields 8 and 9 are the zone and the voltage up to version 30, and then voltage and angle.
    const bool is_old =
        bus.size() >= 10 && bus.size() <= 12 && bus.text(7).find('.') == std::string_view::npos;
    if (is_old) return {30, 29, 26};
    return {33, 31, 34, 35, 36, 30, 29, 26};
}

}  // namespace

Grid read_raw(std::string_view text, const std::string& file) {
    const int stated = read_raw_heading(text, file).version;
    if (stated != 0 && !comments_contradict(text, file, stated)) {
        return read_raw_as(text, file, stated);
    }
    const std::vector<int> likely = likely_versions(text, file);
    int first_tried = 0;
    for (const int version : likely) {
        if (comments_contradict(text, file, version)) continue;
        if (first_tried == 0) first_tried = version;
        try {
            Grid grid = read_raw_as(text, file, version);
            grid.notes.add(
                stated == 0
                    ? fmt::format("the file states no version, and has the layout of {}", version)
                    : fmt::format(
                          "the file says that it is of version {}, but has the layout of {}",
                          stated, version));
            return grid;
        } catch (const InputError&) {
            // Comments settle the layout. Without them, the next version may be the right one.
            if (stated != 0) break;
        }
    }
    // The comments may be wrong. If not, this gives the error in terms of the likeliest version.
    return read_raw_as(text, file,
                       stated != 0        ? stated
                       : first_tried != 0 ? first_tried
                                          : likely[0]);
}

}  // namespace gridwave::importing
