#include "networks/import/grid.hpp"

#include <fmt/format.h>

#include <cmath>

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

void Grid::add_shunt_of(const GridBranch& branch, std::string_view part, std::size_t bus,
                        Complex y) {
    if (y == 0.0) return;
    shunts.push_back({new_name(branch.name, {}, part), bus, y, branch.closed});
    notes.add(
        "a branch's own shunt admittance is a separate component, which does not open with "
        "the branch",
        shunts.back().name);
}

}  // namespace gridwave::importing
