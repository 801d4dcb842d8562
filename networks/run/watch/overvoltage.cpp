#include "networks/run/watch/overvoltage.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace gridwave {
namespace {

struct Level {
    double voltage, seconds;
};
/// The second lies above the 1.39 pu that a ground fault may give on an effectively grounded
/// network.
constexpr std::array<Level, 2> levels{{{1.25, 0.5}, {1.4, 0.1}}};
constexpr double absurd_voltage = 10;

using Phases = std::array<double, 3>;

/// The highest phase's squared amplitude, from three looks. They are about an odd number of quarter
/// cycles apart, and the samples themselves tell how far from that the frequency has put them.
double highest_square(const Phases& before, const Phases& last, const Phases& now) {
    double neighbours = 0, squares = 0;
    for (int k = 0; k < 3; ++k) {
        neighbours += last[k] * (before[k] + now[k]);
        squares += square(last[k]);
    }
    const double cosine = neighbours / (2 * squares), sine_squared = 1 - square(cosine);
    // Looks half a cycle apart show no amplitude, but a balanced set has its own in every look.
    if (!(sine_squared > 0.25)) return squares / 1.5;
    double highest = 0;
    for (int k = 0; k < 3; ++k) {
        highest = std::max(highest, square(now[k]) + last[k] * (last[k] - 2 * cosine * now[k]));
    }
    return highest / sine_squared;
}

}  // namespace

void OvervoltageWatch::look(const Scene& scene, double interval) {
    const Network& network = scene.stepper.network();
    const Topology& topology = scene.topology();
    // A zero sequence that nothing drives only rings down, and reading it would cost its steps.
    const bool with_zero = network.discretisation().configuration->ports.reach_zero_sequence;
    struct {
        double squared = 0;
        int bus = 0;
        Level level{};
    } worst;
    int count = 0;
    for (int index = 0; index < std::ssize(buses_); ++index) {
        Watched& bus = buses_[index];
        const int slot = topology.slot(index);
        const ThreePhase v =
            with_zero ? network.voltage(slot) : ThreePhase{network.voltages()[slot]};
        const Phases now{v.phase(0), v.phase(1), v.phase(2)};
        const double squared = highest_square(bus.before, bus.last, now);
        bus.before = std::exchange(bus.last, now);
        // A dead bus may keep a trapped charge.
        if (squared < square(levels[0].voltage) || !scene.islands.live(index)) {
            bus.over_for = {};
            continue;
        }
        for (std::size_t k = 0; k < levels.size(); ++k) {
            bus.over_for[k] = squared > square(levels[k].voltage) ? bus.over_for[k] + interval : 0;
            // The first look that finds it high has not seen it last.
            if (bus.over_for[k] < levels[k].seconds + interval / 2) continue;
            if (std::exchange(bus.reported, true)) continue;
            ++count;
            if (squared > worst.squared) worst = {squared, index, levels[k]};
        }
    }
    if (count == 0) return;
    const std::string& name = scene.node_name(worst.bus);
    const std::string others =
        count > 1 ? fmt::format(", like {} more bus{}", count - 1, count > 2 ? "es" : "") : "";
    scene.report(Finding::overvoltage, name,
                 fmt::format("bus {} has a sustained overvoltage: a phase is at {:.3g} pu, and has "
                             "been above {:g} pu for {:g} s{}",
                             name, std::sqrt(worst.squared), worst.level.voltage,
                             worst.level.seconds, others));
}

void OvervoltageWatch::look_at_the_end(const Scene& scene) {
    for (int bus = 0; bus < scene.islands.bus_count(); ++bus) {
        const double voltage = abs(scene.voltage(bus));
        if (!(voltage > absurd_voltage)) continue;
        scene.report(Finding::overvoltage, scene.node_name(bus),
                     fmt::format("bus {} ends at {:.3g} pu, which no real equipment would allow",
                                 scene.node_name(bus), voltage));
        return;
    }
}

}  // namespace gridwave
