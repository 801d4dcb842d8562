#include "engine/meters/meter.hpp"

namespace gridwave {
namespace {

/// A voltage under this (pu) is round-off, and has no angle.
constexpr double no_voltage = 1e-9;

double magnitude_of(Complex phasor) { return abs(to_phasor(phasor)); }

int phase_of(Metered value, Metered of_phase_a) {
    return static_cast<int>(value) - static_cast<int>(of_phase_a);
}

CycleWindow::Detail detail_for(Metered value) {
    using enum Metered;
    if (value == i_peak) return CycleWindow::peak;
    constexpr std::array of_phases{v0,    va_rms, vb_rms, vc_rms, vab_rms, vbc_rms, vca_rms,
                                   v_thd, i0,     ia_rms, ib_rms, ic_rms,  i_thd};
    return std::ranges::count(of_phases, value) > 0 ? CycleWindow::phases
                                                    : CycleWindow::fundamental;
}

}  // namespace

void MeterNeeds::add(Metered value) {
    if (value < Metered::i1) {
        voltage = std::max(voltage, detail_for(value));
    } else {
        current = std::max(current.value_or(CycleWindow::fundamental), detail_for(value));
    }
}

Meter::Meter(const Clock& clock, const MeterNeeds& needs, const Start& start)
    : needs_(needs),
      step_(start.step),
      cycle_(two_pi * start.frequency * clock.step()),
      voltage_(cycle_, range * cycle_.length, needs.voltage, start.voltage, start.steady),
      tracker_(cycle_, voltage_.positive(cycle_), start.steady),
      clock_(clock),
      first_turn_(cycle_.turn),
      hertz_(1 / (two_pi * clock.step())) {
    if (!needs.current) return;
    current_ = {cycle_, range * cycle_.length, *needs.current, start.current, start.steady};
}

void Meter::retune() {
    // Written so that a frequency that is not a number leaves a cycle that fits the samples.
    cycle_ = Cycle(min(max(tracker_.lasting(), first_turn_ / range), first_turn_ * range));
    voltage_.retune(cycle_);
    if (needs_.current) current_.retune(cycle_);
}

double Meter::phase_angle() const {
    const Complex v = voltage_.positive(cycle_);
    if (magnitude_of(v) < no_voltage) return 0;
    return arg(to_complex(to_phasor(v) * cis(-clock_.phase({step_})))) / degree;
}

double Meter::power(Metered value) const {
    const Phasor<double> v = to_phasor(voltage_.positive(cycle_));
    const Phasor<double> s = v * conj(to_phasor(current_.positive(cycle_)));
    const double part = value == Metered::p1 || value == Metered::ip1 ? s.re : s.im;
    if (value == Metered::p1 || value == Metered::q1) return part;
    return abs(v) < no_voltage ? 0 : part / abs(v);
}

double Meter::read(Metered value) const {
    using enum Metered;
    const CycleWindow& window = value < i1 ? voltage_ : current_;
    switch (value) {
        case v1:
        case i1:
            return magnitude_of(window.positive(cycle_));
        case v2:
        case i2:
            return magnitude_of(window.negative(cycle_));
        case v0:
        case i0:
            return magnitude_of(window.zero(cycle_));
        case va_rms:
        case vb_rms:
        case vc_rms:
            return window.rms(cycle_, phase_of(value, va_rms));
        case vab_rms:
        case vbc_rms:
        case vca_rms:
            return window.line_rms(cycle_, phase_of(value, vab_rms));
        case ia_rms:
        case ib_rms:
        case ic_rms:
            return window.rms(cycle_, phase_of(value, ia_rms));
        case v_thd:
        case i_thd:
            return window.distortion(cycle_);
        case i_peak:
            return window.largest(cycle_);
        case frequency:
            return tracker_.frequency() * hertz_;
        case rocof:
            return tracker_.rate() * hertz_ * (two_pi * hertz_);
        case angle:
            return phase_angle();
        default:
            return power(value);
    }
}

}  // namespace gridwave
