#include <fmt/format.h>

#include "networks/case/load.hpp"
#include "networks/import/inverters.hpp"
#include "networks/import/mending.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// The short form of REGFMA1's record has no QVFlag, and its last six gains come in two orders.
DyrOrder short_regfma1(const ComponentType& type, const DyrRecord& record, Notes& notes) {
    // Kiv is several times 1/s, and Kipmax a fraction of that.
    const bool voltage_first = record.value(14) > 1 && record.value(14) > record.value(16);
    const std::string gains = voltage_first ? "kpv kiv kppmax kipmax kpqmax kiqmax"
                                            : "kppmax kipmax kpqmax kiqmax kpv kiv";
    notes.add("a REGFMA1 of 19 values is taken to have QVFlag 0, and to end in " + gains,
              record.subject());
    return dyr_orders(type,
                      "vflag tpf tqf tvf imaxf emax emin pmax pmin qmax qmin mp mq " + gains)[0];
}

/// The values of a record, or nothing if the type has no order for its model.
std::optional<ModelValues> standard_values(std::string_view name, const DyrRecord& record,
                                           Grid& grid) {
    const ComponentType& type = component_type(name);
    for (const DyrOrder& order : dyr_orders(type, type.dyr)) {
        if (std::ranges::count(order.models, record.model) == 0) continue;
        const bool is_short = name == "regfm_a1" && record.size() + 1 == order.fields.size();
        ModelValues values(type, is_short ? short_regfma1(type, record, grid.notes) : order);
        // As in InterPSS. Taken as a voltage, a plant's order would have 1/mq times the effect.
        if (is_short) values["qvflag"] = 0;
        values.take(record, grid);
        return values;
    }
    return std::nullopt;
}

/// Puts a record's values in their place in the unit, unless that is taken.
bool keep_first(std::optional<ModelValues>& place, ModelValues values, const DyrRecord& record,
                Grid& grid) {
    if (place) {
        grid.notes.add("a unit has two models of the same kind, so the later one is left out",
                       fmt::format("{} (line {})", record.model, record.record.where().line));
        return false;
    }
    values.entry = grid.ledger.size();
    place = std::move(values);
    return true;
}

/// The bus whose number is a record's value, unless that is 0.
std::optional<std::size_t> named_bus(const DyrRecord& record, std::size_t index, Grid& grid,
                                     Fate& fate) {
    if (record.value(index) == 0) return std::nullopt;
    const auto bus = grid.find_bus(std::abs(record.value(index)));
    if (bus && grid.buses[*bus].role != BusRole::isolated) return bus;
    grid.notes.add(record.model + " senses a bus that is missing or isolated, so it takes its own",
                   record.subject());
    fate = Fate::replaced;
    return std::nullopt;
}

Fate typical(const DyrRecord& record, std::string_view type, Grid& grid) {
    grid.notes.add(fmt::format("{} is replaced by a typical {}", record.model, type),
                   record.subject());
    return Fate::replaced;
}

}  // namespace

Fate read_converter(const DyrRecord& record, Grid& grid) {
    GridUnit& unit = *record.unit;
    const std::string_view type = !record.model.starts_with("REGFM")  ? wecc_follower_type
                                  : matches("REGFM*A*", record.model) ? "regfm_a1"
                                                                      : "regfm_b1";
    const auto values = standard_values(type, record, grid);
    if (unit.dynamics.has_record && !unit.dynamics.inverter.converter) {
        grid.notes.add("a unit has two models of the same kind, so the later one is left out",
                       fmt::format("{} (line {})", record.model, record.record.where().line));
        return Fate::dropped;
    }
    if (!keep_first(unit.dynamics.inverter.converter, values.value_or(ModelValues(type)), record,
                    grid))
        return Fate::dropped;
    unit.type = type;
    return values ? Fate::kept : typical(record, type, grid);
}

Fate read_electrical_control(const DyrRecord& record, Grid& grid) {
    InverterRecords& records = record.unit->dynamics.inverter;
    const auto stated = standard_values(wecc_follower_type, record, grid);
    ModelValues values = stated.value_or(ModelValues(wecc_follower_type));
    const std::string_view kind = !stated                            ? "reec_b"
                                  : matches("REEC*A*", record.model) ? "reec_a"
                                  : matches("REEC*B*", record.model) ? "reec_b"
                                                                     : "reec_c";
    choose(values, "reec.type", kind);
    if (!keep_first(records.electrical, std::move(values), record, grid)) return Fate::dropped;
    if (!stated) return typical(record, kind, grid);
    Fate fate = Fate::kept;
    records.held_bus = named_bus(record, 0, grid, fate);
    return fate;
}

Fate read_plant_control(const DyrRecord& record, Grid& grid) {
    InverterRecords& records = record.unit->dynamics.inverter;
    const auto values = standard_values("repc_a", record, grid);
    if (!values) {
        grid.notes.add(record.model + " is left out", record.subject());
        return Fate::dropped;
    }
    if (!keep_first(records.plant, *values, record, grid)) return Fate::dropped;
    Fate fate = Fate::kept;
    records.sensed_bus = named_bus(record, 0, grid, fate);
    records.flow_from = named_bus(record, 1, grid, fate);
    records.flow_to = named_bus(record, 2, grid, fate);
    records.circuit = record.record.id(record.first + 3);
    return fate;
}

}  // namespace gridwave::importing
