#include "networks/run/watch/ringing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <set>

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

/// Where a ringing would show in a signal, if anywhere.
std::optional<MeterSite> ringing_site(const SignalSource& signal) {
    const MeterSite voltage{signal.site.node};
    if (signal.kind == SignalSource::meter) {
        const auto value = static_cast<Metered>(signal.index);
        MeterNeeds needs;
        needs.add(value);
        if (value == Metered::v0 || value == Metered::i0) return {};
        if (needs.voltage != CycleWindow::fundamental) return voltage;
        if (needs.current > CycleWindow::fundamental) return signal.site;
    } else if (signal.kind == SignalSource::instant) {
        using enum Reading;
        if (signal.reading == p || signal.reading == q || signal.reading == f) return {};
        return signal.reading == i || signal.reading >= ia ? signal.site : voltage;
    }
    return {};
}

}  // namespace

void RingingWatch::choose_signals(const Case& source, const Assembly& assembly) {
    std::set<MeterSite> sites;
    const auto offer = [&](const SignalName& name) {
        if (const auto site = ringing_site(locate_signal(assembly, name))) sites.insert(*site);
    };
    for (const SignalName& signal : source.record.signals) offer(signal);
    for (const Expectation& expectation : source.expectations) offer(expectation.signal);
    if (std::ranges::equal(sites, watched_, {}, {}, &Watched::site)) return;
    watched_.clear();
    for (const MeterSite& site : sites) watched_.push_back({.site = site});
    next_ = no_look;
}

void RingingWatch::take_in_events(const Scene& scene) {
    if (watched_.empty()) return;
    taken_ = 0;
    event_step_ = scene.step();
    event_time_ = scene.stepper.time();
    next_ = event_step_ + first_delay;
}

void RingingWatch::look_again(const Scene& scene) {
    next_ = scene.step() + 1;
    if (!scene.in_whole_steps()) {
        taken_ = 0;
        if (scene.step() > event_step_ + scene.steps_in_a_cycle()) next_ = no_look;
        return;
    }
    const Network& network = scene.stepper.network();
    const Configuration& configuration = *network.discretisation().configuration;
    for (auto& [site, probe, vector, zero] : watched_) {
        ThreePhase value;
        if (site.scale != 0) {
            if (taken_ == 0) probe = probe_at(site, configuration.probes);
            const ThreePhase current = network.current(probe);
            value = {current.vector * site.scale, current.zero * site.scale};
        } else {
            const int slot = scene.topology().slot(site.node);
            value = configuration.ports.reach_zero_sequence ? network.voltage(slot)
                                                            : ThreePhase{network.voltages()[slot]};
        }
        vector[taken_] = value.vector;
        zero[taken_] = value.zero;
    }
    taken_ = (taken_ + 1) % burst;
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
    for (const Watched& each : watched_) {
        if (scene.islands.rippled(each.site.node)) continue;
        double size = 1;
        if (each.site.scale != 0) {
            size = max(size, abs(std::reduce(each.vector.begin(), each.vector.end())) / burst);
        }
        for (const Burst* samples : {&each.vector, &each.zero}) {
            const auto [amplitude, turn] = ringing_in(*samples, fundamental_cosine);
            if (amplitude < size * warned_error / 2) continue;
            rings = true;
            const double true_turn = 2 * std::tan(turn / 2), lag = steps * (true_turn - turn);
            const double error = error_of_lag(amplitude, lag);
            if (error / size <= worst_.weight) continue;
            worst_ = {error / size,     error,     amplitude,  lag,
                      true_turn / step, each.site, event_time_};
        }
    }
    return rings;
}

void RingingWatch::look_at_the_end(const Scene& scene) const {
    if (worst_.weight < warned_error) return;
    const double step = scene.stepper.clock().step();
    const double better = shortened_step(step, [&](double h) {
        return error_of_lag(worst_.amplitude, worst_.lag * square(h / step)) < wanted_error;
    });
    const MeterSite& site = worst_.site;
    std::string what = scene.node_name(site.node);
    if (site.scale != 0) {
        const Circuit& circuit = scene.circuit();
        what = scene.name(site.branch >= 0 ? circuit.branches[site.branch].owner
                                           : circuit.switches[site.switch_index].owner) +
               "'s current";
    }
    scene.findings.advise(
        worst_.event_time,
        fmt::format(
            "a step of {} {} the ringing of {} near {:.2g} kHz: switching "
            "peaks and instantaneous values there are off by up to about {:.1f} pu while it "
            "lasts, but mean powers and fundamentals are not; for those peaks use {} or less",
            step_text(step), is_too_coarse, what, worst_.omega / two_pi / 1e3, worst_.error,
            step_text(better)));
}

}  // namespace gridwave
