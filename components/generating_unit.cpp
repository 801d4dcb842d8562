#include "components/generating_unit.hpp"

#include <algorithm>

namespace gridwave {

std::optional<Problem> check_dispatch(const UnitKeys<double>& keys) {
    const Dispatch d = dispatch_of(keys);
    const int count = d.p.has_value() + d.q.has_value() + d.v.has_value() + d.angle.has_value();
    const bool pair = (d.p && d.v) || (d.p && d.q) || (d.v && d.angle);
    if (count == 0 || (count == 2 && pair)) return std::nullopt;
    return Problem{"dispatch", "'dispatch' takes {p, v}, {p, q} or {v, angle}"};
}

Dispatch dispatch_of(const UnitKeys<double>& keys) {
    const auto stated = [](double value) {
        return given(value) ? std::optional(value) : std::nullopt;
    };
    return {stated(keys.dispatch_p), stated(keys.dispatch_q), stated(keys.dispatch_v),
            stated(keys.dispatch_angle * degree)};
}

Path neutral_path(const NeutralKeys<double>& neutral, Wiring& wiring, int from, int to, double r,
                  double x) {
    if (neutral.grounded == 0) return {};
    return wiring.impedance(from, to, r + 3 * neutral.r, x + 3 * neutral.x);
}

void list_unit_quantities(ComponentType& type, const std::vector<Quantity>& signals,
                          const std::vector<Quantity>& states) {
    type.signals = rows_of<Quantity, UnitSignals>();
    type.signals.insert(type.signals.end(), {{"va", "pu", "voltage of phase a"},
                                             {"vb", "pu", "voltage of phase b"},
                                             {"vc", "pu", "voltage of phase c"},
                                             {"ia", "pu", "current of phase a, outward"},
                                             {"ib", "pu", "current of phase b"},
                                             {"ic", "pu", "current of phase c"}});
    type.details = {{"p_bus", "pu", "active power into its bus, zero sequence included"},
                    {"q_bus", "pu", "reactive power into its bus"}};
    for (const Quantity& signal : signals) {
        if (std::ranges::count(type.signals, signal.name, &Quantity::name) == 0) {
            type.details.push_back(signal);
        }
    }
    type.details.insert(type.details.end(), states.begin(), states.end());
}

void name_unit_quantities(UnitType& type, const std::vector<Quantity>& signals,
                          const std::vector<Quantity>& states) {
    for (const Quantity& signal : signals) type.signals.push_back(signal.name);
    for (const Quantity& state : states) {
        if (state.role == StateRole::angle)
            type.angles.push_back(static_cast<int>(type.states.size()));
        if (state.role == StateRole::vector_d)
            type.vectors.push_back(static_cast<int>(type.states.size()));
        if (state.role == StateRole::kept)
            type.kept.push_back(static_cast<int>(type.states.size()));
        type.states.push_back(state.name);
    }
}

}  // namespace gridwave
