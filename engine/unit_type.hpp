#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "engine/phasor.hpp"
#include "engine/traced.hpp"

// A unit is a controlled voltage behind constant branches of the network. It is described by
// constants, by states x, and by equations that give dx/dt and the voltage from x and from what it
// measures. State 0 is the angle of its own frame, ahead of the frame that turns at the base
// frequency. The equations work in that own frame and on the unit's own rating.

namespace gridwave {

template <class T>
struct Measured {
    Phasor<T> u;      ///< voltage at the sensed node
    Phasor<T> i;      ///< current out of the controlled voltage
    Phasor<T> i_out;  ///< `i` less the current in the filter's capacitor
    Phasor<T> frame;  ///< the direction of its own frame in the αβ plane
};

/// What a unit measures, in the frame that the angle of its own is counted from.
struct Surroundings {
    Complex u, i, i_out;
};

/// A unit's controlled voltage, in its own frame and in that of its surroundings.
struct Emf {
    Complex own, outer;
};

/// Roughly how a unit behaves at equilibrium, which only has to lead Newton's method near it.
/// Powers and voltage are those at a point `behind` an impedance from the unit's bus.
struct Behaviour {
    Complex behind;
    double p = 0;
    double droop = 0;  ///< power given up per rad/s of slip
    /// The reactive side holds q_weight·(Q − q) + v_weight·(V − v) = 0.
    double q = 0;
    double q_weight = 1;
    double v = 1;
    double v_weight = 0;
    /// A stiff unit holds an angle and a slip (rad/s) instead of a power.
    bool stiff = false;
    double angle = 0;
    double slip = 0;
    /// With its breaker open it still turns with the voltage that it senses.
    bool synchronises = false;
    /// The constants that a dispatch adjusts, or -1.
    int active_reference = -1;
    int reactive_reference = -1;
    /// Even without a dispatch, the reactive reference is whatever puts the bus at `v`.
    bool solves_voltage = false;
    /// Without a dispatch it starts at no load, or at `v` if nothing else feeds its island.
    bool idles = false;
};

/// An equilibrium as seen at a unit's bus, in the frame that turns with its island.
struct Terminal {
    Complex u;
    Complex i;       ///< into the bus
    Complex sensed;  ///< voltage at the sensed node, if that is a bus
    double slip = 0;
    bool dispatched = false;
};

/// The same equilibrium inside the unit.
struct Interior {
    Complex emf;
    Complex u;  ///< at the far end of the branch that `i` flows in
    Complex i;
};

/// What the angle of a unit's own frame stands for, which tells a run how to watch it.
enum class Frame {
    arbitrary,  ///< nothing that has to keep in step with the network
    imposed,    ///< a source's, which the case dictates
    forming,    ///< a rotor's or an oscillator's
    following,  ///< a PLL's
};

struct UnitBatch;

struct UnitType {
    int constant_count = 0;
    std::vector<std::string_view> states;
    std::vector<std::string_view> signals;
    /// The states that are angles like state 0, and so all advance at the slip at equilibrium.
    std::vector<int> angles;
    /// The d parts of the states that are vectors in a frame with no angle of its own. They turn at
    /// the slip at equilibrium.
    std::vector<int> vectors;
    /// Those that count from zero at the start, like a charge, and have no equilibrium or mode.
    std::vector<int> kept;
    Frame frame = Frame::arbitrary;
    /// If wires set its voltage phase by phase: the constant for phase a, which b and c follow.
    int first_phase = -1;

    /// The equations for one unit. Returns the controlled voltage.
    Complex (*equations)(const double* constants, const double* x, const Measured<double>& measured,
                         double* rates, double* signals) = nullptr;
    /// The same equations for all units of the type.
    void (*step)(const UnitBatch&) = nullptr;
    /// For a voltage that may fall too steeply with the current to be extrapolated: drives the
    /// slots with the one that agrees with the current at the end of the step.
    void (*foresee)(const UnitBatch&, double* voltages) = nullptr;

    /// The signals, from states and measurements that vary.
    void (*trace)(const Traced* constants, Traced* signals) = nullptr;
    /// Optional: renews the derived constants that depend on those which wires have overwritten,
    /// for one unit and for `registers` of them in lanes.
    void (*take_inputs)(double* constants) = nullptr;
    void (*take_inputs_in_lanes)(double* constants, int registers) = nullptr;

    /// Brings the derived constants in line with the parameters, which come first among them.
    void (*derive)(double* constants) = nullptr;
    Behaviour (*behaviour)(const double* constants) = nullptr;
    /// A first guess at the states, and at the references of a dispatched unit.
    Interior (*settle)(double* constants, const Terminal& terminal, double* x) = nullptr;
    /// Optional: which of its limits rules out this dispatch, or nothing.
    std::string (*out_of_reach)(const double* constants, const Terminal& terminal) = nullptr;
    /// The states for a start from zero, given the sensed voltage.
    void (*rest)(const double* constants, Complex sensed, double* x) = nullptr;

    /// Only for a motor or a load: the power that it draws at equilibrium, at a voltage and a slip.
    Complex (*draws)(const double* constants, double voltage, double slip) = nullptr;
    /// Optional: why it cannot run at this equilibrium, with the remedy, or nothing.
    std::string (*objection)(const double* constants, const double* x, double voltage,
                             double slip) = nullptr;
    /// Optional: how it departs from the law that its keys state, in these states, or nothing.
    std::string (*departure)(const double* constants, const double* x) = nullptr;

    /// A consumer never makes an island live, and its signals count inward.
    [[nodiscard]] bool consumer() const { return draws != nullptr; }
    /// Turns the rates of `vectors` into those in a frame that turns at `slip`.
    void subtract_turning(double slip, const double* x, double* rates) const {
        for (const int d : vectors) {
            rates[d] += slip * x[d + 1];
            rates[d + 1] -= slip * x[d];
        }
    }
    /// One unit's equations, as every analysis evaluates them.
    Emf evaluate(const double* constants, const double* x, const Surroundings& around,
                 double* rates, double* outputs) const {
        const Phasor<double> turn = cis(-x[0]);
        const Complex emf = equations(constants, x,
                                      {to_phasor(around.u) * turn, to_phasor(around.i) * turn,
                                       to_phasor(around.i_out) * turn, conj(turn)},
                                      rates, outputs);
        return {emf, emf * to_complex(conj(turn))};
    }
    void renew(double* constants) const {
        if (take_inputs != nullptr) take_inputs(constants);
    }
};

}  // namespace gridwave
