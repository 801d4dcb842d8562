#pragma once

#include <cstdint>

#include "engine/phasor.hpp"

namespace gridwave {

/// The weights of a window that spans one cycle: `whole` samples, and a `fraction` of one more.
struct Cycle {
    /// `angle_per_step` is that of the fundamental, in radians.
    explicit Cycle(double angle_per_step);

    double turn;    ///< rad per step
    double length;  ///< steps
    int whole;
    double fraction;
    double delay;      ///< of its centre, in steps
    Complex rotation;  ///< e^{j·turn}
    Complex at_edge;   ///< that to the power of `whole`
    /// What a window of samples, which cannot span a cycle exactly, leaves of the first and the
    /// second harmonic.
    Complex first_leak, second_leak;
    /// A least-squares fit has the phasor gain·S − image_gain·conj(S), for the Fourier sum S.
    double gain;
    Complex image_gain;
};

/// The last cycle of a three-phase quantity. Its fundamental is a least-squares fit, so a sinusoid
/// reads true to round-off whether or not the step divides its period. Phasors are on the phase
/// peak, and stand where the waves now do.
class CycleWindow {
public:
    /// How much it keeps track of. Each includes those before it.
    enum Detail : std::uint8_t { fundamental, phases, peak };

    CycleWindow() = default;
    /// Starts as if `present` had always been turning at the cycle's frequency, or else had been
    /// zero until now. No later cycle may be longer than `longest` steps.
    CycleWindow(const Cycle& cycle, double longest, Detail detail, const ThreePhase& present,
                bool steady);

    static double bytes_for(double longest) { return longest * sizeof(Sample); }

    void take(const Cycle& cycle, const ThreePhase& value);
    /// Sums its samples afresh, for a new cycle. That also sheds the round-off of sliding.
    void retune(const Cycle& cycle);

    [[nodiscard]] Complex positive(const Cycle& cycle) const { return sequence(cycle, 1); }
    [[nodiscard]] Complex negative(const Cycle& cycle) const { return sequence(cycle, -1); }
    [[nodiscard]] Complex zero(const Cycle& cycle) const { return fitted(cycle, sum(cycle, 2)); }
    /// 1 for a sinusoid whose peak is 1.
    [[nodiscard]] double rms(const Cycle& cycle, int phase) const;
    /// From that phase to the next. It is 1 for balanced sinusoids whose peaks are 1.
    [[nodiscard]] double line_rms(const Cycle& cycle, int phase) const;
    /// The harmonics of the three phases together, relative to their fundamentals.
    [[nodiscard]] double distortion(const Cycle& cycle) const;
    [[nodiscard]] double largest(const Cycle& cycle) const {
        return max(recent_peak_, earlier_peaks_[cycle.whole - since_peaks_]);
    }

private:
    /// α, β, the zero sequence, and nothing.
    using Sample = Lanes<4>;
    /// Means over the cycle, of one phase.
    struct PhaseMeans {
        Complex fundamental;
        double offset;
        double residue;  ///< twice the mean square of all but the fundamental

        [[nodiscard]] double rms() const {
            return sqrt(max(0.0, norm(to_phasor(fundamental)) + residue));
        }
    };

    static Sample sample_of(const ThreePhase& value) {
        // A vector built from its elements goes through memory, where loading it stalls.
        return Sample(Sample::Vector{1, 0, 0, 0}) * value.vector.real() +
               Sample(Sample::Vector{0, 1, 0, 0}) * value.vector.imag() +
               Sample(Sample::Vector{0, 0, 1, 0}) * value.zero;
    }
    /// αβ, β0 and 0α.
    static Sample cross(const Sample& x) { return x * Sample(shuffle<1, 2, 0, 3>(x.v, x.v)); }
    static double peak_of(const Sample& x) {
        const double between = std::abs(x.v[2] - x.v[0] / 2);
        return max(std::abs(x.v[0] + x.v[2]), between + std::abs(x.v[1]) * phase_axes[1].imag());
    }
    static Complex fitted(const Cycle& cycle, const Phasor<double>& sum) {
        return to_complex(cycle.gain * sum - to_phasor(cycle.image_gain) * conj(sum));
    }

    [[nodiscard]] const Sample& aged(int steps) const {
        const int place = newest_ - steps;
        return samples_[place < 0 ? place + size_ : place];
    }
    /// The Fourier sum of one of α, β and zero.
    [[nodiscard]] Phasor<double> sum(const Cycle& cycle, int part) const {
        return Phasor<double>{fourier_.re.v[part], fourier_.im.v[part]} +
               (cycle.fraction * edge_.v[part]) * to_phasor(cycle.at_edge);
    }
    [[nodiscard]] Complex sequence(const Cycle& cycle, double sign) const {
        const Phasor<double> alpha = sum(cycle, 0), beta = sign * times_j(sum(cycle, 1));
        return to_complex(
            0.5 * (cycle.gain * (alpha + beta) - to_phasor(cycle.image_gain) * conj(alpha - beta)));
    }
    /// The means of the vector's part along `axis`, plus `zero` times the zero sequence.
    [[nodiscard]] PhaseMeans means(const Cycle& cycle, Complex axis, double zero) const;
    void find_earlier_peaks(const Cycle& cycle);

    // Sums over the whole samples. `edge_` is the one before them.
    Phasor<Sample> fourier_{};
    Sample edge_{}, total_{}, squares_{}, crosses_{};
    std::vector<Sample> samples_;  ///< a ring
    int size_ = 0, newest_ = 0;
    Detail detail_ = fundamental;
    int since_peaks_ = 0;
    double recent_peak_ = 0;             ///< of the last `since_peaks_` samples
    std::vector<double> earlier_peaks_;  ///< entry k is the peak of the k + 1 samples before those
};

inline void CycleWindow::take(const Cycle& cycle, const ThreePhase& value) {
    const Sample x = sample_of(value);
    if (++newest_ == size_) newest_ = 0;
    // GCC copies a whole Sample in halves, and loading it again would then stall.
    samples_[newest_].v = x.v;
    const Sample old(aged(cycle.whole).v);
    edge_.v = old.v;
    const Phasor<Sample> rotation{cycle.rotation.real(), cycle.rotation.imag()};
    fourier_ = rotation * fourier_ +
               Phasor<Sample>{x - old * cycle.at_edge.real(), old * -cycle.at_edge.imag()};
    if (detail_ == fundamental) return;
    total_ = total_ + (x - old);
    squares_ = squares_ + (x * x - old * old);
    crosses_ = crosses_ + (cross(x) - cross(old));
    if (detail_ == phases) return;
    recent_peak_ = max(recent_peak_, peak_of(x));
    if (++since_peaks_ > cycle.whole) find_earlier_peaks(cycle);
}

}  // namespace gridwave
