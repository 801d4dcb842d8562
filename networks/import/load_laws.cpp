#include "networks/import/load_laws.hpp"

#include <fmt/format.h>

#include "components/network/load_shares.hpp"

namespace gridwave::importing {
namespace {

constexpr std::array<std::string_view, 5> ieel_models{"IEELBL", "IEELOW", "IEELZN", "IEELAR",
                                                      "IEELAL"};

bool is_covered(const GridLoad& load, const DyrRecord& record, std::size_t scope) {
    if (scope == 0 && record.bus != load.bus) return false;
    if (record.id != "*" && record.id != load.identity.id) return false;
    const std::array numbers{load.identity.owner, load.identity.zone, load.identity.area};
    return scope == 0 || scope > numbers.size() ||
           record.record.number(0, "I") == numbers[scope - 1];
}

/// The keys under a load's `shares`.
struct LoadShares {
    double power = 0, current = 0, exponent = 2, frequency = 0;

    bool operator==(const LoadShares&) const = default;
    [[nodiscard]] YamlKeys keys() const {
        std::string text;
        const auto add = [&](const char* key, double value, double usual) {
            if (value != usual)
                text += fmt::format("{}{}: {:.12g}", text.empty() ? "" : ", ", key, value);
        };
        add("power", power, 0);
        add("current", current, 0);
        add("exponent", exponent, 2);
        add("frequency", frequency, 0);
        return text.empty() ? YamlKeys{} : YamlKeys{{"shares", "{" + text + "}"}};
    }
};

/// What `shares` cannot state gets the law with the same slope at the load's voltage.
LoadShares shares_of(const LoadLaw& law, const GridLoad& load, Grid& grid) {
    const ShareKeys<Parameter> rows{};
    const auto within = [](double value, const Parameter& row) {
        return std::clamp(value, row.range.low, row.range.high);
    };
    const double v = grid.buses[load.bus].v;
    double whole = 0, drawn = 0, slope = 0;
    for (const auto& [part, exponent] : law.terms) {
        whole += part;
        drawn += part * std::pow(v, exponent);
        slope += exponent * part * std::pow(v, exponent);
    }
    if (whole == 0 || drawn == 0) return {};
    LoadShares shares{.frequency = within(law.per_frequency, rows.frequency)};
    bool exact = true, has_rest = false;
    for (const auto& [part, exponent] : law.terms) {
        if (part == 0) continue;
        exact = exact && part / whole > 0;
        if (exponent == 0 || exponent == 1) {
            // Rounding lets two laws be equal that differ by round-off alone.
            (exponent == 0 ? shares.power : shares.current) +=
                std::round(1e10 * part / whole) / 1e10;
            continue;
        }
        exact = exact && exponent == within(exponent, rows.exponent) &&
                (!has_rest || exponent == shares.exponent);
        shares.exponent = exponent;
        has_rest = true;
    }
    if (shares.frequency != law.per_frequency)
        grid.notes.add("a load's dependence on frequency is limited to 5 pu per pu", load.name);
    if (exact) return shares;
    grid.notes.add("a load's law is replaced by one exponent from 0 to 6, with the nearest slope",
                   load.name);
    return {.exponent = within(slope / drawn, rows.exponent), .frequency = shares.frequency};
}

/// The laws of P and Q without an IEEL record.
std::array<LoadLaw, 2> laws_from_file(const GridLoad& load, const Options& options) {
    const bool has_own = load.current != 0.0 || load.admittance != 0.0;
    if (options.loads == "impedance" || (options.loads.empty() && !has_own)) return {};
    const double exponent = options.loads == "current" ? 1 : 0;
    const Complex main = load.power / std::pow(load.voltage, exponent);
    const auto law = [&](double (*part)(const Complex&)) {
        return LoadLaw{
            {{{part(main), exponent}, {part(load.current), 1}, {part(load.admittance), 2}}}};
    };
    return {law([](const Complex& s) { return s.real(); }),
            law([](const Complex& s) { return s.imag(); })};
}

GridLoad drawing(GridLoad load, Complex power, const LoadShares& shares) {
    load.power = power;
    load.current = load.admittance = 0;
    std::ranges::move(shares.keys(), std::back_inserter(load.keys));
    return load;
}

}  // namespace

Fate read_ieel(const DyrRecord& record, Grid& grid) {
    record.require_size(14, 14);
    const auto scope = static_cast<std::size_t>(std::ranges::find(ieel_models, record.model) -
                                                ieel_models.begin());
    std::array<LoadLaw, 2> laws;
    for (std::size_t side = 0; side < laws.size(); ++side) {
        for (std::size_t k = 0; k < 3; ++k)
            laws[side].terms[k] = {record.value(3 * side + k), record.value(8 + 3 * side + k)};
        laws[side].per_frequency = record.value(6 + side);
    }
    bool covers_any = false, covers_a_live_one = false;
    for (GridLoad& load : grid.loads) {
        if (!is_covered(load, record, scope)) continue;
        covers_any = true;
        covers_a_live_one = covers_a_live_one || load.closed;
        if (load.laws && load.scope_of_laws <= scope) continue;
        load.laws = laws;
        load.scope_of_laws = scope;
        if (load.closed) record.megawatts += load.demand().real();
    }
    if (covers_any) return covers_a_live_one ? Fate::kept : Fate::out_of_service;
    grid.notes.add("a load record that covers no load is left out", record.subject());
    return Fate::dropped;
}

void share_loads(Grid& grid, const Options& options) {
    std::vector<GridLoad> loads;
    for (const GridLoad& load : grid.loads) {
        const auto [p_law, q_law] = load.laws ? *load.laws : laws_from_file(load, options);
        const double p = load.demand().real(), q = load.demand().imag();
        const LoadShares of_p = p == 0 ? LoadShares{} : shares_of(p_law, load, grid);
        LoadShares of_q = q == 0 ? of_p : shares_of(q_law, load, grid);
        // A capacitor with shares needs some of the active power beside it.
        double beside_q = 1.01 * least_p_over_capacitive_q * std::max(-q, 0.0);
        if (beside_q > p && of_q != LoadShares{}) {
            grid.notes.add("the reactive power of a nearly pure capacitor stays an impedance's",
                           load.name);
            of_q = {};
        }
        if (of_q == LoadShares{}) beside_q = 0;
        if (p == 0 || of_p == of_q) {
            loads.push_back(drawing(load, {p, q}, of_q));
            continue;
        }
        loads.push_back(drawing(load, p - beside_q, of_p));
        loads.push_back(drawing(load, {beside_q, q}, of_q));
        loads.back().name = grid.new_name(load.name, {}, "q");
        grid.notes.add("a load whose P and Q follow different laws becomes two", load.name);
    }
    const auto has_shares = [](const GridLoad& load) { return !load.keys.empty(); };
    if (std::ranges::any_of(loads, has_shares)) {
        grid.notes.add(
            "loads with 'shares' follow the voltage in 20 ms, and are impedances below 0.7 pu");
    } else if (!loads.empty()) {
        grid.notes.add(
            "each load becomes the constant impedance that draws its power at the solved voltage");
    }
    grid.loads = std::move(loads);
}

}  // namespace gridwave::importing
