#pragma once

#include "components/component.hpp"
#include "engine/meters/meter.hpp"

namespace gridwave {

/// A signal that is measured over the last cycle.
struct MeterQuantity : Quantity {
    Metered value = Metered::v1;
    Kind kind = Kind::number;
    double base_share = 1;  ///< its per-unit base, as a share of that of its kind
};

std::span<const MeterQuantity> bus_meters();
/// Those of a unit, a branch or a load.
std::span<const MeterQuantity> current_meters();
/// The same for a type that has phase currents, and none for any other.
std::span<const MeterQuantity> meters_of(const ComponentType& type);
/// The one of that name, or null.
const MeterQuantity* find_meter(std::span<const MeterQuantity> meters, std::string_view name);

}  // namespace gridwave
