#include "components/network/line_models.hpp"

#include <algorithm>

namespace gridwave {
namespace {

/// The series path, and those at the two ends.
using Section = std::array<Path, 3>;

Section lumped(const Wiring& w, int from, int to, const LineMode& mode) {
    return {w.impedance(from, to, mode.r, mode.x), w.susceptance(from, mode.b / 2),
            w.susceptance(to, mode.b / 2)};
}

void add_section(Wiring& w, const Section& vector, const Section& zero) {
    for (std::size_t k = 0; k < vector.size(); ++k) w.branch(vector[k], zero[k]);
}

LineMode part_of(const LineMode& mode, double share) {
    return {share * mode.r, share * mode.x, share * mode.b};
}

double travel_time(const Wiring& w, const LineMode& mode) {
    return std::sqrt(mode.x * mode.b) / w.omega();
}

/// Calls add(from, to, index) for each of the sections between two nodes.
template <class Add>
void cut_up(Wiring& w, int from, int to, int count, const Add& add) {
    for (int index = 0; index < count; ++index) {
        const int end = index + 1 < count ? w.node() : to;
        add(std::exchange(from, end), end, index);
    }
}

/// Each section is the exact equivalent of its stretch at the base frequency.
void wire_ladder(Wiring& w, int from, int to, const LineModes& modes) {
    // A resonance at 1 kHz is then 1.6 % low.
    constexpr double longest_section = 100e-6, most_sections = 40;
    const double wanted = std::ceil(travel_time(w, modes[alpha_beta]) / longest_section);
    const int count = w.sections(static_cast<int>(std::clamp(wanted, 1.0, most_sections)));
    const LineMode part = part_of(modes[alpha_beta], 1.0 / count);
    Complex z{part.r, part.x}, y{0, part.b};
    if (const Complex angle = sqrt(z * y); part.x * part.b > 0) {
        z *= sinh(angle) / angle;
        y *= tanh(angle / 2.0) / (angle / 2.0);
    }
    cut_up(w, from, to, count, [&](int first, int second, int /*index*/) {
        wire_pi_section(
            w, first, second,
            {{{z.real(), z.imag(), y.imag()}, part_of(modes[zero_sequence], 1.0 / count)}});
        for (const int end : {first, second}) {
            w.branch(w.conductance(end, part.r > 0 ? y.real() / 2 : 0), {});
        }
    });
}

/// Lumped losses miss the resonances whose currents are zero where they stand. So a lossy line is
/// several waves, as far as the step resolves those resonances. All but the last take whole steps,
/// since each interpolation blurs a front.
void wire_waves(Wiring& w, int from, int to, const LineModes& modes) {
    constexpr double most_loss = 0.05, steps_a_section = 4, most_sections = 12, most_steps = 1e6;
    std::array<double, 2> steps{};
    double wanted = 1, possible = most_sections;
    for (const Sequence s : {alpha_beta, zero_sequence}) {
        const double time = travel_time(w, modes[s]);
        if (!lasts_a_step(time, w.step())) continue;
        steps[s] = std::max(time / w.step(), 1.0);
        if (steps[s] > most_steps) {
            w.refuse(
                "its waves travel for over a million steps; check 'x' and 'b', which are those of "
                "the whole line, or lengthen the step");
        }
        const double loss = modes[s].r / std::sqrt(modes[s].x / modes[s].b);
        wanted = std::max(wanted, std::ceil(loss / most_loss));
        if (loss > 0) wanted = std::max(wanted, std::floor(steps[s] / steps_a_section));
        possible = std::min(possible, std::floor(steps[s]));
    }
    const int count = w.sections(static_cast<int>(std::min(wanted, possible)));
    cut_up(w, from, to, count, [&](int first, int second, int index) {
        const auto section = [&](Sequence s) -> Section {
            const LineMode& mode = modes[s];
            if (steps[s] == 0) return lumped(w, first, second, part_of(mode, 1.0 / count));
            const auto border = [&](int k) {
                return k == count ? steps[s] : std::floor(std::floor(steps[s]) * k / count);
            };
            const double own = border(index + 1) - border(index), rating = w.footprint().rating;
            const LineMode part = part_of(mode, own / steps[s]);
            const Wave wave{part.r / rating, std::sqrt(mode.x / mode.b) / rating, own, w.step()};
            Section paths{w.impedance(first, second, part.r, part.x),
                          Path{first, ground, wave.end_resistance()},
                          Path{second, ground, wave.end_resistance()}};
            for (Path& path : paths) path.wave = wave;
            return paths;
        };
        add_section(w, section(alpha_beta), section(zero_sequence));
    });
}

}  // namespace

void wire_pi_section(Wiring& w, int from, int to, const LineModes& modes) {
    add_section(w, lumped(w, from, to, modes[alpha_beta]),
                lumped(w, from, to, modes[zero_sequence]));
}

void wire_distributed_line(Wiring& w, int from, int to, const LineModes& modes) {
    for (const LineMode& mode : modes) w.note_travel_time(travel_time(w, mode));
    (w.step() > 0 ? wire_waves : wire_ladder)(w, from, to, modes);
}

}  // namespace gridwave
