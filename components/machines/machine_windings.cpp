#include "components/machines/machine_windings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave {
namespace {

template <class Struct>
bool any_given(const Struct& values) {
    return std::ranges::any_of(std::bit_cast<std::array<double, 12>>(values), given);
}

std::optional<Problem> check_stated_windings(const Windings<double>& w) {
    if (!given(w.rs + w.ll + w.lmd + w.lmq + w.rfd + w.llfd)) {
        return Problem{"windings", "'windings' needs rs, ll, lmd, lmq, rfd and llfd"};
    }
    if (given(w.rkd) != given(w.llkd) || given(w.rkq1) != given(w.llkq1) ||
        given(w.rkq2) != given(w.llkq2)) {
        return Problem{"windings", "a damper needs both its resistance and its leakage"};
    }
    return std::nullopt;
}

/// The roots of x² − sum·x + product, the larger first. They are absent unless they are real.
std::pair<double, double> roots_of(double sum, double product) {
    const double larger = (sum + std::sqrt(sum * sum - 4 * product)) / 2;
    return {larger, product / larger};
}

/// One axis of the data sheet. A time constant of zero leaves its winding out.
struct Axis {
    char letter;
    double xl, synchronous, transient, subtransient, transient_time, subtransient_time;

    /// With one winding the two conversions agree.
    [[nodiscard]] bool is_exact(Conversion conversion) const {
        return conversion == Conversion::exact && transient_time > 0 && subtransient_time > 0;
    }

    /// T′ and T″ of a short circuit, whose current falls by exactly the stated reactances (Canay).
    [[nodiscard]] std::pair<double, double> short_circuit_times() const {
        const double slow = synchronous / transient;
        const double fast = 1 - slow + synchronous / subtransient;
        const double product = transient_time * subtransient_time * subtransient / synchronous;
        const auto [first, second] =
            roots_of(transient_time + subtransient_time, slow * fast * product);
        return {first / slow, second / fast};
    }

    [[nodiscard]] std::optional<Problem> check(Conversion conversion) const {
        if (auto problem = check_reactances()) return problem;
        if (!is_exact(conversion)) return {};
        const auto [slow, fast] = short_circuit_times();
        if (transient_time > slow && slow > subtransient_time && subtransient_time > fast)
            return {};
        return Problem{
            "conversion",
            fmt::format("no pair of rotor windings gives exactly these reactances with t{0}0p = "
                        "{1} s and t{0}0pp = {2} s; check them, or use 'conversion: classical'",
                        letter, transient_time, subtransient_time)};
    }

    [[nodiscard]] std::optional<Problem> check_reactances() const {
        std::vector<double> falling{synchronous};
        if (transient_time > 0) falling.push_back(transient);
        if (subtransient_time > 0) falling.push_back(subtransient);
        falling.push_back(xl);
        if (std::ranges::adjacent_find(falling, std::less_equal{}) == falling.end()) return {};
        return Problem{letter == 'd' ? "xd" : "xq",
                       fmt::format("its reactances must fall from x{0} through x{0}p and x{0}pp to "
                                   "xl, but they are {1}, {2}, {3} and {4}{5}",
                                   letter, synchronous, transient, subtransient, xl,
                                   letter == 'q' && transient_time > 0
                                       ? "; for salient poles, which have no xqp, write 'tq0p: 0'"
                                       : "")};
    }

    /// Each winding lowers the inductance `behind` the stator's leakage to its own reactance.
    void add_winding(double reactance, double time, double omega, double& behind, double& r,
                     double& leakage) const {
        if (time == 0) return;
        leakage = 1 / (1 / (reactance - xl) - 1 / behind);
        r = (leakage + behind) / (omega * time);
        behind = reactance - xl;
    }

    /// The windings are the partial fractions of 1/(x(s) − xl), for the operational reactance x(s).
    void convert_exactly(double omega, double& r1, double& l1, double& r2, double& l2) const {
        const auto [slow, fast] = short_circuit_times();
        const double mutual = synchronous - xl;
        const auto [first, second] = roots_of(
            (synchronous * (slow + fast) - xl * (transient_time + subtransient_time)) / mutual,
            (synchronous * slow * fast - xl * transient_time * subtransient_time) / mutual);
        const auto leakage = [&](double own, double other) {
            return mutual * own * (other - own) /
                   ((own - transient_time) * (own - subtransient_time));
        };
        l1 = leakage(first, second);
        l2 = leakage(second, first);
        r1 = l1 / (omega * first);
        r2 = l2 / (omega * second);
    }

    void convert(Conversion conversion, double omega, double& r1, double& l1, double& r2,
                 double& l2) const {
        if (is_exact(conversion)) return convert_exactly(omega, r1, l1, r2, l2);
        double behind = synchronous - xl;
        add_winding(transient, transient_time, omega, behind, r1, l1);
        add_winding(subtransient, subtransient_time, omega, behind, r2, l2);
    }
};

/// Data for stability programs leave a damper out by giving it no step in reactance.
Axis without_idle_dampers(Axis axis) {
    if (axis.letter == 'q' && axis.transient == axis.synchronous) axis.transient_time = 0;
    if (axis.subtransient == (axis.transient_time > 0 ? axis.transient : axis.synchronous))
        axis.subtransient_time = 0;
    return axis;
}

Axis d_axis(const DataSheet<double>& s) {
    return without_idle_dampers({'d', s.xl, s.xd, s.xdp, s.xdpp, s.td0p, s.td0pp});
}
Axis q_axis(const DataSheet<double>& s) {
    return without_idle_dampers(
        {'q', s.xl, s.xq, s.xqp, given_or(s.xqpp, s.xdpp), s.tq0p, s.tq0pp});
}

}  // namespace

Preset typical_data_sheet() {
    // Kundur's 555 MVA unit. All but xl are as OpenIPSL's KundurSMIB example gives them.
    return {"windings",
            "",
            {{"ra", 0.003},
             {"xl", 0.15},
             {"xd", 1.81},
             {"xq", 1.76},
             {"xdp", 0.3},
             {"xqp", 0.65},
             {"xdpp", 0.23},
             {"xqpp", 0.25},
             {"td0p", 8},
             {"tq0p", 1},
             {"td0pp", 0.03},
             {"tq0pp", 0.07}}};
}

std::optional<Problem> check_windings(const Windings<double>& windings,
                                      const DataSheet<double>& sheet, Conversion conversion) {
    if (!any_given(windings) && any_given(sheet)) {
        if (auto problem = d_axis(sheet).check(conversion)) return problem;
        return q_axis(sheet).check(conversion);
    }
    if (any_given(sheet)) {
        return Problem{"windings", "give either 'windings' or data-sheet values, not both"};
    }
    if (conversion == Conversion::exact) {
        return Problem{"conversion", "'windings' need no conversion; remove one of the two"};
    }
    return check_stated_windings(windings);
}

Windings<double> windings_of(const Windings<double>& windings, const DataSheet<double>& sheet,
                             Conversion conversion, double omega) {
    if (given(windings.lmd)) return windings;
    Windings<double> w;
    w.rs = sheet.ra;
    w.ll = sheet.xl;
    w.lmd = sheet.xd - sheet.xl;
    w.lmq = sheet.xq - sheet.xl;
    d_axis(sheet).convert(conversion, omega, w.rfd, w.llfd, w.rkd, w.llkd);
    q_axis(sheet).convert(conversion, omega, w.rkq1, w.llkq1, w.rkq2, w.llkq2);
    return w;
}

}  // namespace gridwave
