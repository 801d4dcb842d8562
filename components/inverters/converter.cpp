#include "components/inverters/converter.hpp"

namespace gridwave {
namespace {

bool is_switched(const BridgeKeys<double>& bridge) { return bridge.type == 1; }
bool injects_zero_sequence(const BridgeKeys<double>& bridge) { return bridge.modulation == 0; }

}  // namespace

Interior Filter::interior(const Terminal& terminal, double omega) const {
    const double speed = 1 + terminal.slip / omega;
    const Complex u = terminal.u + Complex{r_grid, x_grid * speed} * terminal.i;
    const Complex i = terminal.i + Complex{0, b * speed} * u;
    return {u + Complex{r, x * speed} * i, u, i};
}

double voltage_limit(const BridgeKeys<double>& bridge) {
    return given_or(bridge.dc_voltage, unbounded) /
           (injects_zero_sequence(bridge) ? std::numbers::sqrt3 : 2);
}

std::optional<Problem> check_bridge(const BridgeKeys<double>& bridge) {
    if (is_switched(bridge) && !given(bridge.dc_voltage)) {
        return Problem{"bridge", "a switched bridge needs 'dc_voltage'"};
    }
    return std::nullopt;
}

Complex impedance_to_add(Complex fixed, double wanted, double x_r) {
    const Complex direction = std::polar(1.0, std::atan(x_r));
    const Complex turned = fixed / direction;
    const double along = std::sqrt(max(square(wanted) - square(turned.imag()), 0));
    return direction * max(along - turned.real(), 0);
}

int wire_converter(const Filter& filter, const BridgeKeys<double>& bridge,
                   const NeutralKeys<double>& neutral, Wiring& wiring, Unit& unit,
                   const Feedback& feedback) {
    unit.driven = wiring.node();
    const int inner = wiring.node();
    const bool lcl = filter.r_grid > 0 || filter.x_grid > 0;
    const int middle = lcl ? inner : unit.terminal;
    const Path inductor =
        wiring.impedance(unit.driven, middle, filter.r + feedback.embedded, filter.x);
    unit.branch =
        wiring.branch(wiring.controlled(inductor, feedback.extrapolated),
                      neutral_path(neutral, wiring, unit.driven, middle, filter.r, filter.x));
    unit.capacitor = wiring.branch(wiring.susceptance(middle, filter.b), {});
    const Path grid_side =
        lcl ? wiring.impedance(middle, unit.terminal, filter.r_grid, filter.x_grid) : Path{};
    wiring.branch(grid_side, grid_side);
    if (is_switched(bridge)) {
        unit.bridge = Bridge{bridge.dc_voltage, bridge.carrier, injects_zero_sequence(bridge)};
    }
    return middle;
}

}  // namespace gridwave
