#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "components/parameter.hpp"

namespace gridwave {

/// A unit without its prefix.
enum class Measure {
    per_unit,
    volt,
    ampere,
    watt,
    var,
    volt_ampere,
    ohm,
    siemens,
    henry,
    farad,
    second,
    minute,
    hour,
    cycle,
    hertz,
    radian_per_second,
    degree,
    radian,
    metre,
    mile,
};

struct UnitSymbol {
    Measure measure = Measure::per_unit;
    int exponent = 0;        ///< the prefix, as a power of ten
    bool ambiguous = false;  ///< milli where mega was more likely meant, or the other way round
};

/// The unit that `text` spells, among those that `parameter` can take. Only the prefix `m` or `M`
/// depends on the case of its letter.
std::optional<UnitSymbol> find_unit(std::string_view text, const Parameter& parameter);

/// The same among the measures that are `wanted`.
std::optional<UnitSymbol> find_unit_among(std::string_view text,
                                          const std::function<bool(Measure)>& wanted);

}  // namespace gridwave
