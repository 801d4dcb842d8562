#include "networks/run/watch/ringing.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "networks/run/signal_source.hpp"
#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

/// It warns past the first (pu), and suggests a step that meets the second.
constexpr double warned_error = 0.2, wanted_error = 0.03;
/// The first burst begins after the damped steps, and each of the others this many times as late.
constexpr int first_delay = 4, delay_growth = 3;
constexpr double watched_cycles = 2.5;

struct Ringing {
    double amplitude = 0;
    double turn = 0;  ///< radians a step
};

double dot(Complex a, Complex b) { return a.real() * b.real() + a.imag() * b.imag(); }

/// Fits one sinusoid to what is left when both sequences of the fundamental are taken out.
Ringing ringing_in(const RingingWatch::Burst& v, double fundamental_cosine) {
    std::array<Complex, RingingWatch::burst - 2> rest;
    for (std::size_t k = 0; k < rest.size(); ++k) {
        rest[k] = v[k] - 2 * fundamental_cosine * v[k + 1] + v[k + 2];
    }
    double squares = 0, neighbours = 0, slopes = 0, largest = 0;
    for (std::size_t k = 1; k + 1 < rest.size(); ++k) {
        const Complex slope = (rest[k + 1] - rest[k - 1]) / 2.0;
        squares += dot(rest[k], rest[k]);
        neighbours += dot(rest[k - 1] + rest[k + 1], rest[k]);
        slopes += dot(slope, slope);
        largest = max(largest, dot(rest[k], rest[k]));
    }
    const double cosine = max(neighbours / (2 * squares), -0.999);
    // What turns slower than this has no error worth the name, and may not turn at all.
    if (!(cosine < min(0.995, 2 * fundamental_cosine - 1))) return {};
    // A slow ringing may be near its zero in all the samples, but then its slope is steep.
    const double mean = (squares + slopes / (1 - square(cosine))) / (rest.size() - 2);
    const double peak = cosine > 0 ? max(largest, mean - largest) : largest;
    return {std::sqrt(peak) / (2 * (fundamental_cosine - cosine)), std::acos(cosine)};
}

double error_of_lag(double amplitude, double lag) {
    return 2 * amplitude * std::sin(min(lag, two_pi / 2) / 2);
}

bool shows_ringing(const SignalSource& signal) {
    using enum Reading;
    return signal.kind == SignalSource::instant && signal.reading != p && signal.reading != q &&
           signal.reading != f;
}

}  // namespace

void RingingWatch::choose_buses(const Case& source, const Assembly& assembly) {
    std::vector<int> buses;
    const auto offer = [&](const SignalName& name) {
        const SignalSource signal = locate_signal(assembly, name);
        if (shows_ringing(signal) && signal.site.node != ground) buses.push_back(signal.site.node);
    };
    for (const SignalName& signal : source.record.signals) offer(signal);
    for (const Expectation& expectation : source.expectations) offer(expectation.signal);
    std::ranges::sort(buses);
    buses.erase(std::ranges::unique(buses).begin(), buses.end());
    if (buses == buses_) return;
    buses_ = std::move(buses);
    bursts_.resize(buses_.size());
    next_ = no_look;
}

void RingingWatch::take_in_events(const Scene& scene) {
    if (buses_.empty()) return;
    taken_ = 0;
    event_step_ = scene.step();
    event_time_ = scene.stepper.time();
    next_ = event_step_ + first_delay;
}

void RingingWatch::look_again(const Scene& scene) {
    next_ = scene.step() + 2;
    if (!scene.in_whole_steps()) {
        taken_ = 0;
        if (scene.step() > event_step_ + scene.steps_in_a_cycle()) next_ = no_look;
        return;
    }
    const Network& network = scene.stepper.network();
    for (std::size_t k = 0; k < buses_.size(); ++k) {
        const int slot = scene.topology().slot(buses_[k]);
        bursts_[k][taken_] = network.voltages_before()[slot];
        bursts_[k][taken_ + 1] = network.voltages()[slot];
    }
    taken_ = (taken_ + 2) % burst;
    if (taken_ > 0) return;
    const std::int64_t delay = delay_growth * (scene.step() - event_step_);
    const bool goes_on =
        judge(scene) && static_cast<double>(delay) < watched_cycles * scene.steps_in_a_cycle();
    next_ = goes_on ? event_step_ + delay : no_look;
}

bool RingingWatch::judge(const Scene& scene) {
    const double step = scene.stepper.clock().step();
    const double fundamental_cosine = std::cos(scene.circuit().omega() * step);
    const double steps = static_cast<double>(scene.step() - event_step_) - burst / 2.0;
    bool rings = false;
    for (std::size_t k = 0; k < buses_.size(); ++k) {
        if (scene.islands.rippled(buses_[k])) continue;
        const auto [amplitude, turn] = ringing_in(bursts_[k], fundamental_cosine);
        if (amplitude < warned_error / 2) continue;
        rings = true;
        const double true_turn = 2 * std::tan(turn / 2), lag = steps * (true_turn - turn);
        const double error = error_of_lag(amplitude, lag);
        if (error <= worst_.error) continue;
        worst_ = {error, amplitude, lag, true_turn / step, buses_[k], event_time_};
    }
    return rings;
}

void RingingWatch::look_at_the_end(const Scene& scene) const {
    if (worst_.error < warned_error) return;
    const double step = scene.stepper.clock().step();
    const double better = shortened_step(step, [&](double h) {
        return error_of_lag(worst_.amplitude, worst_.lag * square(h / step)) < wanted_error;
    });
    scene.findings.advise(
        worst_.event_time,
        fmt::format(
            "a step of {} {} the ringing of {} near {:.2g} kHz: switching "
            "peaks and instantaneous values there are off by up to about {:.1f} pu while it "
            "lasts, but mean powers and fundamentals are not; for those peaks use {} or less",
            step_text(step), is_too_coarse, scene.node_name(worst_.bus),
            worst_.omega / two_pi / 1e3, worst_.error, step_text(better)));
}

}  // namespace gridwave
