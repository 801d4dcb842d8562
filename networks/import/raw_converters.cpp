// DC lines and FACTS devices, each as converters that give its power flow at its AC terminals.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/phasor.hpp"
#include "networks/import/raw_sections.hpp"

namespace gridwave::importing {
namespace {

/// The thyristor bridges at one end of a DC line, in kV, kA and Ω.
struct ThyristorEnd {
    std::size_t bus;
    double bridges, highest_angle, lowest_angle, r, x;
    double no_load_voltage;  ///< DC, at 1 pu and the stated tap

    /// Two-terminal and multi-terminal records begin alike.
    ThyristorEnd(const PsseRecord& record, const Grid& grid)
        : bus(raw_bus(record, 0, grid)),
          bridges(std::max(record.number(1, "NB", 1), 1.0)),
          highest_angle(std::clamp(record.number(2, "ANMX", 0), 0.0, 89.0) * degree),
          lowest_angle(std::clamp(record.number(3, "ANMN", 0), 0.0, 89.0) * degree),
          r(record.number(4, "RC", 0)),
          x(std::max(record.number(5, "XC", 0), 0.0)),
          no_load_voltage(bridges * 3 * std::numbers::sqrt2 / std::numbers::pi *
                          record.number(6, "EBAS", 0) * record.number(7, "TR", 1) /
                          record.positive(8, "TAP", 1)) {}

    /// In Mvar. The firing or extinction angle follows the AC voltage `v` within its range, and
    /// beyond that the tap does.
    [[nodiscard]] double absorbed(double v, double voltage, double current, bool rectifies) const {
        const double commutation = bridges * 3 / std::numbers::pi * x * current;
        const double needed = voltage + commutation + (rectifies ? 2 : -2) * bridges * r * current;
        const double cosine = no_load_voltage > 0 ? needed / (no_load_voltage * v) : 1;
        const double angle = std::clamp(std::acos(std::clamp(cosine, 0.0, 1.0)), lowest_angle,
                                        std::max(lowest_angle, highest_angle));
        const double end =
            std::acos(std::clamp(std::cos(angle) * (1 - 2 * commutation / needed), -1.0, 1.0));
        const double tangent = end - angle < 1e-6
                                   ? std::tan(angle)
                                   : (2 * (end - angle) + std::sin(2 * angle) - std::sin(2 * end)) /
                                         (std::cos(2 * angle) - std::cos(2 * end));
        return (needed - commutation) * current * tangent;
    }

    void add(const std::string& name, double voltage, double current, bool rectifies,
             Grid& grid) const {
        const double p =
            (rectifies ? -voltage : voltage) * current - 2 * bridges * r * current * current;
        const auto q = [end = *this, voltage, current, rectifies](double v) {
            return -end.absorbed(v, voltage, current, rectifies);
        };
        const double v = grid.buses[bus].v > 0 ? grid.buses[bus].v : 1;
        grid.add_converter(name, bus, {p, q(v)}).reactive_power_at = q;
        grid.notes.add(std::string(dc_line_note), name);
    }
};

bool is_blocked(const PsseRecord& head, std::size_t mode, const std::vector<std::size_t>& buses,
                Grid& grid) {
    const auto isolated = [&](std::size_t bus) {
        return grid.buses[bus].role == BusRole::isolated;
    };
    if (head.number(mode, "the mode", 0) != 0 && std::ranges::none_of(buses, isolated))
        return false;
    grid.notes.add("DC lines and FACTS devices that are out of service are left out",
                   fmt::format("'{:.40}'", head.text(0)));
    return true;
}

/// The current at which `power` = (voltage + resistance·current)·current.
double current_for(double power, double voltage, double resistance, const PsseRecord& record) {
    const double root = voltage * voltage + 4 * resistance * power;
    if (root < 0) record.fail("the DC line cannot carry its power; check its voltage and RDC");
    return 2 * power / (voltage + std::sqrt(root));
}

void add_dc_line(const RawBlock& block, const RawFile& raw, Grid& grid) {
    const PsseRecord head = raw.record(block[0], "DC line", 12);
    const std::size_t most = raw.version >= 34 ? 18 : 17;
    const ThyristorEnd rectifier(raw.record(block[1], "rectifier", most), grid);
    const ThyristorEnd inverter(raw.record(block[2], "DC inverter", most), grid);
    if (is_blocked(head, 1, {rectifier.bus, inverter.bus}, grid)) return;
    const double order = head.number(3, "SETVL", 0);
    if (order == 0) return;
    // VSCHD is held at the point that lies RCOMP from the inverter. A negative order is met at
    // the inverter.
    const double resistance = head.number(2, "RDC", 0), compounding = head.number(6, "RCOMP", 0);
    const double scheduled = head.positive(4, "VSCHD", 0);
    const double current = head.code(1, "MDC", 0, 0, 2) == 2
                               ? std::abs(order) / 1000
                               : current_for(std::abs(order), scheduled,
                                             (order > 0 ? resistance : 0) - compounding, head);
    const double received = scheduled - compounding * current;
    const std::string name = grid.new_name("dc", {rectifier.bus, inverter.bus});
    rectifier.add(grid.new_name(name, {}, "rectifier"), received + resistance * current, current,
                  true, grid);
    inverter.add(grid.new_name(name, {}, "inverter"), received, current, false, grid);
}

/// On each pole, the converter that holds the DC voltage takes what the others leave.
void add_multi_terminal_line(const RawBlock& block, const RawFile& raw, Grid& grid) {
    const PsseRecord head = raw.record(block[0], "multi-terminal DC line", 8);
    std::vector<PsseRecord> converters;
    std::vector<std::size_t> buses;
    for (int k = 1; k <= head.code(1, "NCONV", 0, 0, 999); ++k) {
        converters.push_back(raw.record(block[k], "DC converter", 16));
        const auto bus = grid.find_bus(converters.back().number(0, "IB"));
        if (!bus) {
            grid.notes.add("a multi-terminal DC line at buses that the file lacks is left out",
                           fmt::format("'{:.40}'", head.text(0)));
            return;
        }
        buses.push_back(*bus);
    }
    if (is_blocked(head, 4, buses, grid)) return;
    for (const bool positive : {true, false}) {
        const double holder = head.number(positive ? 5 : 7, "VCONV", 0);
        const auto on_pole = [&](const PsseRecord& converter) {
            return (converter.number(15, "CNVCOD", 1) >= 0) == positive;
        };
        if (std::ranges::none_of(converters, on_pole)) continue;
        const auto held = std::ranges::find_if(converters, [&](const PsseRecord& converter) {
            return on_pole(converter) && converter.number(0, "IB") == holder;
        });
        if (held == converters.end()) head.fail("VCONV is not the bus of a converter of its pole");
        const double voltage = held->positive(12, "SETVL", 0);
        const auto add = [&](const PsseRecord& converter, double current) {
            const ThyristorEnd end(converter, grid);
            if (current == 0) return;
            end.add(grid.new_name("dc", {end.bus}), voltage, std::abs(current), current > 0, grid);
        };
        double surplus = 0;
        for (const PsseRecord& converter : converters) {
            if (!on_pole(converter) || &converter == &*held) continue;
            const double current = converter.number(12, "SETVL", 0) /
                                   (head.code(4, "MDC", 0, 0, 2) == 2 ? 1000 : voltage);
            add(converter, current);
            surplus += current;
        }
        add(*held, -surplus);
    }
    grid.notes.add("the losses of a multi-terminal DC line's conductors are left out",
                   fmt::format("'{:.40}'", head.text(0)));
}

void regulate(GridUnit& unit, double v, double q_min, double q_max, double remote, Grid& grid) {
    unit.regulates = v > 0;
    unit.v = v;
    unit.q_min = q_min;
    unit.q_max = q_max;
    if (remote != 0 && grid.find_bus(remote) != unit.bus)
        unit.regulated_bus = grid.find_bus(remote);
}

void add_vsc_line(const RawBlock& block, const RawFile& raw, Grid& grid) {
    const PsseRecord head = raw.record(block[0], "VSC DC line", 11);
    const std::size_t most = raw.version >= 34 ? 16 : 15;
    PsseRecord ordered = raw.record(block[1], "VSC converter", most);
    PsseRecord holder = raw.record(block[2], "VSC converter", most);
    const std::vector buses{raw_bus(ordered, 0, grid), raw_bus(holder, 0, grid)};
    if (!head.text(1).empty() && is_blocked(head, 1, buses, grid)) return;
    if (is_blocked(ordered, 1, {}, grid) || is_blocked(holder, 1, {}, grid)) return;
    if (ordered.code(1, "TYPE", 0, 0, 2) == 1) std::swap(ordered, holder);
    if (ordered.number(1, "TYPE") != 2) {
        grid.notes.add("a VSC line with no order for its power (TYPE 2) is left out",
                       fmt::format("'{:.40}'", head.text(0)));
        return;
    }
    // Some writers give both ends their powers.
    const bool both_ordered = holder.number(1, "TYPE") == 2;
    const auto loss = [](const PsseRecord& converter, double current) {
        const double kw = converter.number(5, "ALOSS", 0) +
                          converter.number(6, "BLOSS", 0) * 1000 * std::abs(current);
        return std::max(kw, converter.number(7, "MINLOSS", 0)) / 1000;
    };
    // The current flows towards the converter that has the order, which is for its AC side.
    const double voltage = both_ordered ? 0 : holder.positive(3, "DCSET", 0);
    const double order = ordered.number(3, "DCSET", 0);
    double current = 0;
    for (int pass = 0; pass < 8 && !both_ordered; ++pass) {
        current =
            current_for(order + loss(ordered, current), voltage, -head.number(2, "RDC", 0), head);
    }
    const std::string line = grid.new_name("dc", buses);
    const auto add = [&](const PsseRecord& converter, double p) {
        const std::size_t bus = raw_bus(converter, 0, grid);
        GridUnit& unit =
            grid.add_converter(grid.new_name(line, {}, bus == buses[0] ? "from" : "to"), bus, p);
        unit.rating = std::max(converter.number(8, "SMAX", 0), 0.0);
        const double setting = converter.number(4, "ACSET", 1);
        if (converter.code(2, "MODE", 1, 1, 2) == 1) {
            regulate(unit, setting, converter.number(12, "MINQ", -9999),
                     converter.number(11, "MAXQ", 9999), converter.number(13, "REMOT", 0), grid);
        } else if (setting != 0 && std::abs(setting) < 1) {
            unit.power.imag(p * std::sqrt(1 - setting * setting) / setting);
        }
        grid.notes.add(std::string(dc_line_note), unit.name);
    };
    add(ordered, order);
    add(holder,
        both_ordered ? holder.number(3, "DCSET", 0) : -voltage * current - loss(holder, current));
}

/// Its shunt converter holds the voltage at I, and its series one delivers PDES and QDES to J.
void add_facts_device(const PsseLine& line, const RawFile& raw, Grid& grid) {
    const PsseRecord record = raw.record(line, "FACTS device", raw.version >= 34 ? 22 : 21);
    std::vector buses{raw_bus(record, 1, grid)};
    if (record.number(2, "J", 0) != 0) buses.push_back(raw_bus(record, 2, grid));
    if (!record.text(3).empty() && is_blocked(record, 3, buses, grid)) return;
    const int mode = record.code(3, "MODE", 1, 0, 8);
    const std::string name = grid.new_name("facts", buses);
    Complex carried;
    if (buses.size() == 2 && (mode == 1 || mode == 5 || mode == 6)) {
        carried = {record.number(4, "PDES", 0), record.number(5, "QDES", 0)};
        grid.add_converter(grid.new_name(name, {}, "to"), buses[1], carried);
        grid.notes.add(
            "a series FACTS device becomes a gfl_inverter at each end, without the reactive power "
            "that its series voltage adds",
            name);
    } else if (buses.size() == 2) {
        const Complex z{record.number(16, "SET1", 0), record.number(17, "SET2", 0)};
        grid.branches.push_back({.name = grid.new_name(name, {}, "series"),
                                 .from = buses[0],
                                 .to = buses[1],
                                 .z = mode == 3 ? z : 0.0});
        if (mode > 3) grid.notes.add("a FACTS device's fixed series voltage is left out", name);
    }
    const double limit = std::abs(record.number(7, "SHMX", 9999));
    if (limit == 0 && carried == 0.0) return;
    GridUnit& shunt = grid.add_converter(name, buses[0], -carried);
    if (limit == 0) return;
    regulate(shunt, record.number(6, "VSET", 1), -limit - carried.imag(), limit - carried.imag(),
             record.number(19, "FCREG", 0), grid);
    if (limit < 9999 && carried == 0.0) shunt.rating = limit;
    grid.notes.add(
        "a shunt FACTS device becomes a gfl_inverter with a current limit, which keeps the "
        "reactive power that it starts with",
        name);
}

}  // namespace

void add_raw_converters(const RawFile& raw, Grid& grid) {
    for (const RawBlock& block : raw[Section::dc_lines]) add_dc_line(block, raw, grid);
    for (const RawBlock& block : raw[Section::vsc_lines]) add_vsc_line(block, raw, grid);
    for (const RawBlock& block : raw[Section::multi_terminal_lines]) {
        add_multi_terminal_line(block, raw, grid);
    }
    for (const RawBlock& block : raw[Section::facts]) add_facts_device(block[0], raw, grid);
}

}  // namespace gridwave::importing
