#include "components/network/source_waveforms.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

struct Tone {
    double order;
    int sequence;
    Complex phasor;  ///< of phase a
};

int natural_sequence(double order) {
    const double remainder = std::remainder(order, 3);
    return remainder == std::round(remainder) ? static_cast<int>(remainder) : 1;
}

std::vector<Tone> harmonics_of(const WaveformKeys<double>& k, double frequency, const Wiring& w) {
    const NumberList orders = w.list("harmonics.orders"), voltages = w.list("harmonics.voltages"),
                     angles = w.list("harmonics.angles"), sequences = w.list("harmonics.sequences");
    std::vector<Tone> tones;
    for (std::size_t n = 0; n < orders->size(); ++n) {
        const double order = (*orders)[n];
        const double sequence = sequences->empty() ? natural_sequence(order) : (*sequences)[n];
        if (sequence != std::round(sequence))
            w.refuse("each of 'harmonics.sequences' is 1, -1 or 0");
        if (order == 1 && sequence == 1) {
            w.refuse("order 1 is the fundamental, and no harmonic; give it as 'voltage'");
        }
        constexpr double fewest_steps = 4;
        if (order * frequency * w.step() * fewest_steps > 1) {
            w.refuse(
                fmt::format("the step cannot resolve its harmonic of order {:g}; shorten it to "
                            "{:.3g} us or less, and to a fifth of that for currents within 1 %",
                            order, 0.99e6 / (order * frequency * fewest_steps)));
        }
        const double angle = angles->empty() ? 0 : (*angles)[n] * degree;
        tones.push_back(
            {order, static_cast<int>(sequence), std::polar(k.scale * (*voltages)[n], angle)});
    }
    return tones;
}

/// Hermite's cubic between samples n and n + 1. Its slopes are those of the parabolas through each
/// of the two and their neighbours.
double between_samples(const std::vector<double>& t, const std::vector<double>& v, std::size_t n,
                       double time) {
    const auto chord = [&](std::size_t k) { return (v[k + 1] - v[k]) / (t[k + 1] - t[k]); };
    const auto slope = [&](std::size_t k) {
        const std::size_t first = std::min(k - (k > 0 ? 1 : 0), t.size() - 3);
        const double bend = (chord(first + 1) - chord(first)) / (t[first + 2] - t[first]);
        return chord(first) + bend * (2 * t[k] - t[first] - t[first + 1]);
    };
    const double since = time - t[n], share = since / (t[n + 1] - t[n]), mean = chord(n);
    const double bulge = (1 - share) * (slope(n) - mean) - share * (slope(n + 1) - mean);
    return v[n] + since * (mean + (1 - share) * bulge);
}

}  // namespace

std::optional<Problem> check_waveform(const WaveformKeys<double>& k, bool own_sinusoid) {
    if (k.distorted != 0 &&
        !(k.orders > 0 && k.voltages == k.orders && given_or(k.angles, k.orders) == k.orders &&
          given_or(k.sequences, k.orders) == k.orders)) {
        return Problem{"harmonics",
                       "'harmonics' takes lists of one length, as in {orders: [5, 7], voltages: "
                       "[0.04, 0.03]}"};
    }
    if (k.traced != 0 && (own_sinusoid || k.unbalanced != 0 || k.distorted != 0)) {
        return Problem{"trace",
                       "a 'trace' is the whole of its voltage; remove 'voltage', 'angle', "
                       "'dispatch', 'negative' and 'harmonics'"};
    }
    return std::nullopt;
}

Waveform distortion(const WaveformKeys<double>& k, double frequency, const Wiring& w) {
    std::vector<Tone> tones = harmonics_of(k, frequency, w);
    if (k.unbalanced != 0) {
        tones.push_back({1, -1, std::polar(k.negative_voltage, k.negative_angle * degree)});
    }
    if (tones.empty()) return {};
    return [tones = std::move(tones), omega = w.omega()](Complex sinusoid, double time,
                                                         double angle) {
        ThreePhase sum{sinusoid, 0};
        for (const auto& [order, sequence, phasor] : tones) {
            const Complex now = to_complex(to_phasor(phasor) * cis(order * (omega * time + angle)));
            if (sequence == 0) {
                sum.zero += now.real();
            } else {
                sum.vector += sequence > 0 ? now : conj(now);
            }
        }
        return sum;
    };
}

Trace::Trace(const Wiring& w)
    : time_(w.list("trace.time")),
      phases_{w.list("trace.va"), w.list("trace.vb"), w.list("trace.vc")} {}

Complex Trace::first_phasor(double frequency) const {
    constexpr int samples = 64;
    Complex sum;
    for (int n = 0; n < samples; ++n) {
        const double turns = (n + 0.5) / samples;
        sum += (*this)(0, turns / frequency, 0).vector * std::polar(1.0 / samples, -two_pi * turns);
    }
    return sum;
}

ThreePhase Trace::operator()(Complex sinusoid, double time, double /*angle*/) const {
    const std::vector<double>& t = *time_;
    if (time < t.front()) return {sinusoid, 0};
    // The case's `stop` lies within the trace, but the last step may pass it.
    if (time > t.back() + 1e-2) {
        throw InputError(
            fmt::format("a source's trace ends at {:g} s; stop the run by then", t.back()));
    }
    const auto n = std::upper_bound(t.begin(), t.end() - 1, time) - t.begin() - 1;
    ThreePhase sum;
    for (int phase = 0; phase < 3; ++phase) {
        const double third = between_samples(t, *phases_[phase], n, std::min(time, t.back())) / 3;
        sum = {sum.vector + 2 * third * phase_axes[phase], sum.zero + third};
    }
    return sum;
}

}  // namespace gridwave
