#include "engine/element.hpp"

namespace gridwave {
namespace {

/// Solves y + height·(y/level)^exponent = open. That is convex, so Newton's method comes down to
/// it from any upper bound.
double meet_power(const KneeCurve& curve, double height, double open) {
    constexpr int most_iterations = 60;
    double y = min(open, curve.level * std::pow(open / height, 1 / curve.exponent));
    for (int k = 0; k < most_iterations; ++k) {
        const double drop = height * std::pow(y / curve.level, curve.exponent);
        const double move = (y + drop - open) / (1 + curve.exponent * drop / y);
        y -= move;
        if (!(move > 1e-9 * y)) break;
    }
    return y;
}

}  // namespace

KneeCurve KneeCurve::power(double level, double current, double exponent, double least) {
    return {level * std::pow(least / current, 1 / exponent), 0, level, current, exponent, least};
}

KneeCurve::Point KneeCurve::at(double y) const {
    const double size = std::abs(y);
    if (size <= knee) return {y};
    if (slope > 0) return {y, std::copysign(slope * (size - knee), y), slope};
    const double drawn = current * std::pow(size / level, exponent);
    const double rise = exponent * drawn / size;
    if (drawn >= 2 * least) return {y, std::copysign(drawn, y), rise};
    return {y, std::copysign(2 * (drawn - least), y), 2 * rise};
}

KneeCurve::Point KneeCurve::on_load_line(double open, double impedance) const {
    const double size = std::abs(open);
    if (size <= knee || !(impedance > 0)) return at(open);
    double y = 0;
    if (slope > 0) {
        y = knee + (size - knee) / (1 + impedance * slope);
    } else if (size > knee * std::exp2(1 / exponent) + 2 * least * impedance) {
        y = meet_power(*this, impedance * current, size);
    } else {
        y = meet_power(*this, 2 * impedance * current, size + 2 * least * impedance);
    }
    return at(std::copysign(y, open));
}

}  // namespace gridwave
