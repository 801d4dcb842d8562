// DC lines and FACTS devices, each as converters that give its power flow at its AC terminals.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "engine/phasor.hpp"
#include "engine/sparse_lu.hpp"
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
    const auto has_capacitor = [xcap = raw.version >= 35 ? 17U : 16U](const PsseLine& line) {
        const PsseRecord end(line);
        return !end.is_quoted(xcap) && end.is_number(xcap) && end.number(xcap, "XCAP") != 0;
    };
    if (has_capacitor(block[1]) || has_capacitor(block[2])) {
        grid.notes.add("a DC line's commutating capacitors are left out, so it absorbs too much",
                       name);
    }
}

/// The conductors of a multi-terminal line.
class DcNetwork {
public:
    DcNetwork(const RawBlock& block, const PsseRecord& head, const RawFile& raw) {
        const int first_bus = 1 + head.code(1, "NCONV", 0, 0, 999);
        size_ = head.code(2, "NDCBS", 0, 0, 999);
        std::map<double, int> nodes;
        for (int k = 0; k < size_; ++k) {
            const PsseRecord bus = raw.record(block[first_bus + k], "DC bus", 8);
            nodes[bus.number(0, "IDC")] = k;
            if (bus.number(5, "IDC2", 0) == 0) node_of_converter_[bus.number(1, "IB", 0)] = k;
        }
        for (std::size_t k = first_bus + size_; k < block.size(); ++k) {
            const PsseRecord link = raw.record(block[k], "DC link", 6);
            const auto from = nodes.find(std::abs(link.number(0, "IDC")));
            const auto to = nodes.find(std::abs(link.number(1, "JDC")));
            if (from == nodes.end() || to == nodes.end()) link.fail("the line has no such DC bus");
            const std::size_t rdc = raw.version >= 31 || link.size() == 6 ? 4 : 3;
            const double g = 1 / std::max(link.number(rdc, "RDC", 0), least_resistance);
            const int a = from->second, b = to->second;
            links_.insert(links_.end(), {{a, a, g}, {b, b, g}, {a, b, -g}, {b, a, -g}});
        }
    }

    /// By how much each converter's voltage exceeds the first one's, when the others feed these
    /// currents. There is no answer unless all lie between one set of conductors and ground.
    [[nodiscard]] std::optional<std::vector<double>> rises(
        const std::vector<const PsseRecord*>& converters,
        const std::vector<double>& currents) const {
        std::vector<int> nodes;
        std::vector<double> voltages(size_);
        for (std::size_t k = 0; k < converters.size(); ++k) {
            const auto found = node_of_converter_.find(converters[k]->number(0, "IB"));
            if (found == node_of_converter_.end()) return std::nullopt;
            nodes.push_back(found->second);
            voltages[found->second] += currents[k];
        }
        std::vector<Entry<double>> entries = links_;
        for (int k = 0; k < size_; ++k) {
            entries.push_back({k, k, k == nodes[0] ? 1 / least_resistance : leakage});
        }
        SparseLu<double> factors(size_, entries);
        if (factors.singular_column() >= 0) return std::nullopt;
        factors.solve(voltages);
        std::vector<double> result;
        for (const int node : nodes) result.push_back(voltages[node] - voltages[nodes[0]]);
        return result;
    }

private:
    static constexpr double least_resistance = 1e-4, leakage = 1e-10;

    int size_ = 0;
    std::map<double, int> node_of_converter_;
    std::vector<Entry<double>> links_;
};

/// The first converter holds the DC voltage, and takes what the others and the conductors leave.
/// Returns whether the conductors could be counted.
bool add_pole(const std::vector<const PsseRecord*>& pole, bool orders_current,
              const DcNetwork& network, Grid& grid) {
    constexpr int passes = 40;
    const double held = pole[0]->positive(12, "SETVL", 0);
    std::vector<double> voltages(pole.size(), held), currents(pole.size());
    bool lossy = true;
    for (int pass = 0; pass < passes; ++pass) {
        for (std::size_t k = 1; k < pole.size(); ++k) {
            currents[k] = pole[k]->number(12, "SETVL", 0) / (orders_current ? 1000 : voltages[k]);
        }
        if (!lossy) break;
        const auto rises = network.rises(pole, currents);
        lossy = rises && std::ranges::all_of(*rises, [&](double v) { return std::abs(v) < held; });
        for (std::size_t k = 1; k < pole.size(); ++k)
            voltages[k] = held + (lossy ? (*rises)[k] : 0);
    }
    for (std::size_t k = 1; k < pole.size(); ++k) currents[0] -= currents[k];
    for (std::size_t k = 0; k < pole.size(); ++k) {
        const ThyristorEnd end(*pole[k], grid);
        if (currents[k] == 0) continue;
        end.add(grid.new_name("dc", {end.bus}), voltages[k], std::abs(currents[k]), currents[k] > 0,
                grid);
    }
    return lossy;
}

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
    const DcNetwork network(block, head, raw);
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
        std::vector pole{&std::as_const(*held)};
        for (const PsseRecord& converter : converters) {
            if (on_pole(converter) && &converter != pole[0]) pole.push_back(&converter);
        }
        if (!add_pole(pole, head.code(4, "MDC", 0, 0, 2) == 2, network, grid)) {
            grid.notes.add("the losses of a multi-terminal DC line's conductors are left out",
                           fmt::format("'{:.40}'", head.text(0)));
        }
    }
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
        "a shunt FACTS device becomes a gfl_inverter with a current limit, which supports its "
        "own bus's voltage with a typical droop",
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
