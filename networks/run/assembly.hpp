#pragma once

#include <memory>

#include "components/wiring.hpp"
#include "engine/steady/equilibrium.hpp"
#include "networks/case/case.hpp"

namespace gridwave {

/// A case's components with their values of the moment, and the circuit that they make.
/// Bus k is node k, and component k is owner k.
class Assembly {
public:
    /// For a run at `step`, or for an analysis. Throws InputError for components that cannot be
    /// wired.
    explicit Assembly(const Case& source, double step = 0);

    [[nodiscard]] const std::vector<Component>& components() const { return components_; }
    [[nodiscard]] const Footprint& footprint(int component) const { return footprints_[component]; }
    /// The number that wires know a unit or a controller by, or -1.
    [[nodiscard]] int device(int component) const;
    [[nodiscard]] const Circuit& circuit() const { return circuit_; }
    [[nodiscard]] Circuit& circuit() { return circuit_; }
    [[nodiscard]] bool has_dispatch() const;

    /// The equilibrium of the equations discretised at `step`, or of the continuous ones for 0.
    /// Each dispatch turns into the references that meet it. Throws SolveError if there is none.
    Equilibrium settle(double step);
    /// Gives controllers the values that depend on their start, which is from zero without a
    /// `point`. `settle` does this itself.
    void anchor_blocks(const Equilibrium* point);

    /// What setting a value has changed in the circuit.
    struct Effect {
        std::vector<int> devices;
        bool network = false;
    };
    void set(int component, int parameter, double value) {
        components_[component].values[parameter] = value;
    }
    /// Brings the circuit in line with a component's values, and adds to `effect`.
    void rewire(int component, Effect& effect);
    /// Adds an open switch for a fault, and returns its index.
    int add_fault(const Fault& fault, const Location& where);

private:
    void take_solved_values();

    std::vector<Component> components_;
    std::vector<Footprint> footprints_;
    std::vector<int> followers_;  ///< the components that read another's values
    Circuit circuit_;
};

/// Throws InputError if the case, at its start or after an event, shorts an ideal source, joins
/// two of them or has an algebraic loop, or if a controller's period does not suit the step.
void check_wiring(const Case& source);

}  // namespace gridwave
