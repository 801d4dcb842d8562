#include "engine/stepping/modulator.hpp"

namespace gridwave {
namespace {

using Legs = std::array<double, 3>;

/// The legs' references, on the carrier's scale from −1 to 1.
Legs leg_references(const Bridge& bridge, Complex request) {
    const ThreePhase scaled{request * (2 / bridge.dc_voltage)};
    Legs legs{scaled.phase(0), scaled.phase(1), scaled.phase(2)};
    if (bridge.injects_zero_sequence) {
        const auto [low, high] = std::minmax({legs[0], legs[1], legs[2]});
        for (double& leg : legs) leg -= (low + high) / 2;
    }
    return legs;
}

/// The share of a straight line from `a` to `b` that is above zero.
double share_above(double a, double b) {
    if ((a > 0) == (b > 0)) return a > 0 ? 1 : 0;
    return std::max(a, b) / std::abs(a - b);
}

}  // namespace

void Modulator::watch(const Bridge& bridge, const ThreePhase& current) {
    for (int leg = 0; leg < 3; ++leg) {
        const double size = std::abs(current.phase(leg));
        const bool same_direction = forced_[leg] * current.phase(leg) < 0;
        tripped_[leg] =
            size > bridge.trip || (tripped_[leg] && same_direction && size >= bridge.release);
    }
    // The other legs help, since their zero vectors would let the grid drive the current on.
    const bool limiting = tripped_[0] || tripped_[1] || tripped_[2];
    for (int leg = 0; leg < 3; ++leg)
        forced_[leg] = limiting ? (current.phase(leg) > 0 ? -1 : 1) : 0;
}

Complex Modulator::mean_voltage(const Bridge& bridge, double begin, double length,
                                Complex request_at_begin, Complex request_at_end) const {
    const Legs first = leg_references(bridge, request_at_begin);
    const Legs last = leg_references(bridge, request_at_end);
    // Time counts in flanks of the carrier, which rises on even ones.
    const double flanks = 2 * bridge.carrier * begin;
    auto flank = static_cast<std::int64_t>(std::floor(flanks + 2)) - 2;
    const double width = 2 * bridge.carrier * length;
    Legs high{};
    double along_flank = flanks - static_cast<double>(flank);
    for (double done = 0; done < width; ++flank, along_flank = 0) {
        const double piece = std::min(1 - along_flank, width - done);
        const double direction = flank % 2 == 0 ? 1 : -1;
        const double carrier_from = direction * (2 * along_flank - 1);
        const double carrier_to = carrier_from + direction * 2 * piece;
        for (int leg = 0; leg < 3; ++leg) {
            const double slope = (last[leg] - first[leg]) / width;
            const double reference = first[leg] + slope * done;
            high[leg] += piece * share_above(reference - carrier_from,
                                             reference + slope * piece - carrier_to);
        }
        done = piece == width - done ? width : done + piece;
    }
    Complex voltage;
    for (int leg = 0; leg < 3; ++leg) {
        voltage += phase_axes[leg] * (forced_[leg] != 0 ? forced_[leg] : 2 * high[leg] / width - 1);
    }
    return voltage * (bridge.dc_voltage / 3);
}

}  // namespace gridwave
