#pragma once

#include "components/declare.hpp"
#include "components/network/vector_group.hpp"
#include "components/wiring.hpp"

// A transformer's magnetising branch: three single-phase cores, whose flux against current has two
// slopes. Flux is in per unit of its rated peak.

namespace gridwave {

template <class T>
struct CoreKeys {
    T present = Key{"core", Kind::group, 0, any_value,
                    "a saturating core, at the first winding's terminals"};
    T current = fixed_key("core.current", Kind::current, 0.005, positive,
                          "magnetising current at rated flux, without the losses");
    T loss = fixed_key("core.loss", Kind::active_power, 0, not_negative,
                       "no-load loss at rated voltage");
    T knee =
        fixed_key("core.knee", Kind::number, 1.2, positive, "flux at which it saturates", "pu");
    T x_air = fixed_key("core.x_air", Kind::reactance, 0.2, any_value,
                        "slope of flux against current beyond the knee");
    T residual = fixed_key("core.residual", Kind::number, 0, any_value,
                           "flux of winding a, if it is dead at the start", "pu");
    T residual_b = fixed_key("core.residual_b", Kind::number, absent, any_value,
                             "that of winding b; by default the three add up to zero", "pu");
    T residual_c =
        fixed_key("core.residual_c", Kind::number, absent, any_value, "that of winding c", "pu");
};

inline constexpr std::array<Quantity, 3> core_signals{
    {{"flux_a", "pu", "flux of the core's winding a, which in a delta lies from a to b"},
     {"flux_b", "pu", "flux of winding b"},
     {"flux_c", "pu", "flux of winding c"}}};

std::optional<Problem> check_core(const CoreKeys<double>& k, const std::vector<Winding>& group);

/// Wires the core, if there is one, across a winding at `terminal`. Returns the node that has the
/// winding's zero-sequence voltage. For an ungrounded star or a zigzag that is a new one, next to
/// `neighbour`, and the caller joins it to the other windings as it would a grounded star.
int wire_core(Wiring& w, const CoreKeys<double>& k, int terminal, const Winding& winding,
              int neighbour);

}  // namespace gridwave
