#include "components/machines/shaft.hpp"

#include <fmt/format.h>

#include <numeric>

namespace gridwave {

std::optional<Problem> check_shaft(const ShaftKeys<double>& k) {
    if (k.stated == 0) return std::nullopt;
    const double count = given_or(k.inertias, 0);
    if (count < 1 || count > most_masses) {
        return Problem{"shaft", fmt::format("'shaft.inertias' must list from 1 to {} masses; "
                                            "join those that are stiffly coupled",
                                            most_masses)};
    }
    if (given_or(k.springs, 0) != count - 1) {
        return Problem{"shaft", fmt::format("a shaft of {:g} masses needs {:g} in 'shaft.springs'",
                                            count, count - 1)};
    }
    if (k.shares > count || (!given(k.shares) && count > 2)) {
        return Problem{"shaft", fmt::format("'shaft.shares' must list the part of the turbine's "
                                            "torque on each of up to {:g} masses",
                                            count)};
    }
    if (given(k.rotor) && (k.rotor > count || k.rotor != std::round(k.rotor))) {
        return Problem{"shaft.rotor",
                       fmt::format("'shaft.rotor' must be a whole number from 1 to {:g}", count)};
    }
    return std::nullopt;
}

bool shaft_lacks(const ShaftKeys<double>& k, std::string_view quantity) {
    static const std::vector<Quantity> signals = rows_of<Quantity, ShaftSignals>();
    // Each name ends in the place of the last mass that it needs.
    return std::ranges::count(signals, quantity, &Quantity::name) > 0 &&
           quantity.back() - '0' > given_or(k.inertias, 0);
}

Shaft<double> shaft_of(const ShaftKeys<double>& k, const Wiring& w) {
    constexpr double rounded_shares = 2e-3;
    const std::vector<double>&inertias = *w.list("shaft.inertias"),
          &springs = *w.list("shaft.springs"), &damping = *w.list("shaft.damping");
    const std::size_t count = inertias.size();
    const std::size_t rotor = given(k.rotor) ? static_cast<std::size_t>(k.rotor) - 1 : count - 1;
    std::vector<double> shares = *w.list("shaft.shares");
    shares.resize(count);
    if (!given(k.shares)) shares[count - 1 - rotor] = 1;
    const double whole_share = std::reduce(shares.begin(), shares.end());
    if (std::abs(whole_share - 1) > rounded_shares) {
        w.refuse(fmt::format("'shaft.shares' add up to {:g}; make them add up to 1", whole_share));
    }
    const bool of_masses = damping.size() == count, of_springs = damping.size() == count - 1;
    if (!of_masses && !of_springs && std::reduce(damping.begin(), damping.end()) > 0) {
        w.refuse(
            fmt::format("'shaft.damping' must list {} values for its masses, or {} for its springs",
                        count, count - 1));
    }
    Shaft<double> shaft{};
    for (std::size_t n = 0; n < count; ++n) {
        const bool last = n + 1 == count;
        shaft.masses[n] = {.per_two_h = 1 / (2 * inertias[n]),
                           .weight = inertias[n] / std::reduce(inertias.begin(), inertias.end()),
                           .share = shares[n] / whole_share,
                           .damping = of_masses ? damping[n] : 0,
                           .is_rotor = n == rotor ? 1.0 : 0.0,
                           .spring = last ? 0 : springs[n],
                           .spring_damping = of_springs && !last ? damping[n] : 0};
    }
    return shaft;
}

ShaftStates<double> settled_shaft(const Shaft<double>& shaft, double deviation, double torque) {
    ShaftStates<double> x;
    double passed = 0;
    for (int n = 0; n < most_masses && shaft.masses[n].weight > 0; ++n) {
        const auto& mass = shaft.masses[n];
        if (mass.is_rotor == 0) x.deviations[n] = deviation;
        passed += (mass.share - mass.is_rotor) * torque;
        if (mass.spring > 0) x.twists[n] = passed / mass.spring;
    }
    return x;
}

}  // namespace gridwave
