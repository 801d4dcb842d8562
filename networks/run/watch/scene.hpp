#pragma once

#include "engine/stepping/stepper.hpp"
#include "networks/run/assembly.hpp"
#include "networks/run/findings.hpp"

namespace gridwave {

/// The step of a look that nobody wants.
inline constexpr std::int64_t no_look = std::numeric_limits<std::int64_t>::max();

/// Calls visit(from, to, ratio) for all that joins two nodes: a path, or a switch with a closed
/// pole. Without a current, v[to] = ratio·v[from].
template <class Visit>
void each_connection(const Circuit& circuit, const Visit& visit) {
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        if (path.present() && path.to != ground) visit(path.from, path.to, path.ratio);
    }
    for (const Switch& s : circuit.switches) {
        if (s.to != ground && s.closed != 0) visit(s.from, s.to, Complex{1});
    }
}

/// The islands that the switches make. Each goes by its first node, which is a bus if it has one.
class IslandMap {
public:
    IslandMap(const Circuit& circuit, int bus_count);

    [[nodiscard]] int bus_count() const { return bus_count_; }
    [[nodiscard]] int of(int node) const { return nodes_[node].island; }
    /// Whether some unit drives the node's island.
    [[nodiscard]] bool live(int node) const { return nodes_[of(node)].live; }
    /// Whether some switched bridge does.
    [[nodiscard]] bool rippled(int node) const { return nodes_[of(node)].rippled; }
    /// False behind a component's own open breaker.
    [[nodiscard]] bool on_a_bus(int node) const { return of(node) < bus_count_; }

private:
    struct Node {
        int island = 0;
        bool live = false, rippled = false;
    };

    int bus_count_;
    std::vector<Node> nodes_;
};

/// What a detector is shown of a run, and where it reports.
struct Scene {
    const Case& source;
    const Assembly& assembly;
    const Stepper& stepper;
    const IslandMap& islands;
    Findings& findings;

    [[nodiscard]] const Circuit& circuit() const { return assembly.circuit(); }
    [[nodiscard]] std::int64_t step() const { return stepper.now().step; }
    [[nodiscard]] double steps_in_a_cycle() const {
        return 1 / (circuit().frequency * stepper.clock().step());
    }
    [[nodiscard]] bool in_whole_steps() const {
        return stepper.network().discretisation().rule == Rule::trapezoidal(stepper.clock().step());
    }
    [[nodiscard]] Complex voltage(int node) const {
        return stepper.network().voltages()[topology().slot(node)];
    }
    /// That of the present solution, which an event has not changed yet.
    [[nodiscard]] const Topology& topology() const {
        return stepper.network().discretisation().configuration->topology;
    }
    [[nodiscard]] const std::string& name(int owner) const { return circuit().owners[owner].name; }
    [[nodiscard]] const std::string& node_name(int node) const {
        return name(circuit().node_owners[node]);
    }
    void report(Finding::Kind kind, const std::string& owner, std::string text) const {
        findings.add({kind, owner, stepper.time(), std::move(text)});
    }
};

}  // namespace gridwave
