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
        /// A further factor, times the path's ratio of the moment, which an event may change.
        ThreePhase ratio_weight;

        /// The whole factor in the αβ plane.
        [[nodiscard]] Complex factor(const Path& path) const {
            return weight.vector + ratio_weight.vector * conj(path.ratio);
        }
    };
    struct PortTerm {
        int port = 0;
        ThreePhase per_unit;
    };
    std::vector<BranchTerm> branches;
    std::vector<PortTerm> ports;
    /// If not empty, a probe for each phase, of which only that phase counts.
    std::vector<CurrentProbe> poles;
};

/// Finds the currents in switches, which closed ones do not have as unknowns.
class SwitchProbes {
public:
    SwitchProbes(const Circuit& circuit, const Ports& ports);

    /// From `from` to `to`. Breakers in a loop share a current as equal small resistances would.
    [[nodiscard]] CurrentProbe through(int switch_index) const;

private:
    /// The measured switch's share of the current, among those that have all of `phases` closed.
    [[nodiscard]] CurrentProbe share_of(const Switch& measured, PhaseSet phases) const;
    void add_outflow(int node, double share, PhaseSet phases, CurrentProbe& probe) const;
    void add_ports(int switch_index, double share, CurrentProbe& probe) const;

    std::vector<Switch> switches_;
    std::vector<Port> ports_;
    std::vector<bool> driven_;  ///< by node
    bool partly_open_ = false;  ///< some breaker has open and closed poles
    Buckets<CurrentProbe::BranchTerm> outflows_;
    Buckets<int> switches_at_;
};

/// The current at a site, without its `scale`.
CurrentProbe probe_at(const MeterSite& site, const SwitchProbes& probes);

}  // namespace gridwave
