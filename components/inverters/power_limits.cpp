#include "components/inverters/power_limits.hpp"

namespace gridwave {

std::optional<Problem> check_power_limits(const PowerLimitKeys<double>& limits) {
    return first_out_of_order({{{"limits.p_min", limits.p_min}, {"limits.p_max", limits.p_max}},
                               {{"limits.q_min", limits.q_min}, {"limits.q_max", limits.q_max}}});
}

std::optional<Problem> beyond_power_limits(const PowerLimitKeys<double>& limits,
                                           const Output& output) {
    return first_out_of_reach({{"an active power",
                                output.p,
                                {"limits.p_min", limits.p_min},
                                {"limits.p_max", limits.p_max}},
                               {"a reactive power",
                                output.q,
                                {"limits.q_min", limits.q_min},
                                {"limits.q_max", limits.q_max}}});
}

PowerBounds<double> power_bounds(const PowerLimitKeys<double>& limits,
                                 const UnitKeys<double>& unit) {
    if (unit.closed == 0) return {{-unbounded, -unbounded}, {unbounded, unbounded}};
    return {{given_or(limits.p_min, -unbounded), given_or(limits.q_min, -unbounded)},
            {given_or(limits.p_max, unbounded), given_or(limits.q_max, unbounded)}};
}

}  // namespace gridwave
