#include "engine/network/topology.hpp"

#include <fmt/format.h>

#include "engine/graph.hpp"
#include "engine/network/ordering.hpp"

namespace gridwave {
namespace {

/// The groups of joined nodes that anything touches, with the units' driven groups first.
struct Vertices {
    std::vector<int> of_node;  ///< -1 for a node that nothing touches
    std::vector<int> first_nodes;
    /// Those that are eliminated before all others.
    int leading = 0;

    explicit Vertices(const Circuit& circuit) : of_node(circuit.node_count(), -1) {
        DisjointSets joined(circuit.node_count());
        for (const Switch& s : circuit.switches) {
            if (s.to != ground && s.closed == all_phases) joined.join(s.from, s.to);
        }
        const auto touch = [&](int node) {
            if (node == ground || of_node[joined.find(node)] >= 0) return;
            of_node[joined.find(node)] = static_cast<int>(first_nodes.size());
            first_nodes.push_back(joined.find(node));
        };
        for (const Unit& unit : circuit.units) {
            if (const int other = of_node[joined.find(unit.driven)]; other >= 0) {
                const Owner& owner = circuit.owners[unit.owner];
                throw InputError(
                    owner.where,
                    fmt::format("the ideal sources '{}' and '{}' are joined with no impedance "
                                "between them; give one of them 'r' or 'x'",
                                circuit.owners[circuit.units[other].owner].name, owner.name));
            }
            touch(unit.driven);
        }
        // A star with a negative inductance is passive only as a whole, so its centre must go
        // first, or a pivot could vanish.
        for (const Branch& branch : circuit.branches) {
            if (branch.paths[alpha_beta].l < 0 || branch.paths[zero_sequence].l < 0) {
                touch(branch.paths[alpha_beta].to);
            }
        }
        leading = static_cast<int>(first_nodes.size());
        for (const Unit& unit : circuit.units) touch(unit.sensed);
        for (const Switch& s : circuit.switches) {
            touch(s.from);
            touch(s.to);
        }
        for (const Branch& branch : circuit.branches) {
            touch(branch.paths[alpha_beta].from);
            touch(branch.paths[alpha_beta].to);
        }
        for (int node = 0; node < circuit.node_count(); ++node) {
            of_node[node] = of_node[joined.find(node)];
        }
    }
};

/// Nothing physical sets a floating part's potential. Pinning each at its first name, and listing
/// them by those names, at least keeps the order of the components from setting it.
void pin_by_name(const Circuit& circuit, const Topology& topology, FloatingParts& floating) {
    const auto key = [&](int node) {
        return std::pair<std::string_view, int>(circuit.owners[circuit.node_owners[node]].name,
                                                node);
    };
    std::vector<int> first_nodes;
    for (const int pin : floating.pins) first_nodes.push_back(topology.node(pin));
    for (int node = 0; node < circuit.node_count(); ++node) {
        const int slot = topology.slot(node);
        const int part = slot < topology.size() ? floating.part[slot] : -1;
        if (part >= 0) first_nodes[part] = std::ranges::min(first_nodes[part], node, {}, key);
    }
    std::ranges::sort(first_nodes, {}, key);
    std::vector<int> renumbered(first_nodes.size());
    std::vector<Complex> pin_shapes;
    for (int part = 0; part < std::ssize(first_nodes); ++part) {
        const int pin = floating.pins[part] = topology.slot(first_nodes[part]);
        renumbered[floating.part[pin]] = part;
        pin_shapes.push_back(floating.shape[pin]);
    }
    for (int slot = 0; slot < topology.size(); ++slot) {
        if (floating.part[slot] < 0) continue;
        floating.part[slot] = renumbered[floating.part[slot]];
        floating.shape[slot] /= pin_shapes[floating.part[slot]];
    }
}

}  // namespace

Topology::Topology(const Circuit& circuit, bool may_split) : layout_(layout_of(circuit)) {
    const Vertices vertices(circuit);
    const int count = static_cast<int>(vertices.first_nodes.size());
    const int units = static_cast<int>(circuit.units.size());
    // The zero sequence has no path between nodes that the αβ network lacks, so one order serves.
    std::vector<std::pair<int, int>> edges;
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        if (path.present() && path.to != ground) {
            edges.emplace_back(vertices.of_node[path.from], vertices.of_node[path.to]);
        }
    }
    const Ordering ordering = order_for_solving(count, vertices.leading, edges, may_split);
    half_ends_ = ordering.half_ends;
    std::vector<int> slot_of_vertex(count);
    for (const int vertex : ordering.vertices) {
        slot_of_vertex[vertex] = size();
        nodes_.push_back(vertices.first_nodes[vertex]);
        drivers_.push_back(vertex < units ? vertex : -1);
    }
    for (const int vertex : vertices.of_node) {
        slots_.push_back(vertex < 0 ? count : slot_of_vertex[vertex]);
    }
    floating_ = {find_floating(circuit, alpha_beta), find_floating(circuit, zero_sequence)};
}

std::vector<int> Topology::layout_of(const Circuit& circuit) {
    std::vector<int> layout;
    for (const Branch& branch : circuit.branches) {
        for (const Path& path : branch.paths) layout.insert(layout.end(), {path.from, path.to});
    }
    for (const Unit& unit : circuit.units) layout.insert(layout.end(), {unit.driven, unit.sensed});
    return layout;
}

FloatingParts Topology::find_floating(const Circuit& circuit, Sequence sequence) const {
    struct Link {
        int slot = 0;
        Complex ratio;
    };
    std::vector<std::pair<int, Link>> pairs;
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[sequence];
        if (!path.present()) continue;
        pairs.push_back({slot(path.from), {slot(path.to), path.ratio}});
        pairs.push_back({slot(path.to), {slot(path.from), conj(path.ratio) / norm(path.ratio)}});
    }
    const Buckets<Link> links(size() + 1, pairs);

    FloatingParts floating{{}, std::vector<int>(size(), -1), std::vector<Complex>(size())};
    std::vector<int> members;
    std::vector<bool> reached(size());
    for (int first = 0; first < size(); ++first) {
        if (!unknown(first) || reached[first]) continue;
        reached[first] = true;
        // A part is held if it reaches a known voltage, or if the ratios round a loop disagree.
        bool held = false;
        members = {first};
        floating.shape[first] = 1;
        for (std::size_t k = 0; k < members.size(); ++k) {
            for (const Link& link : links[members[k]]) {
                const Complex expected = link.ratio * floating.shape[members[k]];
                if (unknown(link.slot) && !reached[link.slot]) {
                    reached[link.slot] = true;
                    floating.shape[link.slot] = expected;
                    members.push_back(link.slot);
                }
                held = held || !unknown(link.slot) ||
                       norm(floating.shape[link.slot] - expected) > 1e-14;
            }
        }
        if (held) continue;
        for (const int member : members)
            floating.part[member] = static_cast<int>(floating.pins.size());
        floating.pins.push_back(first);
    }
    pin_by_name(circuit, *this, floating);
    return floating;
}

}  // namespace gridwave
