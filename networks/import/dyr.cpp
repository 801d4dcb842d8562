// Each model's values stand in PSS/E's order.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "networks/import/psse_record.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

enum class ModelRole { machine, inverter, exciter, governor, other };

ModelRole role_of_model(std::string_view model) {
    const auto fits = [&](std::initializer_list<std::string_view> patterns) {
        return std::ranges::any_of(patterns, [&](auto pattern) { return matches(pattern, model); });
    };
    if (fits({"REGC*", "WT3G*", "WT4G*", "PVGU*", "PVD1", "DERA*"})) return ModelRole::inverter;
    if (fits({"GEN*"})) return ModelRole::machine;
    if (fits({"*GOV*", "GAST*", "IEEEG*", "IEESGO", "WSIEG1", "WPIDHY", "WSHY*", "HYG*", "CRCMGV",
              "URGS3T"})) {
        return ModelRole::governor;
    }
    if (fits({"SEXS",  "ESAC*", "ESDC*", "ESST*", "ESUR*", "EX*",   "IEEET*", "IEEEX*",
              "IEET*", "IEEX*", "SCRX",  "AC*A",  "AC*B",  "AC*C",  "DC*A",   "DC*B",
              "DC*C",  "ST*B",  "ST*C",  "URST*", "REXS*", "BBSEX*"})) {
        return ModelRole::exciter;
    }
    return ModelRole::other;
}

/// The values after the bus, the model's name and the unit's identifier.
std::vector<double> model_values(const PsseRecord& record, std::size_t count) {
    if (record.size() != 3 + count) {
        record.fail(
            fmt::format("{} takes {} values, but this record has {}; look for a missing "
                        "value, a missing '/' or a decimal comma",
                        record.id(1), count, record.size() - 3));
    }
    std::vector<double> values;
    for (std::size_t k = 0; k < count; ++k) {
        values.push_back(record.number(3 + k, fmt::format("value {} of {}", k + 1, record.id(1))));
    }
    return values;
}

ModelValues controller_values(const PsseRecord& record, std::string_view type) {
    ModelValues values(type);
    values.read(model_values(record, values.record_size()));
    return values;
}

void read_machine_model(const PsseRecord& record, GridUnit& unit, Notes& notes) {
    const std::string model = record.id(1);
    Dynamics& data = unit.dynamics;
    unit.type = machine_type;
    std::vector<double> c;
    if (model == "GENROU" || model == "GENROE") {
        c = model_values(record, 14);
        data.rotor = {c[4], c[5]};
        data.sheet = {.xl = c[11],
                      .xd = c[6],
                      .xq = c[7],
                      .xdp = c[8],
                      .xqp = c[9],
                      .xdpp = c[10],
                      .xqpp = c[10],
                      .td0p = c[0],
                      .tq0p = c[2],
                      .td0pp = c[1],
                      .tq0pp = c[3]};
    } else if (model == "GENSAL" || model == "GENSAE") {
        c = model_values(record, 12);
        data.rotor = {c[3], c[4]};
        data.sheet = {.xl = c[9],
                      .xd = c[5],
                      .xq = c[6],
                      .xdp = c[7],
                      .xqp = c[6],
                      .xdpp = c[8],
                      .xqpp = c[8],
                      .td0p = c[0],
                      .tq0p = 0,
                      .td0pp = c[1],
                      .tq0pp = c[2]};
    } else if (model == "GENCLS") {
        c = model_values(record, 2);
        if (c[0] == 0) {
            unit.type = source_type;
            notes.add("GENCLS without inertia is a source behind its impedance", unit.name);
            return;
        }
        data.rotor = {c[0], c[1]};
        notes.add("GENCLS is a typical machine and exciter, with its inertia and damping",
                  unit.name);
        data.has_exciter = true;
    } else {
        notes.add(fmt::format("{:.20} is replaced by a typical machine", model), unit.name);
    }
    if (data.rotor && (data.rotor->inertia <= 0 || data.rotor->damping < 0)) {
        record.fail("the inertia H must be positive, and the damping D not negative");
    }
    if (const auto& s = data.sheet; s && !(std::min({s->xd, s->xq, s->xdp, s->xdpp, s->td0p}) > 0 &&
                                           std::min({s->xl, s->tq0p, s->td0pp, s->tq0pp}) >= 0)) {
        record.fail("the reactances and T'do must be positive, and no time constant negative");
    }
    if (data.sheet && (c.back() != 0 || c[c.size() - 2] != 0)) {
        notes.add("saturation is left out", unit.name);
    }
}

void read_exciter_model(const PsseRecord& record, GridUnit& unit, Notes& notes) {
    unit.dynamics.has_exciter = true;
    if (record.id(1) != "SEXS") {
        notes.add(fmt::format("{:.20} is replaced by a typical exciter", record.id(1)), unit.name);
        return;
    }
    ModelValues& k = unit.dynamics.exciter.emplace(controller_values(record, "sexs"));
    if (k["gain"] <= 0 || std::min({k["ta"], k["tb"], k["te"]}) < 0) {
        record.fail("SEXS needs a positive gain K, and no negative time constant");
    }
}

std::optional<double> droop_of_other_governor(const PsseRecord& record) {
    const std::string model = record.id(1);
    double droop = 0;
    if (model == "GAST" || model == "HYGOV") droop = record.number(3, "R");
    if (model == "GGOV1") droop = record.number(5, "R");
    if (model == "IEEEG1") droop = 1 / record.number(5, "K");
    return droop > 0 && droop <= 1 ? std::optional(droop) : std::nullopt;
}

void read_governor_model(const PsseRecord& record, GridUnit& unit, Notes& notes) {
    Dynamics& data = unit.dynamics;
    data.has_governor = true;
    if (record.id(1) != "TGOV1") {
        data.droop = droop_of_other_governor(record);
        notes.add(fmt::format("{:.20} is replaced by a typical governor{}", record.id(1),
                              data.droop ? " with its droop" : ""),
                  unit.name);
        return;
    }
    ModelValues& k = data.governor.emplace(controller_values(record, "tgov1"));
    if (k["droop"] <= 0 || std::min({k["t1"], k["t2"], k["t3"], k["damping"]}) < 0 ||
        (k["t2"] > 0 && k["t3"] == 0)) {
        record.fail("TGOV1 needs a positive R, a positive T3 with T2, and no negative T or Dt");
    }
}

std::optional<PsseRecord> next_dyr_record(PsseLines& lines) {
    while (const auto first = lines.next_data()) {
        PsseRecord record(*first);
        while (!record.ends_with_slash()) {
            const auto line = lines.next_data();
            if (!line) record.fail("this record has no closing '/'; is the file cut short?");
            record.append(*line);
        }
        if (record.size() > 0) return record;
    }
    return std::nullopt;
}

class DyrReader {
public:
    explicit DyrReader(Grid& grid) : grid_(grid) {
        for (GridUnit& unit : grid.units) units_.emplace(std::pair(unit.bus, unit.id), &unit);
    }

    void read(const PsseRecord& record) {
        if (record.size() < 3) record.fail("expected a record such as \"30 'GENROU' 1 ... /\"");
        const bool is_users = record.id(1) == "USRMDL";
        const std::string model = fmt::format("{:.20}", record.id(is_users ? 3 : 1));
        if (record.is_number(1))
            record.fail("expected a model's name after the bus, as in a DYR file");
        const ModelRole role = role_of_model(model);
        GridUnit* const unit = unit_of(record);
        if (unit == nullptr) {
            grid_.notes.add("dynamic records that belong to no generator are left out",
                            fmt::format("{} (line {})", model, record.where().line));
        } else if (role == ModelRole::other || (is_users && role != ModelRole::inverter)) {
            grid_.notes.add(model + " is left out", unit->name);
        } else {
            apply(record, model, role, *unit);
        }
    }

    [[nodiscard]] bool applied_any() const { return !seen_.empty(); }

private:
    [[nodiscard]] GridUnit* unit_of(const PsseRecord& record) const {
        if (!record.is_number(0)) return nullptr;
        const auto bus = grid_.find_bus(record.number(0, "IBUS"));
        const auto found = bus ? units_.find({*bus, record.id(2)}) : units_.end();
        return found == units_.end() ? nullptr : found->second;
    }

    void apply(const PsseRecord& record, const std::string& model, ModelRole role, GridUnit& unit) {
        const ModelRole slot = role == ModelRole::inverter ? ModelRole::machine : role;
        if (!seen_.emplace(&unit, slot).second) {
            grid_.notes.add("of two models for one job, the later is left out",
                            fmt::format("{} (line {})", model, record.where().line));
            return;
        }
        if (!unit.closed) return;
        if (role == ModelRole::machine) read_machine_model(record, unit, grid_.notes);
        if (role == ModelRole::exciter) read_exciter_model(record, unit, grid_.notes);
        if (role == ModelRole::governor) read_governor_model(record, unit, grid_.notes);
        if (role == ModelRole::inverter) {
            unit.type = follower_type;
            grid_.notes.add(model + " is replaced by a typical gfl_inverter", unit.name);
        }
    }

    Grid& grid_;
    std::map<std::pair<std::size_t, std::string>, GridUnit*> units_;
    std::set<std::pair<const GridUnit*, ModelRole>> seen_;
};

}  // namespace

void read_dyr(std::string_view text, const std::string& file, Grid& grid) {
    PsseLines lines(text, file);
    DyrReader reader(grid);
    for (std::size_t count = 1; const auto record = next_dyr_record(lines); ++count) {
        if (count > max_records) {
            record->fail(
                fmt::format("there are more than {} records, which is the limit", max_records));
        }
        reader.read(*record);
    }
    if (!reader.applied_any()) {
        throw InputError(Location::in(file),
                         fmt::format("no record gives a model to a generator of {}; check that the "
                                     "two files belong together",
                                     grid.file));
    }
}

}  // namespace gridwave::importing
