#include "engine/wave.hpp"

namespace gridwave {

double Wave::turn(Complex s) const { return 2 * std::atan(s.imag() * step / 2); }

Complex Wave::delay(Complex s) const {
    const double angle = turn(s), whole = std::floor(steps), rest = steps - whole;
    return std::polar(1.0, -angle * whole) * (1 - rest + std::polar(rest, -angle));
}

Complex Wave::shunt_admittance(Complex s) const {
    const Complex d = delay(s);
    return (1.0 - d) / (1.0 + transmission() * d) / end_resistance();
}

Complex Wave::series_admittance(Complex s) const {
    const Complex passed = transmission() * delay(s);
    const Complex with_opposite_voltages =
        (1.0 + passed) / (1.0 - transmission() * passed) / end_resistance();
    return (with_opposite_voltages - shunt_admittance(s)) / 2.0;
}

}  // namespace gridwave
