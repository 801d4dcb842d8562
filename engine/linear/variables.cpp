#include "engine/linear/variables.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/control/readings.hpp"
#include "engine/differences.hpp"
#include "engine/steady/islands.hpp"

namespace gridwave {
namespace {

/// For each branch, whether it is a resistor (0), an inductor (1) or a capacitor (2).
std::vector<int> elements_of(const Circuit& circuit) {
    std::vector<int> elements;
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        elements.push_back(path.c > 0 ? 2 : static_cast<int>(path.l != 0));
    }
    return elements;
}

/// Names a block that is opaque, or else the first that has no equilibrium.
[[noreturn]] void refuse_unsettled(const Circuit& circuit, const SteadyWiring& wiring) {
    auto block = std::ranges::find_if(circuit.blocks, [](auto& b) { return b.type->opaque(); });
    const bool opaque = block != circuit.blocks.end();
    for (int k = 0; block == circuit.blocks.end(); ++k) {
        if (!wiring.settles(device_of_block(circuit, k))) block = circuit.blocks.begin() + k;
    }
    const auto& [name, where] = circuit.owners[block->owner];
    throw InputError(
        where, fmt::format("{}: it has no linear model, since {}; judge stability by a run", name,
                           opaque ? "its equations are hidden in compiled code"
                                  : "it works with phase values, which never come to rest"));
}

}  // namespace

Variables::Variables(const Circuit& circuit, const Equilibrium& point)
    : topology_(circuit),
      wiring_(circuit),
      of_slot_(topology_.size() + 1, -1),
      elements_(elements_of(circuit)) {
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
        const std::vector<double>& states = point.units[index].states;
        const int own = islands.of_slot[topology_.slot(unit.driven)];
        const int sensed = islands.of_slot[topology_.slot(unit.sensed)];
        // A consumer on a dead bus has no equations, so its current cannot be algebraic.
        add_vector(own < 0 ? Variable::of_network : Variable::algebraic, name + ".i",
                   point.units[index].current, own);
        of_states_.push_back(size());
        for (std::size_t k = 0; k < states.size(); ++k) {
            list_.push_back({Variable::of_unit, name + "." + std::string(unit.type->states[k]),
                             states[k], own});
        }
        for (const int d : unit.type->vectors) {
            list_[of_states_.back() + d].turn = -states[d + 1];
            list_[of_states_.back() + d + 1].turn = states[d];
        }
        for (const int angle : unit.type->angles) {
            Variable& variable = list_[of_states_.back() + angle];
            variable.turn = 1;
            if (angle > 0 && sensed >= 0) variable.island = sensed;
        }
    }
    add_branches(circuit, point);
    add_controls(circuit, point);
    add_sensors(circuit);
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
        if (path.l != 0) {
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

void Variables::add_controls(const Circuit& circuit, const Equilibrium& point) {
    for (int device = device_of_block(circuit, 0); device < circuit.device_count(); ++device) {
        const Device source(circuit, device);
        const auto& [name, where] = source.owner();
        if (!wiring_.settles(device)) refuse_unsettled(circuit, wiring_);
        const std::vector<double>& x = point.of(device).states;
        const int island = island_of(wiring_.turns_with(device));
        of_states_.push_back(size());
        for (std::size_t k = 0; k < x.size(); ++k) {
            const BlockState& state = source.block->type->states[k];
            Variable& variable = list_.emplace_back(
                Variable{Variable::of_unit, name + "." + state.name, x[k], island});
            if (state.role == StateRole::angle) variable.turn = 1;
            if (state.role == StateRole::vector_d) variable.turn = -x[k + 1];
            if (state.role == StateRole::vector_q) variable.turn = x[k - 1];
        }
    }
    first_input_ = size();
    for (const SteadyWiring::Input& input : wiring_.inputs()) {
        list_.push_back({Variable::algebraic, input.wires[0]->name,
                         constants_at(circuit, point, input.device)[input.constant], -1});
    }
}

void Variables::add_sensors(const Circuit& circuit) {
    if (circuit.sensors.empty()) return;
    const SwitchProbes probes(circuit, Ports(circuit, topology_));
    for (const Sensor& sensor : circuit.sensors) probes_.push_back(probe_at(sensor.site, probes));
    of_lag_.assign(circuit.sensors.size(), -1);
    for (const auto& [wire, input] : wiring_.links_from_sensors()) {
        const int index = wire->from.index;
        if (wire->from.kind != Outlet::sensor || of_lag_[index] >= 0) continue;
        const Sensor& sensor = circuit.sensors[index];
        if (sensor.metered == Metered::rocof) {
            throw InputError(wire->where,
                             fmt::format("'{}' has no linear model; put a washout on a frequency "
                                         "instead, or judge stability by a run",
                                         wire->name));
        }
        const int place = voltage(sensor.site.node);
        if (sensor.lag == 0 || place < 0) continue;
        of_lag_[index] = size();
        Variable lagged{Variable::of_network, wire->name, 0, list_[place].island, 1};
        if (!sensor.is_frequency()) {
            const Complex i = sensor.site.scale * current(circuit, probes_[index], at_rest());
            lagged.value = read_steady(sensor, vector_at(at_rest(), place), i, 0);
            lagged.turn = sensor.turns() ? 1 / degree : 0;
        }
        list_.push_back(std::move(lagged));
    }
}

Complex Variables::current(const Circuit& circuit, const CurrentProbe& probe,
                           const Values& values) const {
    Complex sum;
    for (const CurrentProbe::BranchTerm& term : probe.branches) {
        sum += term.factor(circuit.branches[term.branch].paths[alpha_beta]) *
               vector_at(values, current(term.branch));
    }
    return sum;
}

bool Variables::fits(const Circuit& circuit) const {
    return topology_.fits(circuit) && elements_of(circuit) == elements_;
}

std::vector<Entry<double>> Variables::slopes(
    const std::function<std::vector<double>(const Values&)>& function) const {
    constexpr double noise = 1e-11;
    std::set<int> read;
    const std::vector<double> results = function([&](int index) {
        read.insert(index);
        return list_[index].value;
    });
    std::vector<double> largest(results.size(), 1);
    std::vector<Entry<double>> entries;
    Differences differences(Differences::fourth_order, results.size());
    for (const int column : read) {
        double moved = list_[column].value;
        const Values values = [&](int index) {
            return index == column ? moved : list_[index].value;
        };
        const auto& slopes = differences.by(
            moved, [&](auto out) { std::ranges::copy(function(values), out.begin()); });
        for (int row = 0; row < std::ssize(results); ++row) {
            const double slope = slopes[row];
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
