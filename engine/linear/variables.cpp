#include "engine/linear/variables.hpp"

#include <set>

#include "engine/steady/islands.hpp"

namespace gridwave {
namespace {

/// For each branch, whether it is a resistor (0), an inductor (1) or a capacitor (2).
std::vector<int> elements_of(const Circuit& circuit) {
    std::vector<int> elements;
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        elements.push_back(path.c > 0 ? 2 : static_cast<int>(path.l > 0));
    }
    return elements;
}

}  // namespace

Variables::Variables(const Circuit& circuit, const Equilibrium& point)
    : topology_(circuit), of_slot_(topology_.size() + 1, -1), elements_(elements_of(circuit)) {
    const Islands islands(circuit, topology_);
    for (const double slip : point.slips) speeds_.push_back(circuit.omega() + slip);
    for (int slot = 0; slot < topology_.size(); ++slot) {
        if (islands.of_slot[slot] < 0) continue;
        of_slot_[slot] =
            add_vector(Variable::algebraic, owner_of(circuit, topology_, slot).name + ".v",
                       point.voltages[topology_.node(slot)], islands.of_slot[slot]);
    }
    for (std::size_t index = 0; index < circuit.units.size(); ++index) {
        const Unit& unit = circuit.units[index];
        const std::string& name = circuit.owners[unit.owner].name;
        const auto& [states, current] = point.units[index];
        const int own = islands.of_slot[topology_.slot(unit.driven)];
        const int sensed = islands.of_slot[topology_.slot(unit.sensed)];
        of_unit_.push_back(add_vector(Variable::algebraic, name + ".i", current, own));
        for (std::size_t k = 0; k < states.size(); ++k) {
            list_.push_back({Variable::of_unit, name + "." + std::string(unit.type->states[k]),
                             states[k], own});
        }
        for (const int angle : unit.type->angles) {
            Variable& variable = list_[of_unit_.back() + 2 + angle];
            variable.turn = 1;
            if (angle > 0 && sensed >= 0) variable.island = sensed;
        }
    }
    add_branches(circuit, point);
    for (const Island& island : islands.list) leading_angles_.push_back(state(island.leader, 0));
}

int Variables::add_vector(Variable::Kind kind, const std::string& name, Complex value, int island) {
    list_.push_back({kind, name + "_d", value.real(), island, -value.imag()});
    list_.push_back({kind, name + "_q", value.imag(), island, value.real()});
    return size() - 2;
}

void Variables::add_branches(const Circuit& circuit, const Equilibrium& point) {
    std::vector<int> main_branch(circuit.owners.size(), -1), inductors(circuit.owners.size());
    for (const Unit& unit : circuit.units) main_branch[unit.owner] = unit.branch;
    const auto voltage_of = [&](int node) { return node == ground ? 0 : point.voltages[node]; };
    for (int index = 0; index < std::ssize(circuit.branches); ++index) {
        const Path& path = circuit.branches[index].paths[alpha_beta];
        of_branch_.push_back(voltage(path.from) < 0 ? -1 : size());
        if (of_branch_.back() < 0) continue;
        const int owner = circuit.branches[index].owner, island = list_[voltage(path.from)].island;
        const std::string& name = circuit.owners[owner].name;
        const Complex across = path.ratio * voltage_of(path.from) - voltage_of(path.to);
        const Complex through = across * path.admittance_at(Complex{0, speed(path.from)});
        if (path.l > 0) {
            const int count = ++inductors[owner];
            const std::string later = main_branch[owner] >= 0 ? "_grid" : std::to_string(count);
            add_vector(index == main_branch[owner] ? Variable::of_filter : Variable::of_network,
                       name + ".i" + (count > 1 ? later : ""), through, island);
            continue;
        }
        add_vector(Variable::algebraic, name + ".i", through, island);
        if (path.c == 0) continue;
        const Owner& node = owner_of(circuit, topology_, topology_.slot(path.from));
        add_vector(Variable::of_network,
                   path.is_shunt_capacitor() ? node.name + ".v" : name + ".vc",
                   across - path.r * through, island);
    }
}

bool Variables::fits(const Circuit& circuit) const {
    return topology_.fits(circuit) && elements_of(circuit) == elements_;
}

std::vector<Entry<double>> Variables::slopes(
    const std::function<std::vector<double>(const Values&)>& function) const {
    // Differences of fourth order leave a round-off of 1e-12, and no truncation error to speak of.
    constexpr double relative_nudge = 0x1p-14, noise = 1e-11;
    std::set<int> read;
    const std::vector<double> results = function([&](int index) {
        read.insert(index);
        return list_[index].value;
    });
    std::vector<double> largest(results.size(), 1);
    std::vector<Entry<double>> entries;
    for (const int column : read) {
        const double nudge = relative_nudge * std::max(1.0, std::abs(list_[column].value));
        const auto at = [&](double nudges) {
            return function([&](int index) {
                return list_[index].value + (index == column ? nudges * nudge : 0);
            });
        };
        const std::array near{at(-2), at(-1), at(1), at(2)};
        for (int row = 0; row < std::ssize(results); ++row) {
            const double slope =
                (8 * (near[2][row] - near[1][row]) - (near[3][row] - near[0][row])) / (12 * nudge);
            largest[row] = std::max({largest[row], std::abs(slope), std::abs(results[row])});
            entries.push_back({row, column, slope});
        }
    }
    std::erase_if(entries, [&](const Entry<double>& entry) {
        return std::abs(entry.value) < noise * largest[entry.row];
    });
    return entries;
}

}  // namespace gridwave
