#pragma once

#include "components/generating_unit.hpp"

// The power stage of every inverter: a bridge, and an L, LC or LCL filter.

namespace gridwave {

struct FilterDefaults {
    double r, x, b;
};

template <class T, const FilterDefaults& Typical>
struct FilterKeys {
    T r = Key{"filter.r", Kind::resistance, Typical.r, not_negative, "bridge-side resistance"};
    T x = Key{"filter.x", Kind::reactance, Typical.x, positive, "bridge-side reactance"};
    T b = Key{"filter.b", Kind::susceptance, Typical.b, not_negative,
              "capacitor's susceptance, in an ungrounded star"};
    T r_grid = Key{"filter.r_grid", Kind::resistance, 0, not_negative, "grid-side resistance"};
    T x_grid = Key{"filter.x_grid", Kind::reactance, 0, not_negative, "grid-side reactance"};
};

/// A filter's values, whatever its defaults were.
struct Filter {
    double r, x, b, r_grid, x_grid;

    template <const FilterDefaults& Typical>
    Filter(const FilterKeys<double, Typical>& k)  // NOLINT(google-explicit-constructor)
        : r(k.r), x(k.x), b(k.b), r_grid(k.r_grid), x_grid(k.x_grid) {}

    /// Works back from the bus to the bridge.
    [[nodiscard]] Interior interior(const Terminal& terminal, double omega) const;
};

template <class T>
struct BridgeKeys {
    T type = fixed_key("bridge.type", Kind::choice, 0, any_value,
                       "an averaged voltage, or a two-level bridge with carrier PWM",
                       "averaged switched");
    T dc_voltage = Key{"bridge.dc_voltage", Kind::dc_voltage, absent, positive,
                       "constant DC voltage, which limits the bridge's voltage"};
    T carrier = fixed_key("bridge.carrier", Kind::frequency, 20e3, positive,
                          "frequency of the triangular carrier");
    T modulation = fixed_key(
        "bridge.modulation", Kind::choice, 0, any_value,
        "with zero-sequence injection it reaches V_dc/√3, and without it V_dc/2", "min_max sine");
};

inline constexpr Key current_limit_key{"i_max", Kind::current, absent, positive, "current limit"};

/// No bridge makes this voltage (pu). The integrals of a following unit without `dc_voltage` stop
/// there when it is left with nothing to follow. It clips nothing, so an unstable loop still shows.
inline constexpr double voltage_ceiling = 10;

/// Marks the keys that limit an inverter.
template <class Keys>
void mark_limits(const Keys& k, Unit& unit) {
    if (given(k.i_max)) unit.current_limit = index_of(k, k.i_max);
    if (given(k.bridge.dc_voltage)) unit.voltage_limit = index_of(k, k.bridge.dc_voltage);
}

/// The power into the bus, from the capacitor's voltage and the current that leaves it.
template <class T, const FilterDefaults& Typical>
Phasor<T> power_past_filter(const FilterKeys<T, Typical>& filter, const Phasor<T>& u,
                            const Phasor<T>& i_out) {
    return u * conj(i_out) - Phasor<T>{filter.r_grid, filter.x_grid} * norm(i_out);
}

/// An inverter that uses an option runs as a model of its own, with the same constants and more
/// states. So the others pay nothing for it.
template <class WithOptions>
void use_options(Unit& unit) {
    static const UnitType type = declare_unit_type<WithOptions>();
    unit.type = &type;
}

/// The largest voltage that the bridge can make without overmodulation.
double voltage_limit(const BridgeKeys<double>& bridge);
std::optional<Problem> check_bridge(const BridgeKeys<double>& bridge);
/// The impedance of this X/R with which `fixed` reaches the magnitude `wanted`.
Complex impedance_to_add(Complex fixed, double wanted, double x_r);

/// The impedance that a control law puts in series with the filter's inductor.
struct Feedback {
    double embedded = 0;   ///< a resistance that the network is given as one
    Complex extrapolated;  ///< the most that is left in the controlled voltage
};

/// Wires the bridge and the filter to the unit's terminal. Returns the capacitor's node.
int wire_converter(const Filter& filter, const BridgeKeys<double>& bridge,
                   const NeutralKeys<double>& neutral, Wiring& wiring, Unit& unit,
                   const Feedback& feedback);

}  // namespace gridwave
