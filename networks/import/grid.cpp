#include "networks/import/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "networks/text/words.hpp"

namespace gridwave::importing {

GridBus& Grid::add_bus(double number, double code, const Location& where) {
    if (!(number >= 0 && number < 1e15) || number != std::floor(number)) {
        throw InputError(where, fmt::format("{} cannot number a bus; use a whole number", number));
    }
    if (code != 1 && code != 2 && code != 3 && code != 4) {
        throw InputError(where, fmt::format("bus {} has type {}; use 1 (load), 2 (generator), "
                                            "3 (reference) or 4 (isolated)",
                                            number, code));
    }
    if (!index_of_number_.emplace(number, buses.size()).second) {
        throw InputError(where, fmt::format("bus {} is listed twice; renumber one", number));
    }
    buses.push_back({.name = fmt::format("b{:.0f}", std::abs(number)),
                     .role = static_cast<BusRole>(static_cast<int>(code))});
    return buses.back();
}

std::optional<std::size_t> Grid::find_bus(double number) const {
    const auto found = index_of_number_.find(number);
    if (found == index_of_number_.end()) return std::nullopt;
    return found->second;
}

std::size_t Grid::bus_index(double number, const Location& where) const {
    if (const auto index = find_bus(number)) return *index;
    throw InputError(where, fmt::format("bus {} is not in the bus data; add it there, or correct "
                                        "the number",
                                        number));
}

std::vector<bool> Grid::used_buses() const {
    std::vector<bool> used(buses.size());
    for (const GridBranch& branch : branches) used[branch.from] = used[branch.to] = true;
    for (const GridShunt& shunt : shunts) used[shunt.bus] = true;
    for (const GridLoad& load : loads) used[load.bus] = true;
    for (const GridUnit& unit : units) used[unit.bus] = true;
    return used;
}

std::string Grid::new_name(std::string_view kind, const std::vector<std::size_t>& at,
                           std::string_view id) {
    std::string stem(kind);
    for (std::size_t k = 0; k < at.size(); ++k) {
        stem += (k == 0 ? "" : "_") + buses[at[k]].name.substr(1);
    }
    std::string suffix;
    for (const char c : lower_case(std::string(id.substr(0, 12)))) {
        if (is_digit(c) || (c >= 'a' && c <= 'z')) suffix += c;
    }
    if (!suffix.empty() && suffix != "1") stem += "_" + suffix;

    int& uses = uses_of_name_[stem];
    if (++uses == 1) return stem;
    for (;; ++uses) {
        std::string name = fmt::format("{}_{}", stem, uses);
        if (uses_of_name_.emplace(name, 1).second) return name;
    }
}

void Grid::add_branch_with_ratio(GridBranch branch, double ratio, double shift,
                                 const Location& where) {
    if (ratio < 0) throw InputError(where, "the tap is negative; give a ratio, or 0 for a line");
    branch.tap = ratio == 0 ? 1 : ratio;
    branch.shift = shift;
    const auto [low_kv, high_kv] = std::minmax(buses[branch.from].kv, buses[branch.to].kv);
    const bool steps = low_kv > 0 && low_kv != high_kv;
    const bool looks_wound = ratio != 0 && branch.b == 0 && branch.z.imag() > 0;
    if (steps || branch.tap != 1 || shift != 0 || looks_wound) {
        // Half of the charging lies behind the ratio.
        const Complex half{0, std::exchange(branch.b, 0) / 2};
        branch.from_shunt += half / (branch.tap * branch.tap);
        branch.to_shunt += half;
        branch.type = BranchType::transformer;
    }
    branch.name = new_name(branch.type == BranchType::line ? "line" : "tr",
                           {branch.from, branch.to}, branch.id);
    branches.push_back(std::move(branch));
}

void Grid::detach_shunts(GridBranch& branch) {
    const auto detach = [&](Complex& y, std::string_view end, std::size_t bus) {
        if (y == 0.0) return;
        shunts.push_back(
            {new_name(branch.name, {}, end), bus, std::exchange(y, 0.0), branch.closed});
        notes.add("these shunts of a branch are separate components, which do not open with it",
                  shunts.back().name);
    };
    detach(branch.from_shunt, "from", branch.from);
    detach(branch.to_shunt, "to", branch.to);
}

GridUnit& Grid::add_converter(const std::string& name, std::size_t bus, Complex power) {
    return units.emplace_back(GridUnit{.name = name,
                                       .bus = bus,
                                       .power = power,
                                       .is_load = true,
                                       .type = std::string(follower_type)});
}

}  // namespace gridwave::importing
