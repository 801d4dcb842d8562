#include "engine/network/waves.hpp"

#include <algorithm>

#include "engine/instruction_sets.hpp"
#include "engine/network/wave_operations.hpp"

namespace gridwave {
namespace {

/// The shares of a step's parts add up to 1 within this.
constexpr double share_round_off = 1e-9;

/// α and β in one register.
struct Packed {
    Register<2>::Type v;

    friend Packed operator+(const Packed& a, const Packed& b) { return {a.v + b.v}; }
    friend Packed operator*(double k, const Packed& a) { return {k * a.v}; }
};

template <bool Advance>
struct InjectWaves {
    template <int N>
    static void run(const Half& ops, std::size_t newest, const SequenceArrays& arrays,
                    Complex* ring) {
        const auto* v = view_as<Packed>(arrays.before);
        auto* x = view_as<Packed>(arrays.x);
        auto* histories = view_as<Packed>(arrays.histories) + ops.first_wave_history;
        for (const WaveOp& op : ops.waves) {
            const auto [here, there] = ends(op.link, x);
            const auto [first, second] =
                Advance ? advance_wave(op, newest, v, histories, view_as<Packed>(ring))
                        : std::array{histories[0], histories[1]};
            here.v -= first.v;
            there.v -= second.v;
            histories += 2;
        }
    }
};

/// Calls visit(wave, place of its two histories).
template <class Visit>
void each_wave(const SequenceNetwork& network, const Visit& visit) {
    for (const Half& half : network.halves) {
        std::size_t history = half.first_wave_history;
        for (const WaveOp& op : half.waves) visit(op, std::exchange(history, history + 2));
    }
}

/// Calls visit(wave, side, index of the end).
template <class Visit>
void each_end(const SequenceNetwork& network, const Visit& visit) {
    each_wave(network, [&](const WaveOp& op, std::size_t /*history*/) {
        for (const std::size_t side : {0, 1}) visit(op, side, 2UL * op.index + side);
    });
}

bool in_whole_steps(const SequenceNetwork& network) {
    return network.trapezoidal && network.share_of_step == 1;
}

}  // namespace

void Waves::fit(const SequenceNetwork* network) {
    if (network == nullptr) *this = {};
    if (network != nullptr) samples_.resize(network->wave_samples);
}

void Waves::keep_time_with(const Waves& other) {
    if (!other.empty()) parts_ = other.parts_;
}

double Waves::largest() const {
    double squared = 0;
    for (const Complex sample : samples_) squared = std::max(squared, norm(to_phasor(sample)));
    for (const Passage& end : passages_) squared = std::max(squared, norm(to_phasor(end.latest)));
    return std::sqrt(squared);
}

void Waves::restart() {
    silence();
    parts_ = {};
    passages_.clear();
}

void Waves::begin_step(const SequenceNetwork& network, bool unsent, const Complex* before,
                       Complex* histories) {
    if (in_whole_steps(network) && unsent) {
        ++newest_;  // `inject` does the rest
        return;
    }
    if (unsent) send(network, before, histories);
    if (in_whole_steps(network)) {
        passages_.clear();
        parts_ = {.latest = 1};
        return receive(network, histories);
    }
    if (passages_.empty()) {
        passages_.resize(2 * (network.halves[0].waves.size() + network.halves[1].waves.size()));
        each_end(network, [&](const WaveOp& op, std::size_t side, std::size_t index) {
            Passage& end = passages_[index];
            end.sample = end.first = end.latest = samples_[place_of(op, newest_) + side];
        });
    }
    // The rest of the last step was too short to solve for.
    if (parts_.latest + network.share_of_step > 1 + share_round_off) close_step(network);
    if (!network.trapezoidal && !parts_.disturbed) parts_.disturbed = parts_.latest;
    parts_.latest += network.share_of_step;
    receive(network, histories);
}

void Waves::inject(const SequenceNetwork& network, int half, bool advance,
                   const SequenceArrays& arrays) {
    static const std::array kernels{fastest<InjectWaves<false>>(), fastest<InjectWaves<true>>()};
    kernels[advance && in_whole_steps(network) ? 1 : 0](network.halves[half], newest_, arrays,
                                                        samples_.data());
}

void Waves::receive(const SequenceNetwork& network, Complex* histories) const {
    each_wave(network, [&](const WaveOp& op, std::size_t history) {
        const double age = std::max(op.whole_steps + op.earlier_weight - parts_.latest, 0.0);
        const double rest = age - std::floor(age);
        const std::size_t later = newest_ - static_cast<std::size_t>(age);
        for (const std::size_t side : {0, 1}) {
            histories[history + side] = (1 - rest) * samples_[place_of(op, later) + side] +
                                        rest * samples_[place_of(op, later - 1) + side];
        }
    });
}

void Waves::send(const SequenceNetwork& network, const Complex* voltages,
                 const Complex* histories) {
    if (parts_.latest == parts_.first) return;
    if (passages_.empty()) {
        ++newest_;
        each_wave(network, [&](const WaveOp& op, std::size_t history) {
            std::ranges::copy(departing(op, voltages, histories + history),
                              &samples_[place_of(op, newest_)]);
        });
        parts_ = {};
        return;
    }
    const double share = parts_.last_length = network.share_of_step;
    each_wave(network, [&](const WaveOp& op, std::size_t history) {
        Passage* end = &passages_[2UL * op.index];
        for (const Complex sent : departing(op, voltages, histories + history)) {
            end->before_latest = std::exchange(end->latest, sent);
            end->area += share * (network.trapezoidal ? (end->before_latest + sent) / 2.0 : sent);
            ++end;
        }
    });
    if (!network.trapezoidal) parts_.lead += square(share) / 2;
    if (parts_.latest < 1 - share_round_off) return;
    close_step(network);
    parts_.latest = parts_.first = 0;
}

/// A line between two samples would put any jump in the middle of its step, which is an error of
/// first order. The area that the line misses goes to the sample that is nearer to the jump.
void Waves::close_step(const SequenceNetwork& network) {
    const bool early = parts_.disturbed.value_or(0) <= 0.5;
    each_end(network, [&](const WaveOp& op, std::size_t side, std::size_t index) {
        Passage& end = passages_[index];
        const Complex slope = (end.latest - end.before_latest) / parts_.last_length;
        const Complex under_line = (parts_.latest - parts_.first) * (end.first + end.latest) / 2.0;
        const Complex missed = std::exchange(end.area, 0) - parts_.lead * slope - under_line;
        samples_[place_of(op, newest_) + side] = early ? end.sample + missed : end.sample;
        end.sample = early ? end.latest : end.latest + missed;
        samples_[place_of(op, newest_ + 1) + side] = end.sample;
        end.first = end.latest;
    });
    ++newest_;
    parts_ = {.first = parts_.latest - 1, .latest = parts_.latest - 1};
}

void Waves::hold(const SequenceNetwork& network, const Circuit& circuit,
                 const std::vector<Complex>& s, const Complex* voltages, Complex* histories) {
    parts_ = {.latest = 1};
    each_wave(network, [&](const WaveOp& op, std::size_t history) {
        const Path& path = circuit.branches[op.branch].paths[alpha_beta];
        const Wave& wave = path.wave;
        const Complex own = s[path.from];
        const std::array v{voltages[op.link.first()], voltages[op.link.second()]};
        for (const std::size_t side : {0, 1}) {
            histories[history + side] =
                (wave.shunt_admittance(own) - 1 / wave.end_resistance()) * v[side] +
                wave.series_admittance(own) * (v[side] - v[1 - side]);
            const Complex back = std::polar(1.0, -wave.turn(own));
            Complex sent = histories[history + side] / wave.delay(own);
            for (std::size_t age = 0; age <= op.mask; ++age) {
                samples_[place_of(op, newest_ - age) + side] = sent *= back;
            }
        }
    });
}

void Waves::take_back(const SequenceNetwork* network, LaneVector<Complex> samples) {
    samples_ = std::move(samples);
    fit(network);  // the step that is taken back may have dropped the zero sequence
}

void Waves::spread(const SequenceNetwork& network, double* row) const {
    const std::size_t width = lane_count();
    each_end(network, [&](const WaveOp& op, std::size_t side, std::size_t /*index*/) {
        for (std::size_t sample = 0; sample <= op.mask; ++sample) {
            const Complex value = samples_[place_of(op, newest_ + sample) + side];
            double* place = row + 2 * width * (place_of(op, sample) + side);
            place[0] = value.real();
            place[width] = value.imag();
        }
    });
}

void Waves::collect(const SequenceNetwork& network, const double* row, std::size_t steps) {
    const std::size_t width = lane_count();
    each_end(network, [&](const WaveOp& op, std::size_t side, std::size_t /*index*/) {
        for (std::size_t sample = 0; sample <= op.mask; ++sample) {
            const double* place = row + 2 * width * (place_of(op, sample) + side);
            samples_[place_of(op, newest_ + sample) + side] = {place[0], place[width]};
        }
    });
    newest_ += steps;
}

}  // namespace gridwave
