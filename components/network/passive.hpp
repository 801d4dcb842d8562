#pragma once

#include "components/declare.hpp"
#include "components/wiring.hpp"

namespace gridwave {

/// Lists the signals that are measured where a branch or a load meets its first bus.
inline void list_passive_quantities(ComponentType& type) {
    type.signals = {{"p", "pu", "instantaneous active power into it at its first bus"},
                    {"q", "pu", "instantaneous reactive power into it at its first bus"},
                    {"ia", "pu", "current of phase a into it at its first bus"},
                    {"ib", "pu", "current of phase b"},
                    {"ic", "pu", "current of phase c"}};
    type.details = {{"i", "pu", "magnitude of the current's space vector"}};
}

/// The ComponentType of a model that has no states beyond those of its branches.
template <class Model>
ComponentType declare_passive() {
    using Values = typename Model::template Keys<double>;
    ComponentType type = declare_component<Model>();
    type.wire = [](std::span<const double> values, Wiring& wiring) {
        const auto keys = named<Values>(values);
        wiring.rate(keys.rating);
        Model::wire(keys, wiring);
    };
    list_passive_quantities(type);
    return type;
}

/// The same for a model with a breaker at each of two ends.
template <class Model>
ComponentType declare_two_port() {
    ComponentType type = declare_passive<Model>();
    type.details.push_back({"p_to", "pu", "active power into it at `to`"});
    type.details.push_back({"q_to", "pu", "reactive power into it at `to`"});
    return type;
}

/// Checks the keys `r, x, r0, x0` of a line or a transformer.
template <class Keys>
std::optional<Problem> check_series_impedance(const Keys& k) {
    if (k.r == 0 && k.x == 0) {
        return Problem{"x", "its impedance is zero; give 'r' or 'x', or use a breaker"};
    }
    if (given_or(k.r0, k.r) == 0 && given_or(k.x0, k.x) == 0) {
        return Problem{"x0", "its zero-sequence impedance is zero; give 'r0' or 'x0' a value"};
    }
    return std::nullopt;
}

}  // namespace gridwave
