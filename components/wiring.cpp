#include "components/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/stepping/feedback.hpp"

namespace gridwave {

Wiring::Wiring(Circuit& circuit, std::span<const Component> components, int owner)
    : Wiring(circuit, components, owner,
             {.first_node = circuit.node_count(),
              .first_branch = static_cast<int>(circuit.branches.size()),
              .first_switch = static_cast<int>(circuit.switches.size())}) {}

Wiring::Wiring(Circuit& circuit, std::span<const Component> components, int owner,
               const Footprint& earlier)
    : circuit_(circuit), components_(components), owner_(owner), footprint_(earlier) {
    footprint_.branch_count = 0;
    footprint_.switch_count = 0;
}

int Wiring::node() {
    const int index = footprint_.first_node + node_count_++;
    if (index == circuit_.node_count()) circuit_.node_owners.push_back(owner_);
    return index;
}

void Wiring::breaker(int from, int to, bool closed) {
    if (footprint_.switch_count == 0) meter(from);
    const int index = footprint_.first_switch + footprint_.switch_count++;
    // A switch that exists keeps its poles: they belong to the run, and open at current zeros.
    if (index == std::ssize(circuit_.switches)) {
        circuit_.switches.push_back({from, to, closed ? all_phases : 0, owner_});
    }
}

int Wiring::terminal(double bus, double closed) {
    const int own = node();
    breaker(static_cast<int>(bus), own, closed != 0);
    return own;
}

Path Wiring::impedance(int from, int to, double r, double x) const {
    Path path{from, to, r / footprint_.rating};
    if (x > 0) path.l = x / footprint_.rating / omega();
    if (x < 0) path.c = -footprint_.rating / x / omega();
    return path;
}

Path Wiring::controlled(const Path& inductor, Complex feedback) const {
    return passive_with(inductor, feedback / footprint_.rating, circuit_.step, omega());
}

Path Wiring::susceptance(int node, double b) const {
    return b == 0 ? Path{} : impedance(node, ground, 0, -1 / b);
}

Path Wiring::conductance(int node, double g) const {
    return g == 0 ? Path{} : impedance(node, ground, 1 / g, 0);
}

int Wiring::branch(const Path& alpha_beta_path, const Path& zero_path) {
    const int index = footprint_.first_branch + footprint_.branch_count++;
    const Branch branch{{alpha_beta_path, zero_path}, owner_};
    if (index == std::ssize(circuit_.branches)) circuit_.branches.push_back(branch);
    for (const Sequence s : {alpha_beta, zero_sequence}) {
        if (circuit_.branches[index].paths[s].wave == branch.paths[s].wave) continue;
        refuse("its values cannot change while waves travel on it; use 'model: pi'");
    }
    network_changed_ |= circuit_.branches[index].paths != branch.paths;
    circuit_.branches[index] = branch;
    return index;
}

int Wiring::sections(int wanted) {
    if (cuts_ == footprint_.section_counts.size()) footprint_.section_counts.push_back(wanted);
    return footprint_.section_counts[cuts_++];
}

void Wiring::note_travel_time(double seconds) {
    footprint_.travel_time = std::min(seconds, footprint_.travel_time.value_or(seconds));
}

void Wiring::element(const Element& element) {
    if (footprint_.element >= 0) return;  // no event changes one
    footprint_.element = static_cast<int>(circuit_.elements.size());
    circuit_.elements.push_back(element);
}

void Wiring::demand(int node, Complex power) {
    circuit_.demands.push_back({node, power * footprint_.rating, owner_});
}

void Wiring::unit(Unit unit) {
    unit.owner = owner_;
    unit.rating = footprint_.rating;
    footprint_.generates = !unit.type->consumer();
    if (footprint_.unit < 0) {
        footprint_.unit = static_cast<int>(circuit_.units.size());
        circuit_.units.push_back(std::move(unit));
    } else {
        circuit_.units[footprint_.unit] = std::move(unit);
    }
}

void Wiring::block(Block block) {
    block.owner = owner_;
    if (footprint_.block < 0) {
        footprint_.block = static_cast<int>(circuit_.blocks.size());
        circuit_.blocks.emplace_back();
    }
    circuit_.blocks[footprint_.block] = std::move(block);
}

void Wiring::meter(int node, int branch) {
    footprint_.meter_node = node;
    footprint_.meter_branch = branch;
}

const Component& Wiring::follow(double index, std::string_view type, std::string_view key,
                                int constant) {
    int& followed = footprint_.follows.component;
    if (given(index)) followed = static_cast<int>(index);
    if (followed < 0) {
        const auto fits = [&](const Component& other) { return other.type->name == type; };
        const auto count = std::ranges::count_if(components_, fits);
        if (count != 1) {
            refuse(fmt::format("it needs one {} to follow, and the case has {}; name one", type,
                               count));
        }
        followed = static_cast<int>(std::ranges::find_if(components_, fits) - components_.begin());
    }
    footprint_.follows = {followed, components_[followed].type->find(key), constant};
    return components_[followed];
}

NumberList Wiring::list(std::string_view key) const {
    static const NumberList none = std::make_shared<const std::vector<double>>();
    const Component& self = components_[owner_];
    const auto found = self.lists.find(self.type->find(key));
    return found == self.lists.end() ? none : found->second;
}

const BlockType* Wiring::setter(int parameter) const {
    const Connection* connection = components_[owner_].setter(parameter);
    return connection == nullptr ? nullptr : components_[connection->from.owner].type->block.get();
}

void Wiring::refuse(const std::string& message) const {
    const Owner& self = circuit_.owners[owner_];
    throw InputError(self.where, fmt::format("{}: {}", self.name, message));
}

}  // namespace gridwave
