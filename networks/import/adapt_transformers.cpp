// Three-winding transformers, which a grid holds as stars of three branches, and vector groups.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "components/network/star_legs.hpp"
#include "engine/graph.hpp"
#include "networks/case/load.hpp"
#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

/// The same branch with its ratio at the other end.
void turn_round(GridBranch& branch) {
    std::swap(branch.from, branch.to);
    std::swap(branch.from_shunt, branch.to_shunt);
    branch.z *= branch.tap * branch.tap;
    branch.tap = 1 / branch.tap;
    branch.shift = -branch.shift;
}

/// The branches at a bus as the legs of a star, if one is negative and a transformer could have
/// them.
std::optional<std::array<GridBranch, 3>> as_star(std::size_t bus, std::span<const int> at,
                                                 const Grid& grid) {
    if (at.size() != 3) return std::nullopt;
    std::array legs{grid.branches[at[0]], grid.branches[at[1]], grid.branches[at[2]]};
    int negative = 0, wound = 0;
    for (GridBranch& leg : legs) {
        const bool plain = leg.type == BranchType::line || leg.type == BranchType::transformer;
        if (!plain || !leg.closed || leg.b != 0 || leg.z0 || !leg.group.empty())
            return std::nullopt;
        if (leg.from == bus) turn_round(leg);
        negative += leg.z.imag() < 0;
        if (leg.type == BranchType::transformer) wound += leg.z.imag() < 0 ? 2 : 1;
    }
    const WindingPairs pairs = winding_pairs({legs[0].z, legs[1].z, legs[2].z});
    if (negative != 1 || wound < 2 || passivity_margin(reactances_of(pairs)) < 1e-3) {
        return std::nullopt;
    }
    std::ranges::stable_sort(legs, std::greater{},
                             [&](const GridBranch& leg) { return grid.buses[leg.from].kv; });
    return legs;
}

/// Formats without three-winding transformers have their stars as ordinary buses and branches.
void recognise_stars(Grid& grid) {
    std::vector<std::pair<int, int>> ends;
    for (int k = 0; k < std::ssize(grid.branches); ++k) {
        ends.emplace_back(grid.branches[k].from, k);
        ends.emplace_back(grid.branches[k].to, k);
    }
    const Buckets<int> branches_at(static_cast<int>(grid.buses.size()), ends);
    std::vector<bool> occupied(grid.buses.size()), taken(grid.branches.size());
    for (const GridLoad& load : grid.loads) occupied[load.bus] = true;
    for (const GridUnit& unit : grid.units) occupied[unit.bus] = true;
    std::vector<GridBranch> stars;
    for (std::size_t bus = 0; bus < grid.buses.size(); ++bus) {
        const auto at = branches_at[static_cast<int>(bus)];
        if (occupied[bus] || std::ranges::any_of(at, [&](int k) { return taken[k]; })) continue;
        auto legs = as_star(bus, at, grid);
        if (!legs) continue;
        const std::string name =
            grid.new_name("tr", {(*legs)[0].from, (*legs)[1].from, (*legs)[2].from});
        for (GridBranch& leg : *legs) {
            grid.detach_shunts(leg);
            leg.name = name;
            leg.type = BranchType::winding;
            stars.push_back(leg);
        }
        for (const int k : at) taken[k] = true;
        grid.notes.add(
            "three branches that meet in a star with a negative leg become a three-winding "
            "transformer",
            fmt::format("{} at {}", name, grid.buses[bus].name));
    }
    for (std::size_t k = 0; k < taken.size(); ++k) {
        if (!taken[k]) stars.push_back(std::move(grid.branches[k]));
    }
    std::stable_partition(stars.begin(), stars.end(),
                          [](auto& b) { return b.type != BranchType::winding; });
    grid.branches = std::move(stars);
}

/// Lowers the largest of three until it has `margin`. Returns whether anything changed.
bool make_passive(std::array<double, 3>& pairs, double least, double margin) {
    const std::array<double, 3> given = pairs;
    for (double& value : pairs) value = std::max(value, least);
    const double share = (1 + passivity_margin(pairs)) / (1 + margin);
    if (share < 1) *std::ranges::max_element(pairs) *= share * share;
    return !std::ranges::equal(given, pairs,
                               [](double a, double b) { return std::abs(a - b) < 1e-12; });
}

StarLegs passive_legs(const StarLegs& legs, const std::string& name, const Options& options,
                      Notes& notes) {
    const WindingPairs given = winding_pairs(legs);
    std::array<double, 3> r = resistances_of(given), x = reactances_of(given);
    if (make_passive(x, 1e-6, 1e-3)) {
        notes.add(
            "no real transformer has the reactances of these three windings, so they are changed "
            "to the nearest passive ones, which changes the power flow",
            name);
    }
    for (std::size_t k = 0; options.max_x_over_r && k < 3; ++k) {
        if (r[k] >= x[k] / *options.max_x_over_r) continue;
        r[k] = x[k] / *options.max_x_over_r;
        notes.add(raised_resistance_note(*options.max_x_over_r), name);
    }
    if (make_passive(r, 0, 0)) {
        notes.add(
            "the resistances of these three windings would generate power, so the largest is "
            "lowered",
            name);
    }
    StarLegs result = star_legs({{{r[0], x[0]}, {r[1], x[1]}, {r[2], x[2]}}});
    for (Complex& leg : result) {
        if (std::abs(leg.imag()) <= 1e-7 * x[0]) leg.imag(1e-7 * x[0]);
    }
    return result;
}

/// A winding that is open by itself gets a bus of its own, behind an open breaker.
void isolate_open_windings(std::span<GridBranch> legs, std::vector<GridBranch>& breakers,
                           Grid& grid) {
    if (std::ranges::none_of(legs, &GridBranch::closed)) return;
    for (std::size_t k = 0; k < 3; ++k) {
        GridBranch& leg = legs[k];
        if (leg.closed) continue;
        const std::string suffix = fmt::format("w{}", k + 1);
        breakers.push_back({.name = grid.new_name(leg.name, {}, suffix),
                            .type = BranchType::breaker,
                            .from = leg.from,
                            .to = grid.buses.size(),
                            .closed = false});
        const GridBus& star = grid.buses[leg.to];
        grid.buses.push_back({.name = grid.new_name(star.name, {}, suffix),
                              .kv = grid.buses[leg.from].kv,
                              .v = star.v * leg.tap,
                              .angle = star.angle + leg.shift});
        leg.from = breakers.back().to;
        leg.closed = true;
    }
}

/// A star's voltage is seldom stored, and the power flow needs one that suits its neighbours'.
void estimate_star_voltage(std::span<const GridBranch> legs, Grid& grid) {
    const GridBranch& stiffest = *std::ranges::min_element(
        legs, {}, [](const GridBranch& leg) { return std::pair(!leg.closed, std::abs(leg.z)); });
    grid.buses[stiffest.to].v = grid.buses[stiffest.from].v / stiffest.tap;
    grid.buses[stiffest.to].angle = grid.buses[stiffest.from].angle - stiffest.shift;
}

void adapt_star(std::span<GridBranch> legs, const Options& options, Grid& grid) {
    const StarLegs z =
        passive_legs({legs[0].z, legs[1].z, legs[2].z}, legs[0].name, options, grid.notes);
    for (std::size_t k = 0; k < 3; ++k) legs[k].z = z[k];
    if (legs[0].z0) {
        const StarLegs z0 = passive_legs({*legs[0].z0, *legs[1].z0, *legs[2].z0},
                                         legs[0].name + " (zero sequence)", {}, grid.notes);
        for (std::size_t k = 0; k < 3; ++k) legs[k].z0 = z0[k];
    }
    estimate_star_voltage(legs, grid);
}

/// Of a type's groups with these connections, the one that leaves the least of `lags` to be an
/// extra shift. The stated clock numbers are kept unless they are half a turn out.
std::string nearest_group(std::string_view type, const std::vector<Winding>& wanted,
                          const std::vector<double>& lags, bool has_clocks) {
    const ComponentType& table = component_type(type);
    std::string_view words = table.parameters[table.find("group")].choices, best;
    double least = INFINITY;
    while (!words.empty()) {
        const std::string_view word = words.substr(0, words.find(' '));
        words.remove_prefix(std::min(word.size() + 1, words.size()));
        const std::vector<Winding> group = parse_vector_group(word);
        double cost = 0;
        for (std::size_t k = 0; k < group.size(); ++k) {
            if (group[k].grounded != wanted[k].grounded) cost += 1e6;
            if (group[k].shape != wanted[k].shape) cost += 1e4;
            if (has_clocks && group[k].clock != wanted[k].clock) cost += 170;
            if (group[k].is_auto != wanted[k].is_auto) cost += 0.1;
            cost += std::abs(std::remainder(lags[k] - 30 * group[k].clock, 360));
        }
        if (cost >= least) continue;
        least = cost;
        best = word;
    }
    return std::string(best);
}

void name_group(GridBranch& first, const std::vector<double>& lags, Notes& notes) {
    if (first.group.empty()) {
        notes.add("a transformer without a vector group is taken as grounded stars", first.name);
        return;
    }
    const std::vector<Winding> wanted = first.group;
    first.group_name = nearest_group(lags.size() == 2 ? "transformer" : three_winding_type, wanted,
                                     lags, first.has_clocks);
    first.group = parse_vector_group(first.group_name);
    for (std::size_t k = 0; k < lags.size(); ++k) {
        const Winding& chosen = first.group[k];
        if (chosen.shape != wanted[k].shape || chosen.grounded != wanted[k].grounded) {
            notes.add("a vector group that no component has is replaced by the nearest",
                      first.name);
        } else if (chosen.clock != 0 && std::abs(std::remainder(lags[k], 360)) < 15) {
            notes.add(
                "the file's angles leave out the shift of the vector group, so 'shift' cancels it "
                "and the power flow is the file's",
                first.name);
        }
    }
}

/// Calls `visit` with each two-winding transformer, and with the legs of each three-winding one.
template <class Visit>
void for_each_transformer(Grid& grid, Visit visit) {
    for (std::size_t k = 0; k < grid.branches.size(); ++k) {
        const BranchType type = grid.branches[k].type;
        if (type == BranchType::transformer) visit(std::span(&grid.branches[k], 1));
        if (type != BranchType::winding) continue;
        visit(std::span(&grid.branches[k], 3));
        k += 2;
    }
}

/// A load or a bank with a grounded star would ground a system that its transformers leave
/// floating.
void unground_floating_systems(Grid& grid) {
    DisjointSets systems(static_cast<int>(grid.buses.size()));
    const auto index = [](std::size_t bus) { return static_cast<int>(bus); };
    for (const GridBranch& branch : grid.branches) {
        const bool conducts = branch.type == BranchType::line || branch.type == BranchType::breaker;
        if (conducts && branch.closed) systems.join(index(branch.from), index(branch.to));
    }
    std::vector<bool> grounded(grid.buses.size()), floats(grid.buses.size());
    for_each_transformer(grid, [&](std::span<GridBranch> parts) {
        const std::vector<Winding>& group = parts[0].group;
        for (std::size_t k = 0; k < std::max<std::size_t>(parts.size(), 2); ++k) {
            const std::size_t bus = k < parts.size() ? parts[k].from : parts[0].to;
            (group.empty() || group[k].grounded ? grounded : floats)[systems.find(index(bus))] =
                true;
        }
    });
    const auto is_floating = [&](const auto& item) {
        const int system = systems.find(index(item.bus));
        if (!floats[system] || grounded[system]) return false;
        grid.notes.add("loads and shunts behind delta or ungrounded windings are ungrounded",
                       item.name);
        return true;
    };
    for (GridLoad& load : grid.loads) {
        if (is_floating(load)) load.grounded = false;
    }
    for (GridShunt& shunt : grid.shunts) {
        if (is_floating(shunt)) shunt.y0 = 0;
    }
}

}  // namespace

void adapt_transformers(Grid& grid, const Options& options) {
    recognise_stars(grid);
    std::vector<GridBranch> breakers;
    for_each_transformer(grid, [&](std::span<GridBranch> parts) {
        GridBranch& first = parts[0];
        if (parts.size() == 1) {
            name_group(first, {0, first.shift}, grid.notes);
            return;
        }
        adapt_star(parts, options, grid);
        isolate_open_windings(parts, breakers, grid);
        name_group(first, {0, first.shift - parts[1].shift, first.shift - parts[2].shift},
                   grid.notes);
    });
    grid.branches.insert(grid.branches.end(), breakers.begin(), breakers.end());
    if (!grid.has_sequence_data) unground_floating_systems(grid);
}

}  // namespace gridwave::importing
