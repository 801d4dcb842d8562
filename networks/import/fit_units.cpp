#include <algorithm>
#include <cmath>
#include <map>

#include "components/machines/saturation.hpp"
#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

/// A rating of our choosing leaves the unit at this share of it.
constexpr double chosen_loading = 0.8;
/// A typical machine that absorbs more than this is near the loss of its field.
constexpr double most_absorbed = 0.3;
constexpr double least_rating = 1e-3;
constexpr double typical_ra = 0.003;
constexpr double typical_x_over_r = 50;
/// Of an open circuit. A short circuit makes a damper several times faster.
constexpr double shortest_damper_time = 10 * imported_step;
/// Of the subtransient reactance.
constexpr double typical_leakage = 0.65;
/// The least relative step between a machine's successive reactances.
constexpr double reactance_step = 0.99;

double rounded_up_to_two_digits(double value) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return std::ceil(value / unit - 1e-9) * unit;
}

/// The units that hold a bus's voltage share its reactive power by rating, as in the case.
void share_reactive_power(std::vector<GridUnit>& units) {
    struct Total {
        double q = 0;
        double rating = 0;
    };
    std::map<std::size_t, Total> totals;
    for (const GridUnit& unit : units) {
        if (unit.holds == Holds::p_and_q) continue;
        totals[unit.bus].q += unit.power.imag();
        totals[unit.bus].rating += unit.rating;
    }
    for (GridUnit& unit : units) {
        if (unit.holds == Holds::p_and_q) continue;
        const Total& total = totals[unit.bus];
        unit.power.imag(total.q * unit.rating / total.rating);
    }
}

/// The file's reactances belong to the file's rating. Typical ones need a rating that suits.
bool rating_is_free(const GridUnit& unit) {
    const Dynamics& data = unit.dynamics;
    if (data.machine) {
        // A classical machine's values can all be put on another rating.
        return data.machine->type().name == classical_type && unit.z.imag() > 0 &&
               (!data.governor || data.governor->type().name == typical_governor_type);
    }
    return unit.keys.empty() && !data.inverter.converter && unit.type != source_type;
}

/// Keeps the stored energy, the ohms and the megawatts when the rating grows by `factor`.
void rebase(GridUnit& unit, double factor, Notes& notes) {
    if (auto& machine = unit.dynamics.machine) {
        for (const char* key : {"inertia", "damping"}) (*machine)[key] /= factor;
        unit.z *= factor;
    }
    std::optional<ModelValues>& governor = unit.dynamics.governor;
    if (!governor || !governor->entry || factor == 1) return;
    if (governor->type().name != typical_governor_type) {
        notes.add("a governor's values now apply to the larger rating of a typical machine",
                  unit.name);
        return;
    }
    (*governor)["droop"] *= factor;
    for (const char* key : {"p_min", "p_max", "damping"}) (*governor)[key] /= factor;
}

double needed_rating(const GridUnit& unit) {
    const double for_current = std::abs(unit.power) / std::min(unit.v, 1.0);
    if (unit.type != machine_type || unit.dynamics.machine) return for_current;
    return std::max(for_current, -unit.power.imag() / (most_absorbed * unit.v * unit.v));
}

void fit_ratings(Grid& grid) {
    std::vector<double> stated;
    for (GridUnit& unit : grid.units) {
        stated.push_back(unit.rating);
        if (unit.rating > 0) continue;
        const double mva = std::max(std::abs(unit.power) / chosen_loading, least_rating);
        unit.rating = unit.power == 0.0 ? grid.base_power : rounded_up_to_two_digits(mva);
    }
    // A larger rating draws a larger share of the reactive power, and so may need another round.
    for (bool raised = true; raised;) {
        raised = false;
        share_reactive_power(grid.units);
        for (GridUnit& unit : grid.units) {
            const double needed = needed_rating(unit);
            if (!rating_is_free(unit) || needed <= unit.rating || !std::isfinite(needed)) continue;
            const double enough = needed / chosen_loading;
            unit.rating = std::max(rounded_up_to_two_digits(enough), enough * (1 - 1e-6));
            raised = true;
        }
    }
    for (std::size_t k = 0; k < stated.size(); ++k) {
        GridUnit& unit = grid.units[k];
        if (stated[k] > 0) rebase(unit, unit.rating / stated[k], grid.notes);
        if (unit.rating != stated[k] && !unit.is_load) {
            grid.notes.add("a rating that is missing or too small is chosen to suit the output",
                           unit.name);
        } else if (std::abs(unit.power) > unit.rating && unit.type == machine_type) {
            grid.notes.add("a machine runs above the rating of its dynamic data", unit.name);
        }
    }
}

/// A damper that is too fast for the step does nothing but lower the subtransient reactance.
void drop_fast_dampers(const GridUnit& unit, ModelValues& k, Notes& notes) {
    for (const char* key : {"td0pp", "tq0p", "tq0pp"}) {
        if (!given(k[key])) k[key] = 0;
        if (k[key] == 0 || k[key] >= shortest_damper_time) continue;
        k[key] = 0;
        notes.add("a damper that is too fast for the step is bypassed", unit.name);
    }
}

/// Windings exist only for reactances that fall from synchronous to leakage. Two that are equal
/// leave a damper out.
void order_reactances(const GridUnit& unit, ModelValues& k, Notes& notes) {
    if (!given(k["xdpp"])) k["xdpp"] = k["xdp"];
    if (!(k["xqpp"] > 0)) k["xqpp"] = k["xdpp"];
    if (k["tq0p"] > 0 && (k["xqp"] > k["xq"] || k["xqp"] < k["xqpp"])) {
        if (k["xqp"] < k["xq"]) k["tq0pp"] = k["tq0p"];
        k["tq0p"] = 0;
        notes.add("X'q is not between Xq and X''q, so the q axis has one damper", unit.name);
    }
    if (k["tq0p"] == 0) k["xqp"] = absent;
    const auto keep_below = [&](const char* key, double above, bool may_equal) {
        if (k[key] < above || (may_equal && k[key] == above)) return;
        k[key] = may_equal ? above : reactance_step * above;
        notes.add("reactances out of order are lowered until xl < x'' < x' < x", unit.name);
    };
    keep_below("xdp", k["xd"], false);
    keep_below("xdpp", k["xdp"], true);
    keep_below("xqpp", k["xq"], true);
    const double subtransient = std::min(k["xdpp"], k["xqpp"]);
    if (k["xl"] > 0) return keep_below("xl", subtransient, false);
    k["xl"] = typical_leakage * subtransient;
    notes.add("a missing leakage reactance is set to 0.65 of x''", unit.name);
}

void fit_saturation(const GridUnit& unit, ModelValues& k, Grid& grid) {
    const SaturationKeys<double> keys{k["saturation"], k["s10"], k["s12"]};
    // An S(1.0) of zero is the usual way to say that there is none, whatever S(1.2) is.
    if (keys.s10 > 0 && !check_saturation(keys)) return;
    k["s10"] = k["s12"] = 0;
    if (keys.s10 == 0) return;
    grid.notes.add("saturation is left out, since S(1.2) is not above a positive S(1.0)",
                   unit.name);
    grid.ledger[k.entry.value()].fate = Fate::replaced;
}

void fit_machine(const GridUnit& unit, ModelValues& k, Grid& grid) {
    double ra = typical_ra;
    if (k.type().name != classical_type) {
        drop_fast_dampers(unit, k, grid.notes);
        order_reactances(unit, k, grid.notes);
        fit_saturation(unit, k, grid);
    } else if (unit.z.imag() > 0) {
        k["xdp"] = unit.z.imag();
        ra = std::min(typical_ra, k["xdp"] / typical_x_over_r);
    } else {
        grid.notes.add("GENCLS has no reactance in the file, and gets the typical 0.3", unit.name);
    }
    k["ra"] = unit.z.real() > 0 ? unit.z.real() : ra;
    // Without it nothing would damp a direct current in the stator.
    if (unit.z.real() <= 0)
        grid.notes.add("a stator without resistance is given the typical ra = 0.003", unit.name);
}

void drop_idle_regulators(GridUnit& unit, Grid& grid) {
    Dynamics& data = unit.dynamics;
    const auto drop = [&](std::optional<ModelValues>& regulator, const char* why) {
        if (!regulator) return;
        if (regulator->entry) grid.ledger[*regulator->entry].fate = Fate::dropped;
        regulator.reset();
        grid.notes.add(why, unit.name);
    };
    if (unit.type != machine_type) {
        for (auto* each : {&data.machine, &data.exciter, &data.governor, &data.stabiliser})
            drop(*each, "the exciter and governor of a unit that is not a machine are left out");
    }
    if (data.machine && data.machine->type().name == classical_type)
        drop(data.exciter, "GENCLS has no field, so its exciter is left out");
    if (!data.exciter) drop(data.stabiliser, "a stabiliser without an exciter is left out");
}

}  // namespace

void fit_units(Grid& grid) {
    for (GridUnit& unit : grid.units) drop_idle_regulators(unit, grid);
    fit_ratings(grid);
    for (GridUnit& unit : grid.units) {
        if (unit.dynamics.machine) fit_machine(unit, *unit.dynamics.machine, grid);
    }
}

}  // namespace gridwave::importing
