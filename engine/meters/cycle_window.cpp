#include "engine/meters/cycle_window.hpp"

namespace gridwave {
namespace {

/// A fundamental under this (pu) has no distortion worth the name.
constexpr double least_distorted = 1e-4;

}  // namespace

Cycle::Cycle(double angle_per_step)
    : turn(angle_per_step),
      length(two_pi / turn),
      whole(static_cast<int>(length)),
      fraction(length - whole),
      delay(whole * ((whole - 1) / 2.0 + fraction) / length),
      rotation(to_complex(cis(turn))),
      at_edge(to_complex(cis(-turn * fraction))) {
    const auto mean_of_powers = [&](Complex first, Complex last) {
        return ((1.0 - last) * conj(1.0 - first) / norm(1.0 - first) + fraction * last) / length;
    };
    first_leak = mean_of_powers(rotation, at_edge);
    second_leak = mean_of_powers(rotation * rotation, at_edge * at_edge);
    gain = 2 / (length * (1 - norm(second_leak)));
    image_gain = gain * second_leak;
}

CycleWindow::CycleWindow(const Cycle& cycle, double longest, Detail detail,
                         const ThreePhase& present, bool steady)
    : samples_(static_cast<std::size_t>(longest) + 2, Sample(0.0)),
      size_(static_cast<int>(samples_.size())),
      newest_(size_ - 1),
      detail_(detail),
      earlier_peaks_(detail == peak ? size_ : 0) {
    samples_[newest_] = sample_of(present);
    for (int age = 1; steady && age < size_; ++age) {
        samples_[newest_ - age] = sample_of({present.vector * to_complex(cis(-cycle.turn * age))});
    }
    retune(cycle);
}

void CycleWindow::retune(const Cycle& cycle) {
    // Short runs of samples are summed apart, so that the processor overlaps them.
    constexpr int run = 8;
    std::array<Phasor<double>, run + 1> powers{{{1, 0}}};
    for (int k = 0; k < run; ++k) powers[k + 1] = powers[k] * to_phasor(cycle.rotation);
    Phasor<Sample> fourier{0.0, 0.0};
    Sample total = 0.0, squares = 0.0, crosses = 0.0;
    // From the oldest to the newest, which is one pass along the ring.
    int place = static_cast<int>(&aged(cycle.whole - 1) - samples_.data());
    for (int left = cycle.whole; left > 0;) {
        const int count = std::min({run, left, size_ - place});
        const Sample* x = &samples_[place];
        Phasor<Sample> part{0.0, 0.0};
        for (int k = 0; k < count; ++k) {
            const Phasor<double>& power = powers[count - 1 - k];
            part = {part.re + x[k] * power.re, part.im + x[k] * power.im};
        }
        fourier = Phasor<Sample>{powers[count].re, powers[count].im} * fourier + part;
        if (detail_ != fundamental) {
            Sample part_total = 0.0, part_squares = 0.0, part_crosses = 0.0;
            for (int k = 0; k < count; ++k) {
                part_total = part_total + x[k];
                part_squares = part_squares + x[k] * x[k];
                part_crosses = part_crosses + cross(x[k]);
            }
            total = total + part_total;
            squares = squares + part_squares;
            crosses = crosses + part_crosses;
        }
        left -= count;
        place = place + count == size_ ? 0 : place + count;
    }
    fourier_ = fourier;
    total_ = total;
    squares_ = squares;
    crosses_ = crosses;
    edge_ = aged(cycle.whole);
    if (detail_ == peak) find_earlier_peaks(cycle);
}

void CycleWindow::find_earlier_peaks(const Cycle& cycle) {
    double highest = 0;
    for (int age = 0; age <= cycle.whole; ++age) {
        earlier_peaks_[age] = highest = max(highest, peak_of(aged(age)));
    }
    since_peaks_ = 0;
    recent_peak_ = 0;
}

[[gnu::always_inline]] inline CycleWindow::PhaseMeans CycleWindow::means(const Cycle& cycle,
                                                                         Complex axis,
                                                                         double zero) const {
    const double a = axis.real(), b = axis.imag();
    const auto of_phase = [&](const Sample& x) { return a * x.v[0] + b * x.v[1] + zero * x.v[2]; };
    const double edge = of_phase(edge_);
    const Phasor<double> fourier = Phasor<double>{of_phase(fourier_.re), of_phase(fourier_.im)} +
                                   (cycle.fraction * edge) * to_phasor(cycle.at_edge);
    const double squares =
        a * a * squares_.v[0] + b * b * squares_.v[1] + zero * zero * squares_.v[2] +
        2 * (a * b * crosses_.v[0] + zero * (b * crosses_.v[1] + a * crosses_.v[2])) +
        cycle.fraction * edge * edge;
    const Phasor<double> fit = to_phasor(fitted(cycle, fourier));
    const double per_length = cycle.turn * (1 / two_pi);
    return {to_complex(fit),
            (of_phase(total_) + cycle.fraction * edge) * per_length -
                (fit * conj(to_phasor(cycle.first_leak))).re,
            2 * (squares - (fit * conj(fourier)).re) * per_length};
}

double CycleWindow::rms(const Cycle& cycle, int phase) const {
    return means(cycle, phase_axes[phase], 1).rms();
}

double CycleWindow::line_rms(const Cycle& cycle, int phase) const {
    const Complex between = phase_axes[phase] - phase_axes[(phase + 1) % 3];
    return means(cycle, between * std::numbers::inv_sqrt3, 0).rms();
}

double CycleWindow::distortion(const Cycle& cycle) const {
    double fundamentals = 0, harmonics = 0;
    for (int phase = 0; phase < 3; ++phase) {
        const PhaseMeans found = means(cycle, phase_axes[phase], 1);
        fundamentals += norm(to_phasor(found.fundamental));
        harmonics += found.residue - 2 * square(found.offset);
    }
    return fundamentals < 3 * square(least_distorted) ? 0
                                                      : sqrt(max(0.0, harmonics) / fundamentals);
}

}  // namespace gridwave
