#include "networks/import/dyr_relays.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave::importing {

// MINS 'VTGTPAT' MONITORED_BUS GENERATOR_BUS ID VL VU TP TB, and FRQTPAT with FL and FU in hertz.
Fate read_trip_relay(const DyrRecord& dyr, Grid& grid) {
    const PsseRecord& record = dyr.record;
    const bool of_voltage = dyr.model.starts_with('V');
    if (record.size() != 9) {
        record.fail(
            fmt::format("{} takes two buses, an identifier and 4 values, but this record has "
                        "{} fields after its name",
                        dyr.model, record.size() - 2));
    }
    const auto sensed = grid.find_bus(record.number(2, "the monitored bus"));
    const auto own = grid.find_bus(record.number(3, "the generator's bus"));
    double low = record.number(5, "the lower threshold"),
           high = record.number(6, "the upper threshold");
    const double pickup = record.number(7, "TP"), breaker = record.number(8, "TB");
    const auto unit = std::ranges::find_if(grid.units, [&](const GridUnit& each) {
        return each.bus == own && each.id == record.id(4) && !each.is_load;
    });
    const std::string line = fmt::format("line {}", record.where().line);
    if (unit == grid.units.end() || !sensed) {
        grid.notes.add("a relay is left out if its generator or its bus is not in the case", line);
        return Fate::dropped;
    }
    dyr.megawatts = unit->power.real();
    if (low > high) {
        std::swap(low, high);
        grid.notes.add("a relay's lower threshold is above its upper one, so they are swapped",
                       line);
    }
    if (low == high || high <= 0) {
        grid.notes.add("a relay whose thresholds leave no normal band is left out", line);
        return Fate::dropped;
    }
    if (pickup < 0 || breaker < 0) grid.notes.add("a relay's negative time is taken as 0", line);

    const auto stage = [&](double level) {
        return fmt::format("{{{}1: {:.12g}, t1: {:.12g}}}", of_voltage ? 'v' : 'f', level,
                           std::max(pickup, 0.0));
    };
    unit->relays.emplace_back(
        *sensed,
        fmt::format(
            "type: {}, {}over: {}, breaker_time: {:.12g}",
            of_voltage ? "voltage_relay, measures: positive_sequence" : "frequency_relay, v_min: 0",
            low > 0 ? "under: " + stage(low) + ", " : "", stage(high), std::max(breaker, 0.0)));
    return Fate::kept;
}

void add_trip_relays(Grid& grid) {
    const std::vector<bool> used = grid.used_buses();
    for (const GridUnit& unit : grid.units) {
        int count = 0;
        for (const auto& [bus, keys] : unit.relays) {
            if (!used[bus]) {
                grid.notes.add("a relay whose bus is out of service is left out", unit.name);
                continue;
            }
            grid.controllers.emplace_back(
                fmt::format("relay{}_{}", ++count, unit.name),
                fmt::format("{{{}, bus: {}, opens: {}}}", keys, grid.buses[bus].name, unit.name));
        }
    }
}

}  // namespace gridwave::importing
