#pragma once

#include <array>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/block_type.hpp"
#include "engine/element.hpp"
#include "engine/unit_type.hpp"
#include "engine/wave.hpp"
#include "engine/wire.hpp"

// The circuit as the engine sees it: three-phase nodes, balanced branches, switches, units,
// and the blocks that control them.
// Values are in per unit of one common base, with time in seconds.

namespace gridwave {

inline constexpr int ground = -1;

/// A set of phases: bit 0 is a, bit 1 is b and bit 2 is c.
using PhaseSet = unsigned;
inline constexpr PhaseSet all_phases = 7;

/// A resistor, alone or in series with one inductor or one capacitor. The voltage across it is
/// ratio·v[from] − v[to], and its current flows into `to`.
struct Path {
    int from = ground;  ///< `ground` here means that there is no path
    int to = ground;
    double r = 0;
    double l = 0;
    double c = 0;  ///< 0 for no capacitor
    Complex ratio = 1;
    double bypass = 0;  ///< a conductance across the whole, which only a stepped circuit has
    /// In a stepped circuit, a wave is three branches in a row: the series path of its π section,
    /// which only a steady state has, and the resistors at its two ends.
    Wave wave;

    [[nodiscard]] bool present() const { return from != ground; }
    [[nodiscard]] bool is_shunt_capacitor() const { return to == ground && c > 0 && r == 0; }
    template <class Number>
    [[nodiscard]] Number series_admittance_at(Number s) const {
        return c > 0 ? s * c / (1.0 + s * c * r) : 1.0 / (r + s * l);
    }
    /// Under a rule of integration.
    [[nodiscard]] double admittance_at(double k) const { return series_admittance_at(k) + bypass; }
    /// In a steady state.
    [[nodiscard]] Complex admittance_at(Complex s) const {
        if (!wave.travels()) return series_admittance_at(s) + bypass;
        return to == ground ? wave.shunt_admittance(s) : wave.series_admittance(s);
    }
    bool operator==(const Path&) const = default;
};

/// The αβ plane and the zero sequence are separate networks for as long as all is balanced.
enum Sequence { alpha_beta, zero_sequence };

struct Branch {
    std::array<Path, 2> paths;  ///< by Sequence
    int owner = 0;
};

/// Three poles. Between two nodes they are ideal. Towards `ground` they are a fault, with `r` in
/// each phase to a common point.
struct Switch {
    int from = 0;
    int to = ground;
    PhaseSet closed = 0;
    int owner = 0;
    double r = 0;
    /// From the common point to ground; none for a fault that is clear of ground.
    std::optional<double> r_ground;
};

/// A two-level bridge with carrier PWM, in place of a unit's averaged voltage.
struct Bridge {
    double dc_voltage = 0;
    double carrier = 0;  ///< Hz
    bool injects_zero_sequence = true;
    /// Once a leg's current passes `trip`, all legs oppose theirs until it is under `release`.
    double trip = std::numeric_limits<double>::infinity();
    double release = 0;
    bool operator==(const Bridge&) const = default;
};

/// What a unit is to hold at its bus at equilibrium, on its own rating.
struct Dispatch {
    std::optional<double> p, q, v, angle;
    [[nodiscard]] bool stated() const { return p || v; }
};

/// The voltage that a unit applies in place of `sinusoid`, which its equations give. `angle` is its
/// state 0.
using Waveform = std::function<ThreePhase(Complex sinusoid, double time, double angle)>;
/// What several units are to hold together at a node. They share it by rating, and it takes the
/// place of their own dispatches, and of an earlier one of these.
struct SharedDispatch {
    Dispatch held;  ///< on the circuit's base
    int node = 0;
    /// Where the powers are measured. Without it they are the sum of the units'.
    std::optional<MeterSite> flow;
    std::vector<int> units;
    int owner = 0;
};

struct Unit {
    const UnitType* type = nullptr;
    std::vector<double> constants;
    double rating = 1;
    int owner = 0;
    int terminal = 0;    ///< its own node, behind its switch
    int driven = 0;      ///< the node whose voltage it sets; `terminal` for an ideal source
    int sensed = 0;      ///< the node whose voltage it measures
    int branch = -1;     ///< out of `driven`
    int capacitor = -1;  ///< at the far end of `branch`
    /// The constants that bound its current and its voltage, or -1.
    int current_limit = -1, voltage_limit = -1;
    Dispatch dispatch;
    std::optional<Bridge> bridge;
    Waveform waveform;  ///< optional; only a run applies it
    std::vector<Match> matches;
};

struct Block {
    std::shared_ptr<const BlockType> type;
    std::vector<double> constants;
    int owner = 0;
    std::vector<Match> matches;
};

/// Constant power drawn at a node. It exists in the power flow only.
struct Demand {
    int node = 0;
    Complex power;
    int owner = 0;
};

/// The bus or component that a part belongs to, for messages and the names of states.
struct Owner {
    std::string name;
    Location where;
};

struct Circuit {
    double frequency = 60;  ///< base, Hz
    double step = 0;        ///< of the run that it is wired for, or 0 for an analysis
    std::vector<Owner> owners;
    std::vector<int> node_owners;  ///< one for each node
    std::vector<Branch> branches;
    std::vector<Switch> switches;
    std::vector<Element> elements;
    std::vector<Unit> units;
    std::vector<Demand> demands;
    std::vector<SharedDispatch> shared_dispatches;
    std::vector<Block> blocks;
    std::vector<Sensor> sensors;
    std::vector<Wire> wires;  ///< in the order of their devices and constants

    [[nodiscard]] bool has_controls() const { return !blocks.empty() || !wires.empty(); }
    [[nodiscard]] int device_count() const {
        return static_cast<int>(units.size() + blocks.size());
    }
    [[nodiscard]] int node_count() const { return static_cast<int>(node_owners.size()); }
    [[nodiscard]] double omega() const { return two_pi * frequency; }
    /// The far end of a unit's branch, or `ground` if it has none.
    [[nodiscard]] int far_node(const Unit& unit) const {
        return unit.branch < 0 ? ground : branches[unit.branch].paths[alpha_beta].to;
    }
    /// The capacitance there, on the unit's rating.
    [[nodiscard]] double capacitance(const Unit& unit) const {
        return unit.capacitor < 0 ? 0 : branches[unit.capacitor].paths[alpha_beta].c / unit.rating;
    }
};

}  // namespace gridwave
