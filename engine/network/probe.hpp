#pragma once

#include "engine/graph.hpp"
#include "engine/network/ports.hpp"

namespace gridwave {

/// A current as a weighted sum of the currents in branches and ports. It holds for one
/// configuration.
struct CurrentProbe {
    struct BranchTerm {
        int branch = 0;
        ThreePhase weight;  ///< a factor for each sequence
    };
    struct PortTerm {
        int port = 0;
        ThreePhase per_unit;
    };
    std::vector<BranchTerm> branches;
    std::vector<PortTerm> ports;
};

/// Finds the currents in switches, which closed ones do not have as unknowns.
class SwitchProbes {
public:
    SwitchProbes(const Circuit& circuit, const Ports& ports);

    /// From `from` to `to`. Breakers in a loop share a current as equal small resistances would.
    [[nodiscard]] CurrentProbe through(int switch_index) const;

private:
    void add_outflow(int node, double share, CurrentProbe& probe) const;
    void add_ports(int switch_index, double share, CurrentProbe& probe) const;

    std::vector<Switch> switches_;
    std::vector<Port> ports_;
    std::vector<bool> driven_;  ///< by node
    Buckets<CurrentProbe::BranchTerm> outflows_;
    Buckets<int> switches_at_;
};

}  // namespace gridwave
