#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "components/component.hpp"
#include "engine/circuit.hpp"

namespace gridwave {

/// Where a component's parts are in the circuit, and where its signals are measured.
struct Footprint {
    int first_node = 0;
    int first_branch = 0;
    int branch_count = 0;
    int first_switch = 0;
    int switch_count = 0;
    int unit = -1;
    int block = -1;
    int element = -1;
    std::vector<int> section_counts;
    /// Of a line with travelling waves: the shortest of its parts and sequences, in seconds.
    std::optional<double> travel_time;
    /// A key of another component, and the constant of its own that keeps to it.
    struct Followed {
        int component = -1, parameter = -1, constant = -1;
    } follows;
    double rating = 1;
    bool generates = false;  ///< its powers and currents count outward
    int meter_node = ground;
    int meter_branch = -1;  ///< -1 for the current through its first switch
};

/// Puts one component into a circuit whose first nodes are the buses. A model adds the same
/// number of parts whatever its values, so wiring it again changes it in place.
class Wiring {
public:
    /// For a new component, which goes at the end of the circuit.
    Wiring(Circuit& circuit, std::span<const Component> components, int owner);
    /// For a component whose values have changed.
    Wiring(Circuit& circuit, std::span<const Component> components, int owner,
           const Footprint& earlier);

    [[nodiscard]] double omega() const { return circuit_.omega(); }
    [[nodiscard]] double frequency() const { return circuit_.frequency; }
    /// Of the run, or 0 for an analysis.
    [[nodiscard]] double step() const { return circuit_.step; }
    [[nodiscard]] const Footprint& footprint() const { return footprint_; }
    /// Whether wiring it again gave another network, and not just other gains.
    [[nodiscard]] bool network_changed() const { return network_changed_; }

    /// Impedances that follow are on this rating.
    void rate(double rating) { footprint_.rating = rating; }
    int node();
    void breaker(int from, int to, bool closed);
    /// A node of the component's own, behind a breaker at the bus.
    int terminal(double bus, double closed);

    /// r + jx at the base frequency; a negative x is a capacitor.
    [[nodiscard]] Path impedance(int from, int to, double r, double x) const;
    /// An inductor whose current a controller feeds back, as an impedance of up to `feedback`.
    [[nodiscard]] Path controlled(const Path& inductor, Complex feedback) const;
    /// jb to ground; a negative b is a reactor, and zero is no path.
    [[nodiscard]] Path susceptance(int node, double b) const;
    [[nodiscard]] Path conductance(int node, double g) const;
    int branch(const Path& alpha_beta_path, const Path& zero_path);

    /// Into how many sections it cuts something. Wiring it again gives the first answer.
    int sections(int wanted);
    void note_travel_time(double seconds);
    void element(const Element& element);
    void demand(int node, Complex power);
    void unit(Unit unit);
    void block(Block block);
    /// Signals come from this node and branch, and not from the first terminal.
    void meter(int node, int branch = -1);
    /// The component that a `Kind::component` value names, or else the only one of that type. If
    /// a controller drives its `key`, a wire brings that to the unit's `constant`.
    const Component& follow(double index, std::string_view type, std::string_view key,
                            int constant);

    [[nodiscard]] bool is_wired(int parameter) const {
        return components_[owner_].is_wired(parameter);
    }
    /// The numbers of a key of `Kind::list`, which are none if the case leaves it out.
    [[nodiscard]] NumberList list(std::string_view key) const;
    [[nodiscard]] std::span<const LinePoint> points() const { return components_[owner_].points; }
    /// The type of the controller that sets one of a unit's keys, or null.
    [[nodiscard]] const BlockType* setter(int parameter) const;
    /// Throws InputError in the component's name.
    [[noreturn]] void refuse(const std::string& message) const;

private:
    Circuit& circuit_;
    std::span<const Component> components_;
    int owner_;
    Footprint footprint_;
    int node_count_ = 0;
    std::size_t cuts_ = 0;
    bool network_changed_ = false;
};

}  // namespace gridwave
