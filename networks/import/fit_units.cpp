#include <algorithm>
#include <cmath>
#include <map>

#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

/// A rating of our choosing leaves the unit at this share of it.
constexpr double chosen_loading = 0.8;
/// A typical machine that absorbs more than this is near the loss of its field.
constexpr double most_absorbed = 0.3;
constexpr double least_rating = 1e-3;
constexpr double typical_ra = 0.003;
/// Of the subtransient reactance.
constexpr double typical_leakage = 0.65;
/// The least relative step between a machine's successive reactances.
constexpr double reactance_step = 0.99;
/// Between a widened limit and the steady state, pu.
constexpr double limit_margin = 0.1;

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
    return !unit.dynamics.sheet && unit.type != source_type;
}

/// Keeps the stored energy and the megawatts when the rating grows by `factor`.
void rebase(Dynamics& data, double factor) {
    if (data.rotor) data.rotor = {data.rotor->inertia / factor, data.rotor->damping / factor};
    if (data.droop) *data.droop *= factor;
    if (data.governor) {
        ModelValues& governor = *data.governor;
        governor["droop"] *= factor;
        for (const char* key : {"p_min", "p_max", "damping"}) governor[key] /= factor;
    }
}

double needed_rating(const GridUnit& unit) {
    const double for_current = std::abs(unit.power) / std::min(unit.v, 1.0);
    if (unit.type != machine_type) return for_current;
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
        if (stated[k] > 0) rebase(unit.dynamics, unit.rating / stated[k]);
        if (unit.rating != stated[k] && !unit.is_load) {
            grid.notes.add("a rating that is missing or too small is chosen to suit the output",
                           unit.name);
        } else if (std::abs(unit.power) > unit.rating && unit.type == machine_type) {
            grid.notes.add("a machine runs above the rating of its dynamic data", unit.name);
        }
    }
}

/// Windings exist only for reactances that fall from synchronous to leakage.
void order_reactances(GridUnit& unit, DataSheet& sheet, Notes& notes) {
    if (sheet.tq0p > 0 && (sheet.xqp >= sheet.xq || sheet.xqp <= sheet.xqpp)) {
        if (sheet.xqp < sheet.xq) sheet.tq0pp = sheet.tq0p;
        sheet.tq0p = 0;
        notes.add("X'q is not between Xq and X''q, so the q axis has one damper", unit.name);
    }
    const auto keep_below = [&](double& reactance, double above) {
        if (reactance < above) return;
        reactance = reactance_step * above;
        notes.add("reactances out of order are lowered until xl < x'' < x' < x", unit.name);
    };
    keep_below(sheet.xdp, sheet.xd);
    keep_below(sheet.xdpp, sheet.xdp);
    keep_below(sheet.xqpp, sheet.xq);
    const double subtransient = std::min(sheet.xdpp, sheet.xqpp);
    keep_below(sheet.xl, subtransient);
    if (sheet.xl > 0) return;
    sheet.xl = typical_leakage * subtransient;
    notes.add("a missing leakage reactance is 0.65 of x''", unit.name);
}

/// Returns whether the limits had to move.
bool widen(double& low, double& high, double value) {
    // Within rounding of a limit, the case's own solution could fall outside it.
    constexpr double clearance = 1e-6;
    const bool below = value < low + clearance;
    const bool above = value > high - clearance;
    if (below) low = std::floor((value - limit_margin) * 100) / 100;
    if (above) high = std::ceil((value + limit_margin) * 100) / 100;
    return below || above;
}

void fit_limits(GridUnit& unit, Notes& notes) {
    Dynamics& data = unit.dynamics;
    const Complex current = std::conj(unit.power / unit.rating) / unit.v;
    const double ra = unit.z.real();
    const double shaft_power = unit.power.real() / unit.rating + ra * std::norm(current);
    if (data.governor && widen((*data.governor)["p_min"], (*data.governor)["p_max"], shaft_power)) {
        notes.add("a governor's limits are widened to admit the dispatch", unit.name);
    }
    if (!data.has_exciter || !data.sheet) return;
    const Complex on_q_axis = unit.v + Complex{ra, data.sheet->xq} * current;
    const double id = -(current * std::polar(1.0, -std::arg(on_q_axis))).imag();
    const double field = std::abs(on_q_axis) + (data.sheet->xd - data.sheet->xq) * id;
    ModelValues exciter = data.exciter.value_or(ModelValues("sexs"));
    if (widen(exciter["e_min"], exciter["e_max"], field)) {
        data.exciter = exciter;
        notes.add("an exciter's limits are widened to admit the dispatch", unit.name);
    }
}

}  // namespace

void fit_units(Grid& grid) {
    fit_ratings(grid);
    for (GridUnit& unit : grid.units) {
        if (unit.type != machine_type) continue;
        if (auto& sheet = unit.dynamics.sheet) {
            order_reactances(unit, *sheet, grid.notes);
            // Without it nothing would damp a direct current in the stator.
            if (unit.z.real() <= 0) {
                unit.z.real(typical_ra);
                grid.notes.add("a stator without resistance has the typical ra = 0.003", unit.name);
            }
        }
        fit_limits(unit, grid.notes);
    }
}

}  // namespace gridwave::importing
