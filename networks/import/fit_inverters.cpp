#include <fmt/format.h>

#include <map>

#include "components/wecc/reec_keys.hpp"
#include "networks/import/inverters.hpp"
#include "networks/import/mending.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

Output output_of(const GridUnit& unit) {
    return {unit.power.real() / unit.rating, unit.power.imag() / unit.rating, unit.v};
}

void fit_coupling(const GridUnit& unit, ModelValues& k, Notes& notes) {
    // Files give a current source a huge reactance, and an ideal one next to none.
    constexpr double least_x = 0.02, most_x = 1;
    if (unit.z.imag() < least_x || unit.z.imag() >= most_x) {
        notes.add(
            "a grid-forming unit without a usable source impedance gets the typical 0.01 + j0.15",
            unit.name);
        return;
    }
    const double r_per_x = k["r"] / k["x"];
    k["x"] = unit.z.imag();
    k["r"] = unit.z.real() > 0 ? unit.z.real() : r_per_x * k["x"];
    // Without it nothing would damp a direct current in the inductor.
    if (unit.z.real() <= 0)
        notes.add("a coupling reactance without resistance is given X/R = 15", unit.name);
}

void fit_regfm_a1(const Output& o, ModelValues& k, Mending& mend) {
    mend.include("pmin", "pmax", o.p);
    mend.include("qmin", "qmax", o.q);
    mend.include("emin", "emax", abs(o.v + Complex{k["r"], k["x"]} * o.current()));
    mend.include("", "imaxf", abs(o.current()));
    if (k["kpv"] + k["kiv"] == 0 && k["vflag"] != 0)
        mend.set("vflag", 0, "the voltage control has no gain");
}

void fit_regfm_b1(const Output& o, ModelValues& k, Mending& mend) {
    mend.order("imaxss", "imaxf");
    mend.include(
        "", "imaxss",
        std::max(abs(o.current()), std::abs((k["pqflag"] != 0 ? o.p : o.q) / o.v) / k["kf"]));
    mend.include("", "imaxf", k["imaxss"]);
    if (o.p >= 0) return;
    if (k["esflag"] == 0) mend.set("esflag", 1, "the unit starts by absorbing power");
    if (-o.p / o.v > k["ke"] * k["kf"] * k["imaxss"])
        mend.set("ke", 1, "the unit starts by absorbing more");
}

void fit_current_curves(const Output& o, ModelValues& k, Mending& mend) {
    for (const auto& [x, y, current] :
         {std::tuple{"reec.vq", "reec.iq", o.q / o.v}, {"reec.vp", "reec.ip", o.p / o.v}}) {
        mend.order_curve(x, y);
        Curve<double> curve;
        for (std::size_t n = 0; n < curve.size(); ++n)
            curve[n] = {k[fmt::format("{}{}", x, n + 1)], k[fmt::format("{}{}", y, n + 1)]};
        if (table<double>(o.v, completed(curve)) >= std::abs(current)) continue;
        for (std::size_t n = 0; n < curve.size(); ++n) {
            const bool is_last_below = n + 1 == curve.size() || !(curve[n + 1].x <= o.v);
            if (is_last_below) mend.include("", fmt::format("{}{}", y, n + 1), std::abs(current));
        }
    }
}

void fit_reec(const Output& o, bool is_remote, ModelValues& k, Mending& mend) {
    if (k["reec.qflag"] != 0 && k["reec.kvp"] + k["reec.kvi"] == 0)
        mend.set("reec.qflag", 0, "the voltage loop has no gain");
    if (k["reec.qflag"] * k["reec.vflag"] != 0 && k["reec.kqp"] + k["reec.kqi"] == 0)
        mend.set("reec.vflag", 0, "the loop on Q has no gain");
    if (k["reec.pfflag"] != 0 && std::abs(o.p) < 1e-4)
        mend.set("reec.pfflag", 0, "there is no power factor without power");
    if (k["reec.dpmin"] == 0)
        mend.set("reec.dpmin", -k["reec.dpmax"], "the power could never fall");
    if (k["reec.type"] != reec_c && o.p < -limit_clearance) {
        mend.set("reec.type", reec_c, "only REEC_C can absorb power");
        for (const char* key : {"reec.pflag", "reec.iqfrz", "reec.thld", "reec.thld2"}) k[key] = 0;
    }
    const bool has_loop = k["reec.qflag"] != 0;
    mend.include("reec.pmin", "reec.pmax", o.p);
    mend.include("reec.qmin", "reec.qmax", has_loop && k["reec.vflag"] != 0 ? o.q : absent);
    mend.include("reec.vmin", "reec.vmax", has_loop ? o.v : absent);
    if (has_loop && is_remote) mend.include("reec.vmin", "reec.vmax", 1);
    mend.include("reec.vdip", "reec.vup", o.v);
    mend.include("", "reec.imax", abs(o.current()));
    fit_current_curves(o, k, mend);
    mend.order("reec.socmin", "reec.socmax");
    const bool is_stuck = o.p > 0 ? k["reec.socini"] <= k["reec.socmin"]
                                  : o.p < 0 && k["reec.socini"] >= k["reec.socmax"];
    if (k["reec.socini"] < k["reec.socmin"] || k["reec.socini"] > k["reec.socmax"] || is_stuck) {
        if (k["reec.socmin"] == k["reec.socmax"])
            std::tie(k["reec.socmin"], k["reec.socmax"]) = std::pair{0, 1};
        mend.set("reec.socini", (k["reec.socmin"] + k["reec.socmax"]) / 2,
                 "its limits rule out the start");
    }
}

void fit_regc(GridUnit& unit, ModelValues& k, Mending& mend) {
    const Output o = output_of(unit);
    const InverterRecords& records = unit.dynamics.inverter;
    for (const char* key : {"lvpnt0", "lvpnt1"}) mend.include(key, "", o.v);
    for (const char* key : {"zerox", "brkpt"})
        mend.include(key, "", k["lvplsw"] != 0 ? o.v : absent);
    mend.order("zerox", "brkpt");
    mend.order("lvpnt0", "lvpnt1");
    mend.include("", "volim", o.v);
    mend.include("iolim", "", o.q / o.v);
    if (k["iqrmin"] == 0) mend.set("iqrmin", absent, "the current could never fall");
    if (records.electrical) return fit_reec(o, records.held_bus.has_value(), k, mend);
    k["reec.type"] = no_reec;
    if (abs(o.current()) > k["reec.imax"]) k["i_max"] = std::ceil(11 * abs(o.current())) / 10;
}

/// Adds a key to the group that `keys` has for it, or makes that group.
void add_to_group(YamlKeys& keys, const std::string& group, const std::string& pair) {
    const auto found = std::ranges::find(keys, group, &YamlKeys::value_type::first);
    if (found == keys.end()) {
        keys.emplace_back(group, "{" + pair + "}");
    } else {
        found->second.insert(1, pair + ", ");
    }
}

class InverterFitter {
public:
    explicit InverterFitter(Grid& grid) : grid_(grid), strength_(grid.buses.size()) {
        for (const GridBranch& branch : grid.branches) {
            if (!branch.closed) continue;
            for (const std::size_t bus : {branch.from, branch.to})
                strength_[bus] += grid.base_power / abs(branch.z);
            branches_.emplace(std::minmax(branch.from, branch.to), &branch);
        }
    }

    void fit(GridUnit& unit) {
        InverterRecords& records = unit.dynamics.inverter;
        if (records.converter && records.converter->type().name != unit.type)
            drop(records.converter, unit);
        if (unit.type != wecc_follower_type) drop(records.electrical, unit);
        if (unit.type == machine_type || unit.type == source_type) drop(records.plant, unit);
        if (records.converter) {
            fit_converter(unit, *records.converter);
        } else if (unit.type.ends_with("_inverter") && !unit.is_load &&
                   (unit.dynamics.has_record || unit.is_renewable)) {
            fit_typical(unit);
        }
        if (records.plant) fit_plant(unit, *records.plant);
    }

private:
    void drop(std::optional<ModelValues>& values, const GridUnit& unit) {
        if (!values) return;
        if (values->entry) {
            LedgerEntry& entry = grid_.ledger[*values->entry];
            entry.fate = Fate::dropped;
            grid_.notes.add(
                fmt::format("{} does not go with a {}, and is left out", entry.model, unit.type),
                unit.name);
        }
        values.reset();
    }

    /// A file may state a rating that its bus's branches could never carry. The filter and the
    /// current loop are not in the file, so they are those of a converter that they could.
    void size_power_stage(const GridUnit& unit, ModelValues& k) {
        constexpr double short_circuit_ratio = 3;
        const double strength = strength_[unit.bus];
        if (strength == 0 || unit.rating <= strength) return;
        for (const char* key : {"filter.r", "filter.x", "current_loop.kp", "current_loop.ki"}) {
            k[key] *= std::ceil(short_circuit_ratio * unit.rating / strength);
        }
        grid_.notes.add(
            "an inverter's rating is beyond what its branches can carry, so its filter and current "
            "loop are sized to those",
            unit.name);
    }

    void fit_typical(GridUnit& unit) {
        constexpr double typical_limit = 1.2;
        ModelValues k(unit.type);
        k["i_max"] = typical_limit;
        if (unit.type == follower_type) size_power_stage(unit, k);
        unit.keys = k.keys();
    }

    void fit_converter(GridUnit& unit, ModelValues& k) {
        const InverterRecords& records = unit.dynamics.inverter;
        for (const Parameter& row : k.type().parameters) {
            if (records.electrical && row.key.starts_with("reec."))
                k[row.key] = (*records.electrical)[row.key];
        }
        Mending mend(k, unit.name, grid_.notes);
        mend.bring_into_ranges();
        if (unit.type == wecc_follower_type) {
            fit_regc(unit, k, mend);
            size_power_stage(unit, k);
        } else {
            fit_coupling(unit, k, grid_.notes);
            (unit.type == "regfm_a1" ? fit_regfm_a1 : fit_regfm_b1)(output_of(unit), k, mend);
        }
        unit.keys = k.keys();
        // The file's values hold where a preset would replace the table's.
        const auto state = [&](std::string_view key) {
            const Parameter& row = k.type().parameters[k.type().find(key)];
            return k[key] == row.fallback && k[key] == 0;
        };
        if (unit.type != wecc_follower_type) return;
        if (k["reec.type"] == reec_c && state("reec.pmin"))
            add_to_group(unit.keys, "reec", "pmin: 0");
        if (k["reec.type"] == reec_b) add_to_group(unit.keys, "reec", "type: reec_b");
        if (records.held_bus && *records.held_bus != unit.bus && k["reec.qflag"] != 0) {
            add_to_group(unit.keys, "reec", "bus: " + grid_.buses[*records.held_bus].name);
        }
    }

    /// Its inputs `p` and `q`, from the first bus towards the second, if it has a branch.
    std::string flow_inputs(const GridUnit& unit, const ModelValues& k) {
        const InverterRecords& records = unit.dynamics.inverter;
        if (!records.flow_from || !records.flow_to) return "";
        const GridBranch* found = nullptr;
        const auto [first, last] =
            branches_.equal_range(std::minmax(*records.flow_from, *records.flow_to));
        for (auto each = first; each != last; ++each) {
            if (found == nullptr || same_word(each->second->id, records.circuit))
                found = each->second;
        }
        if (found == nullptr) {
            grid_.notes.add(
                "a plant controller's branch is missing, open or has three windings, so it senses "
                "its unit's power",
                unit.name);
            grid_.ledger[k.entry.value()].fate = Fate::replaced;
            return "";
        }
        const bool backward = found->from != *records.flow_from,
                   is_breaker = found->type == BranchType::breaker;
        const auto input = [&](char name) {
            return fmt::format("{0}: {{signal: {1}.{0}{2}, scale: {3:.12g}}}", name, found->name,
                               backward && !is_breaker ? "_to" : "",
                               (backward && is_breaker ? -1 : 1) * grid_.base_power / unit.rating);
        };
        return fmt::format(", inputs: {{{}, {}}}", input('p'), input('q'));
    }

    void fit_plant(const GridUnit& unit, ModelValues& k) {
        const InverterRecords& records = unit.dynamics.inverter;
        const Output o = output_of(unit);
        ModelValues own = records.converter.value_or(ModelValues(unit.type));
        const bool takes_voltage =
            own.type().parameters[own.type().references(own.values())[1]].kind == Kind::voltage;
        Mending mend(k, unit.name, grid_.notes);
        mend.bring_into_ranges();
        mend.order("qmin", "qmax");
        // Limits on a voltage are stated around 1 pu or around 0, and here they are around 0.
        if (takes_voltage && k["qmin"] > o.v / 2) {
            for (const char* key : {"qmin", "qmax"}) k[key] -= o.v;
        }
        mend.include("qmin", "qmax", takes_voltage ? 0 : o.q);
        mend.include("pmin", "pmax", k["fflag"] != 0 ? o.p : absent);
        if (k["tft"] > 0 && k["tfv"] == 0) mend.set("tft", 0, "a lead needs a lag");
        const std::string bus =
            records.sensed_bus ? ", bus: " + grid_.buses[*records.sensed_bus].name : "";
        grid_.controllers.emplace_back(grid_.new_name("repc", {unit.bus}, unit.id),
                                       fmt::format("{{type: repc_a, units: [{}]{}{}, {}}}",
                                                   unit.name, bus, flow_inputs(unit, k), k.yaml()));
    }

    Grid& grid_;
    std::vector<double>
        strength_;  ///< by bus: the most short-circuit power that its branches allow
    std::multimap<std::pair<std::size_t, std::size_t>, const GridBranch*> branches_;
};

}  // namespace

void fit_inverters(Grid& grid) {
    InverterFitter fitter(grid);
    for (GridUnit& unit : grid.units) fitter.fit(unit);
}

}  // namespace gridwave::importing
