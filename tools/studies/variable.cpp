#include "tools/studies/variable.hpp"

#include <cmath>
#include <numbers>

namespace gridwave::studies {
namespace {

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014).
std::uint64_t scramble(std::uint64_t x) {
    x += 0x9E3779B97F4A7C15;
    x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
    x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
    return x ^ (x >> 31);
}

/// Evenly spread between 0 and 1, and never either.
double share_of(std::uint64_t bits) { return (static_cast<double>(bits >> 12) + 0.5) * 0x1p-52; }

double number_at_share(const Variable& variable, double share) {
    if (variable.spread == Variable::Spread::logarithmic) {
        return variable.from * std::pow(variable.to / variable.from, share);
    }
    return std::fma(share, variable.to - variable.from, variable.from);
}

YamlNode number_node(const Variable& variable, double number, int digits) {
    return {YamlNode::Shape::scalar, variable.scale.text(number, digits), {}, variable.where};
}

}  // namespace

YamlNode Variable::at(std::int64_t place) const {
    if (spread == Spread::listed) return listed[place];
    const auto steps = static_cast<double>(place);
    double number = place + 1 == size ? to : std::fma(steps, step, from);
    if (spread == Spread::logarithmic) {
        number = number_at_share(*this, steps / static_cast<double>(size - 1));
    } else if (std::abs(number) < 1e-9 * std::abs(step)) {
        number = 0;  // and not the round-off of −0.3 + 3·0.1
    }
    return number_node(*this, number, 12);
}

YamlNode Variable::draw(std::uint64_t seed, std::int64_t number) const {
    std::uint64_t bits = scramble(seed);
    for (const char letter : name) bits = scramble(bits ^ static_cast<unsigned char>(letter));
    bits = scramble(bits ^ static_cast<std::uint64_t>(number));
    if (size > 0) return at(static_cast<std::int64_t>(bits % static_cast<std::uint64_t>(size)));

    // The rounding also hides the last bit of log, cos and pow, in which platforms differ.
    constexpr int digits = 8;
    if (spread != Spread::normal) {
        return number_node(*this, number_at_share(*this, share_of(bits)), digits);
    }
    const double box_muller = std::sqrt(-2 * std::log(share_of(bits))) *
                              std::cos(2 * std::numbers::pi * share_of(scramble(bits)));
    return number_node(*this, std::fma(box_muller, to, from), digits);
}

}  // namespace gridwave::studies
