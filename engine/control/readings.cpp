#include "engine/control/readings.hpp"

namespace gridwave {

double read_steady(const Sensor& sensor, Complex v, Complex i, double hertz) {
    const bool dead = abs(v) < dead_voltage;
    if (!sensor.metered) {
        if (sensor.reading == Reading::f) return dead ? 0 : hertz;
        return read_instant(sensor.reading, {v}, {i});
    }
    using enum Metered;
    const Complex power = v * conj(i);
    switch (*sensor.metered) {
        case v1:
        case va_rms:
        case vb_rms:
        case vc_rms:
        case vab_rms:
        case vbc_rms:
        case vca_rms:
            return abs(v);
        case i1:
        case ia_rms:
        case ib_rms:
        case ic_rms:
        case i_peak:
            return abs(i);
        case angle:
            return dead ? 0 : arg(v) / degree;
        case frequency:
            return hertz;
        case p1:
            return power.real();
        case q1:
            return power.imag();
        case ip1:
            return dead ? 0 : power.real() / abs(v);
        case iq1:
            return dead ? 0 : power.imag() / abs(v);
        default:
            return 0;
    }
}

}  // namespace gridwave
