// Gives each record of a DYR file to the type whose table has its order, or to a stand-in.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "components/machines/slots.hpp"
#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/import/dyr_relays.hpp"
#include "networks/import/dyr_roles.hpp"
#include "networks/import/inverters.hpp"
#include "networks/import/load_laws.hpp"
#include "networks/import/readers.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// A reader of records that are neither a machine's nor in its slots. They are called after those
/// have been read, in the file's order.
struct DyrHandler {
    std::string_view patterns;
    Fate (*read)(const DyrRecord&, Grid&);
    /// Whether `read` sees only the records of generators that are in service.
    bool of_units = true;
};

const std::vector<DyrHandler> dyr_handlers{
    {"IEELBL IEELOW IEELZN IEELAR IEELAL", read_ieel, false},
    {"REGC* REGFM*A1* REGFM*B1*", read_converter},
    {"REEC*", read_electrical_control},
    {"REPC*", read_plant_control},
    {"VTGTPAT FRQTPAT", read_trip_relay, false},
};

/// Machines whose data a standard one can take, though its equations differ.
constexpr std::pair<std::string_view, std::string_view> machine_stand_ins[]{
    {"genrou",
     "[GENTPJ1 GENTPJU1 GENTPJ GENTPF] td0p td0pp tq0p tq0pp inertia damping xd xq xdp xqp xdpp "
     "xqpp xl s10 s12 | -; [GENDCO] td0p td0pp tq0p tq0pp inertia damping xd xq xdp xqp xdpp xl "
     "s10 s12 -; [GENQEC GENQECU GENQEJU] - td0p td0pp tq0p tq0pp inertia damping xd xq xdp xqp "
     "xdpp xqpp xl s10 s12 -"},
    {"gensal", "[GENTRA] td0p inertia damping xd xq xdp s10 s12 -"}};

struct KnownModel {
    const ComponentType* type = nullptr;
    DyrOrder order;
    ModelRole role = ModelRole::other;
    bool stands_in = false;
};

ModelRole role_of_type(const ComponentType& type) {
    if (!type.slots.empty()) return ModelRole::machine;
    if (fits(type, exciter_slot)) return ModelRole::exciter;
    if (fits(type, governor_slot)) return ModelRole::governor;
    return fits(type, stabiliser_slot) ? ModelRole::stabiliser : ModelRole::other;
}

/// A user's model wins over a built-in one of the same name.
std::map<std::string, KnownModel> known_models(const Grid& grid) {
    std::map<std::string, KnownModel> known;
    const auto offer = [&](const ComponentType& type, std::string_view text, bool stands_in) {
        const ModelRole role = role_of_type(type);
        if (role == ModelRole::other) return;
        for (const DyrOrder& order : dyr_orders(type, text)) {
            for (const std::string& model : order.models)
                known.try_emplace(model, KnownModel{&type, order, role, stands_in});
        }
    };
    for (const UserModel& model : grid.models) offer(*model.type, model.type->dyr, false);
    for (const ComponentType& type : component_types()) offer(type, type.dyr, false);
    for (const auto& [type, order] : machine_stand_ins) offer(component_type(type), order, true);
    return known;
}

const DyrHandler* handler_of(const DyrRecord& record) {
    for (const DyrHandler& handler : dyr_handlers) {
        for (const std::string& pattern : split_choices(handler.patterns)) {
            if (matches(pattern, record.model)) return &handler;
        }
    }
    return nullptr;
}

void check_machine(const DyrRecord& record, const ModelValues& k) {
    if (k["inertia"] <= 0 || k["damping"] < 0)
        record.record.fail("the inertia H must be positive, and the damping D not negative");
    if (k.type().name == classical_type) return;
    const auto below = [&](std::initializer_list<const char*> keys, double least) {
        return std::ranges::any_of(keys, [&](const char* key) { return k[key] < least; });
    };
    if (below({"xd", "xq", "xdp", "xdpp", "td0p"}, std::numeric_limits<double>::min()) ||
        below({"xl", "xqp", "xqpp", "tq0p", "td0pp", "tq0pp"}, 0)) {
        record.record.fail(
            "the reactances and T'do must be positive, and no time constant negative");
    }
}

/// Of the governors that have no type here, those that begin with R, or with 1/R.
std::optional<double> droop_of_other_governor(const DyrRecord& record) {
    double droop = 0;
    for (const char* pattern : {"TGOV1D*", "TGOV2", "GAST", "GASTD*", "HYGOV", "HYGOVD*"}) {
        if (matches(pattern, record.model)) droop = record.value(0);
    }
    if (record.model == "IEEEG2" || record.model == "TGOV3") droop = 1 / record.value(0);
    return droop > 0 && droop <= 1 ? std::optional(droop) : std::nullopt;
}

class DyrReader {
public:
    explicit DyrReader(Grid& grid) : grid_(grid), known_(known_models(grid)) {}

    void read(const std::vector<DyrRecord>& records) {
        std::vector<std::pair<const DyrRecord*, const DyrHandler*>> later;
        for (const DyrRecord& record : records) {
            const DyrHandler* handler =
                known_.contains(record.model) ? nullptr : handler_of(record);
            if (handler != nullptr) {
                later.emplace_back(&record, handler);
            } else {
                enter(record, true, [&] { return read_of_unit(record); });
            }
        }
        for (const auto& [record, handler] : later) {
            enter(*record, handler->of_units, [&, record = record, handler = handler] {
                const std::string before = record->unit != nullptr ? record->unit->type : "";
                const Fate fate = handler->read(*record, grid_);
                if (handler->of_units && record->unit->type != before)
                    record->unit->dynamics.has_record = true;
                return fate;
            });
        }
    }

    [[nodiscard]] bool applied_any() const { return applied_; }

private:
    template <class Read>
    void enter(const DyrRecord& record, bool of_unit, const Read& read) {
        LedgerEntry entry{record.model, Fate::dropped};
        if (of_unit && record.unit == nullptr) {
            grid_.notes.add("dynamic records that belong to no generator are left out",
                            fmt::format("{} (line {})", record.model, record.record.where().line));
        } else {
            if (of_unit) entry.unit = record.unit->name;
            entry.fate = of_unit && !record.unit->closed ? Fate::out_of_service : read();
            entry.megawatts = record.megawatts;
            applied_ = applied_ || entry.fate != Fate::dropped;
        }
        grid_.ledger.push_back(std::move(entry));
    }

    Fate read_of_unit(const DyrRecord& record) {
        const auto found = known_.find(record.model);
        const KnownModel* model = found == known_.end() ? nullptr : &found->second;
        const ModelRole role = model != nullptr ? model->role : guess_role(record);
        if (role == ModelRole::other) return leave_out(record);
        const ModelRole place = role < ModelRole::exciter ? ModelRole::machine : role;
        if (!taken_.emplace(record.unit, place).second) {
            grid_.notes.add("a unit has two models of the same kind, so the later one is left out",
                            fmt::format("{} (line {})", record.model, record.record.where().line));
            return Fate::dropped;
        }
        if (place == ModelRole::machine) record.unit->dynamics.has_record = true;
        if (model == nullptr) return read_unknown(record, role);
        ModelValues values(*model->type, model->order);
        values.entry = grid_.ledger.size();
        if (role == ModelRole::machine) return read_machine(record, std::move(values), *model);
        try {
            const Fate fate = values.read(record, grid_);
            regulator(record, role) = std::move(values);
            return fate;
        } catch (const UnusableRecord& error) {
            const std::string_view type = model->type->name;
            if (type == typical_exciter_type || type == typical_governor_type) throw;
            grid_.notes.add("records whose values make no working model are not used",
                            error.what());
            return read_unknown(record, role);
        }
    }

    static std::optional<ModelValues>& regulator(const DyrRecord& record, ModelRole role) {
        Dynamics& data = record.unit->dynamics;
        return role == ModelRole::exciter    ? data.exciter
               : role == ModelRole::governor ? data.governor
                                             : data.stabiliser;
    }

    Fate read_machine(const DyrRecord& record, ModelValues values, const KnownModel& model) {
        GridUnit& unit = *record.unit;
        const Fate fate = values.take(record, grid_);
        if (model.type->name == classical_type && values["inertia"] == 0) {
            unit.type = source_type;
            grid_.notes.add("GENCLS without inertia becomes a source behind its impedance",
                            unit.name);
            return fate;
        }
        check_machine(record, values);
        unit.type = machine_type;
        unit.dynamics.machine = std::move(values);
        if (!model.stands_in) return fate;
        grid_.notes.add(fmt::format("{} is replaced by a {} with the same data", record.model,
                                    model.type->name),
                        unit.name);
        return Fate::replaced;
    }

    Fate read_unknown(const DyrRecord& record, ModelRole role) {
        GridUnit& unit = *record.unit;
        if (role == ModelRole::stabiliser) return leave_out(record);
        std::string typical;
        if (role == ModelRole::exciter || role == ModelRole::governor) {
            ModelValues& values = regulator(record, role)
                                      .emplace(role == ModelRole::exciter ? typical_exciter_type
                                                                          : typical_governor_type);
            values.entry = grid_.ledger.size();
            typical = role == ModelRole::exciter ? "exciter" : "governor";
            if (const auto droop = droop_of_other_governor(record)) {
                values["droop"] = *droop;
                typical += " with its droop";
            }
        } else {
            unit.type = role == ModelRole::machine    ? machine_type
                        : role == ModelRole::follower ? wecc_follower_type
                                                      : "gfm_inverter";
            typical = role == ModelRole::machine ? "machine" : unit.type;
        }
        grid_.notes.add(fmt::format("{} is replaced by a typical {}", record.model, typical),
                        unit.name);
        return Fate::replaced;
    }

    Fate leave_out(const DyrRecord& record) {
        grid_.notes.add(record.model + " is left out", record.unit->name);
        return Fate::dropped;
    }

    Grid& grid_;
    std::map<std::string, KnownModel> known_;
    std::set<std::pair<const GridUnit*, ModelRole>> taken_;
    bool applied_ = false;
};

}  // namespace

void read_dyr(std::string_view text, const std::string& file, Grid& grid) {
    DyrReader reader(grid);
    reader.read(dyr_records(text, file, grid));
    if (!reader.applied_any()) {
        throw InputError(Location::in(file),
                         fmt::format("no record gives a model to a generator of {}; check that the "
                                     "two files belong together",
                                     grid.file));
    }
}

void read_users_models(const std::filesystem::path& file, Grid& grid) {
    const Document document = read_document(file);
    const std::vector<UserModel> models = models_in(document);
    if (models.empty()) throw InputError(Location::in(file.string()), "it has no 'models'");
    for (const UserModel& model : models) {
        const std::string name(model.type->name);
        const Location where = document.root.find("models")->find(name)->key_where();
        if (model.type->dyr.empty()) {
            grid.notes.add("a model without the key 'dyr' is not used", name);
        } else if (role_of_type(*model.type) == ModelRole::other) {
            reject(where, name,
                   "the import can use an exciter, a governor or a stabiliser; name its output "
                   "'efd', 'p_mechanical' or 'vs'");
        } else if (const Slot& slot =
                       fits(*model.type, exciter_slot) ? exciter_slot : governor_slot;
                   fits(*model.type, slot) && reference_row(*model.type, slot) < 0) {
            reject(where, name,
                   fmt::format("the start must adjust its reference; name that parameter, as in "
                               "references: {{{}: {}}}",
                               &slot == &exciter_slot ? "reactive" : "active", slot.reference));
        } else if (std::ranges::any_of(grid.models, [&](const UserModel& other) {
                       return other.type->name == name;
                   })) {
            reject(where, name, "an earlier file has a model of this name; rename one of them");
        } else {
            grid.models.push_back(model);
        }
    }
}

}  // namespace gridwave::importing
