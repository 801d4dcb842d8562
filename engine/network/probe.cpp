#include "engine/network/probe.hpp"

#include <map>

#include "engine/sparse_lu.hpp"

namespace gridwave {
namespace {

std::vector<std::pair<int, CurrentProbe::BranchTerm>> branch_outflows(const Circuit& circuit) {
    std::vector<std::pair<int, CurrentProbe::BranchTerm>> outflows;
    for (int k = 0; k < std::ssize(circuit.branches); ++k) {
        const auto& paths = circuit.branches[k].paths;
        const auto ends_at = [&](int Path::*end, int node, double sign) {
            return ThreePhase{paths[alpha_beta].*end == node ? sign : 0,
                              paths[zero_sequence].*end == node ? sign : 0};
        };
        const Path& widest = paths[paths[alpha_beta].present() ? alpha_beta : zero_sequence];
        for (const int node : {widest.from, widest.to}) {
            if (node == ground) continue;
            outflows.push_back(
                {node, {k, ends_at(&Path::to, node, -1), ends_at(&Path::from, node, 1)}});
        }
    }
    return outflows;
}

std::vector<std::pair<int, int>> switch_ends(const Circuit& circuit) {
    std::vector<std::pair<int, int>> ends;
    for (int k = 0; k < std::ssize(circuit.switches); ++k) {
        ends.emplace_back(circuit.switches[k].from, k);
        if (circuit.switches[k].to != ground) ends.emplace_back(circuit.switches[k].to, k);
    }
    return ends;
}

bool joins_nodes(const Switch& s, PhaseSet phases) {
    return s.to != ground && (s.closed & phases) == phases;
}

}  // namespace

SwitchProbes::SwitchProbes(const Circuit& circuit, const Ports& ports)
    : switches_(circuit.switches),
      ports_(ports.list),
      driven_(circuit.node_count()),
      outflows_(circuit.node_count(), branch_outflows(circuit)),
      switches_at_(circuit.node_count(), switch_ends(circuit)) {
    for (const Unit& unit : circuit.units) driven_[unit.driven] = true;
    for (const Switch& s : switches_) {
        partly_open_ = partly_open_ || (s.to != ground && s.closed != 0 && s.closed != all_phases);
    }
}

void SwitchProbes::add_ports(int switch_index, double share, CurrentProbe& probe) const {
    for (int k = 0; k < std::ssize(ports_); ++k) {
        const Port& port = ports_[k];
        if (port.switch_index != switch_index) continue;
        const ThreePhase drawn = port.terms.front().drawn();
        probe.ports.push_back({k, {share * drawn.vector, share * drawn.zero}});
    }
}

void SwitchProbes::add_outflow(int node, double share, PhaseSet phases, CurrentProbe& probe) const {
    for (const auto& [branch, weight, by_ratio] : outflows_[node]) {
        probe.branches.push_back({branch,
                                  {share * weight.vector, share * weight.zero},
                                  {share * by_ratio.vector, share * by_ratio.zero}});
    }
    for (const int k : switches_at_[node]) {
        if (joins_nodes(switches_[k], phases)) continue;
        add_ports(k, switches_[k].from == node ? share : -share, probe);
    }
}

CurrentProbe SwitchProbes::through(int switch_index) const {
    if (switch_index >= std::ssize(switches_)) return {};
    const Switch& measured = switches_[switch_index];
    CurrentProbe probe;
    // A breaker to a node that has no other switch is in no loop.
    const bool alone =
        measured.to == ground || (switches_at_[measured.to].size() == 1 && !driven_[measured.to]);
    if (alone && joins_nodes(measured, all_phases)) {
        add_outflow(measured.to, 1, all_phases, probe);
    } else if (alone) {
        add_ports(switch_index, 1, probe);
    } else if (partly_open_) {
        for (const PhaseSet pole : {1U, 2U, 4U}) probe.poles.push_back(share_of(measured, pole));
    } else {
        probe = share_of(measured, all_phases);
    }
    return probe;
}

CurrentProbe SwitchProbes::share_of(const Switch& measured, PhaseSet phases) const {
    CurrentProbe probe;
    if (!joins_nodes(measured, phases)) return probe;
    // With unit resistances for the closed switches, reciprocity gives each node's share as its
    // potential under a unit current through the measured switch's ends.
    std::vector<int> nodes{measured.from};
    std::map<int, int> position{{measured.from, 0}};
    std::vector<Entry<double>> laplacian;
    int reference = 0;
    for (int k = 0; k < std::ssize(nodes); ++k) {
        if (driven_[nodes[k]]) reference = k;
        for (const int index : switches_at_[nodes[k]]) {
            const Switch& s = switches_[index];
            if (!joins_nodes(s, phases)) continue;
            const int other = s.from + s.to - nodes[k];
            const auto [place, added] = position.emplace(other, nodes.size());
            if (added) nodes.push_back(other);
            laplacian.insert(laplacian.end(), {{k, k, 1}, {k, place->second, -1}});
        }
    }
    laplacian.push_back({reference, reference, 1});
    std::vector<double> shares(nodes.size());
    shares[0] = -1;
    shares[position[measured.to]] = 1;
    SparseLu<double>(static_cast<int>(nodes.size()), laplacian).solve(shares);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
        if (std::abs(shares[k]) > 1e-12) add_outflow(nodes[k], shares[k], phases, probe);
    }
    return probe;
}

CurrentProbe probe_at(const MeterSite& site, const SwitchProbes& probes) {
    if (site.switch_index >= 0) return probes.through(site.switch_index);
    if (site.branch >= 0) return {.branches = {{site.branch, {1, 1}}}};
    return {};
}

}  // namespace gridwave
