#include <fmt/format.h>

#include <atomic>
#include <future>

#include "engine/stepping/second_thread.hpp"
#include "networks/analysis/channels.hpp"
#include "networks/run/simulation.hpp"

namespace gridwave {
namespace {

/// Steps in a period of the tone's upper sideband.
constexpr double steps_per_period = 400;
/// The first window, over which the tone fades in, is at least this long in seconds.
constexpr double shortest_window = 0.05;
/// Each window is twice as long as the last, until two in a row agree this well.
constexpr double agreement = 2e-3;
constexpr int most_windows = 10;
/// The most steps that the first window may take.
constexpr double longest_window = 1e8;

/// The outputs' phasors at one frequency, through a Hann window of whole periods.
class Correlator final : public Sink {
public:
    Correlator(const std::vector<double>& levels, double frequency, double begin, double length)
        : levels_(levels),
          frequency_(frequency),
          begin_(begin),
          length_(length),
          sums_(levels.size()) {}

    void samples(std::span<const double> rows) override {
        for (; !rows.empty(); rows = rows.subspan(levels_.size() + 1)) {
            const double weight = 1 - cis(two_pi * (rows[0] - begin_) / length_).re;
            const Complex kernel = weight * to_complex(cis(-two_pi * frequency_ * rows[0]));
            for (std::size_t k = 0; k < sums_.size(); ++k)
                sums_[k] += kernel * (rows[k + 1] - levels_[k]);
            weights_ += weight;
        }
    }
    void event(const LoggedEvent& /*event*/) override {}

    [[nodiscard]] Complex phasor(std::size_t output) const {
        return 2.0 * sums_[output] / weights_;
    }

private:
    const std::vector<double>& levels_;
    double frequency_, begin_, length_;
    std::vector<Complex> sums_;
    double weights_ = 0;
};

class Scanner {
public:
    Scanner(const Case& standing, const Channels& channels, const std::vector<double>& levels,
            double amplitude)
        : standing_(standing),
          channels_(channels),
          levels_(levels),
          amplitude_(amplitude),
          gains_(zero_gains(channels)) {}

    Gains scan(const Progress& progress) {
        std::vector<std::future<void>> workers;
        try {
            const int count =
                std::min(usable_cores(), static_cast<int>(channels_.frequencies.size()));
            for (int k = 0; k < count; ++k) {
                workers.push_back(std::async(std::launch::async, [this] { work(); }));
            }
            for (std::future<void>& worker : workers) {
                while (worker.wait_for(std::chrono::milliseconds(100)) !=
                       std::future_status::ready) {
                    if (progress)
                        progress(done_ / static_cast<double>(channels_.frequencies.size()));
                }
                worker.get();
            }
        } catch (...) {
            stopped_ = true;
            throw;
        }
        return std::move(gains_);
    }

private:
    void work() {
        try {
            for (int tone = next_++; tone < std::ssize(channels_.frequencies) && !stopped_;
                 tone = next_++) {
                const Simulation snapshot = start(channels_.frequencies[tone]);
                for (std::size_t input = 0; input < channels_.inputs.size(); ++input) {
                    measure(snapshot, input, tone);
                }
                ++done_;
            }
        } catch (...) {
            stopped_ = true;
            throw;
        }
    }

    /// At least two, since the window then rejects the mean and the second harmonic.
    static double first_periods(double frequency) {
        return std::max(2.0, std::ceil(shortest_window * frequency));
    }

    /// A run at rest, with a step that divides the tone's period.
    [[nodiscard]] Simulation start(double frequency) const {
        const double longest_step =
            std::min(standing_.settings.step,
                     1 / (steps_per_period * (frequency + standing_.base.frequency)));
        const double steps = std::ceil(1 / (frequency * longest_step));
        if (steps * first_periods(frequency) > longest_window) {
            throw InputError(
                fmt::format("a scan at {:g} Hz takes too many steps; narrow the range", frequency));
        }
        auto scanned = std::make_shared<Case>(standing_);
        scanned->settings.step = 1 / (frequency * steps);
        scanned->settings.stop = unbounded;
        scanned->settings.threads = 1;
        scanned->record = {1, channels_.outputs};
        Simulation run(std::move(scanned));
        for (std::size_t k = 0; k < levels_.size(); ++k) {
            const double level = run.value(channels_.outputs[k]);
            if (std::abs(level - levels_[k]) <= 0.02 * std::max(1.0, std::abs(levels_[k])))
                continue;
            throw SolveError(fmt::format(
                "the scan starts at another equilibrium, where '{}' is {:g} and not {:g}",
                standing_.name_of(channels_.outputs[k]), level, levels_[k]));
        }
        return run;
    }

    /// Returns false if the scan has been stopped.
    bool advance(Simulation& run, std::int64_t steps, Sink& sink) const {
        constexpr std::int64_t stride = 4096;
        const std::int64_t end = run.step() + steps;
        while (run.step() < end && !stopped_)
            run.advance_to(std::min(end, run.step() + stride), sink);
        return !stopped_;
    }

    void measure(Simulation run, std::size_t index, int tone) {
        const Change& input = channels_.inputs[index];
        const double frequency = channels_.frequencies[tone];
        const double height = amplitude_ * input_size(standing_, input);
        const double level = run.assembly().components()[input.component].values[input.parameter];
        const double fade = first_periods(frequency) / frequency;
        // A tone that fades in hardly stirs the modes that are far from it.
        run.drive({input.component, input.parameter, [=](double time) {
                       const double envelope = time < fade ? (1 - cis(pi * time / fade).re) / 2 : 1;
                       return level + height * envelope * cis(two_pi * frequency * time).re;
                   }});
        std::int64_t steps = std::llround(fade / run.clock().step());
        if (NoSink unheard; !advance(run, steps, unheard)) return;
        for (int window = 0; window < most_windows; ++window, steps *= 2) {
            Correlator correlator(levels_, frequency, run.stepper().time(),
                                  static_cast<double>(steps) * run.clock().step());
            if (!advance(run, steps, correlator)) return;
            bool settled = window > 0;
            for (std::size_t output = 0; output < levels_.size(); ++output) {
                const Complex gain = correlator.phasor(output) / height;
                const Complex earlier = std::exchange(gains_[index][output][tone], gain);
                const double noise = 1e-12 * std::max(1.0, std::abs(levels_[output])) / height;
                settled = settled && abs(gain - earlier) <= agreement * abs(gain) + noise;
            }
            if (settled) return;
        }
        throw SolveError(fmt::format(
            "the response to '{}' at {:g} Hz has not settled after {:.3g} s; look for an undamped "
            "mode with 'gridwave modes', or raise the amplitude above any ripple",
            input_name(standing_, input), frequency, run.stepper().time()));
    }

    const Case& standing_;
    const Channels& channels_;
    const std::vector<double>& levels_;
    double amplitude_;
    Gains gains_;
    std::atomic<int> next_ = 0, done_ = 0;
    std::atomic<bool> stopped_ = false;
};

}  // namespace

Gains scanned_gains(const Case& standing, const Channels& channels,
                    const std::vector<double>& levels, double amplitude, const Progress& progress) {
    return Scanner(standing, channels, levels, amplitude).scan(progress);
}

}  // namespace gridwave
