#pragma once

#include "engine/circuit.hpp"

namespace gridwave {

/// A balanced steady state at t = 0. Each island turns at the base frequency plus its slip.
struct Equilibrium {
    struct OfDevice {
        std::vector<double> states;
        std::vector<std::pair<int, double>> inputs;  ///< its wired constants and their values
    };
    struct OfUnit : OfDevice {
        Complex current;  ///< out of its controlled voltage, on its own rating
    };
    std::vector<Complex> voltages;  ///< by node
    std::vector<double> slips;      ///< by node, in rad/s
    std::vector<OfUnit> units;
    std::vector<OfDevice> blocks;  ///< one that has no equilibrium has states of zero

    [[nodiscard]] const OfDevice& of(std::size_t device) const {
        return device < units.size() ? units[device] : blocks[device - units.size()];
    }
    [[nodiscard]] OfDevice& of(std::size_t device) {
        return device < units.size() ? units[device] : blocks[device - units.size()];
    }
};

/// A device's constants there, with what its wires bring.
std::vector<double> constants_at(const Circuit& circuit, const Equilibrium& point, int device);

/// The same steady state at another time, as the frame of the base frequency then sees it.
Equilibrium carried_to(const Circuit& circuit, Equilibrium point, double time);

/// jω as the trapezoidal rule sees it at this step, or as it is for a step of 0.
inline Complex laplace_variable(double omega, double step) {
    return {0, step > 0 ? 2 / step * std::tan(omega * step / 2) : omega};
}

/// Solves the equations as discretised at `step` (0 for continuous), and gives dispatched units
/// their references. Throws SolveError, naming a device or a bus, if there is no equilibrium.
Equilibrium find_equilibrium(Circuit& circuit, double step);

/// The same from a guess that is near.
void refine_equilibrium(Circuit& circuit, Equilibrium& guess, double step);

/// A unit at an equilibrium of the continuous equations.
struct UnitAtRest {
    Surroundings measured;
    Complex power;  ///< into its bus, on its own rating
    std::vector<double> signals;
};
UnitAtRest observe_unit(const Circuit& circuit, const Equilibrium& point, int index);

/// The constant that holds a unit at a limit there, or -1.
int binding_limit(const Circuit& circuit, const Equilibrium& point, int index);

}  // namespace gridwave
