#include "engine/meters/meter_bank.hpp"

#include <fmt/format.h>

#include <map>

#include "engine/instruction_sets.hpp"

namespace gridwave {
namespace {

constexpr double most_meter_bytes = 2e9;
/// A start that is slower than this share of the base frequency is metered as if it were not.
constexpr double slowest_start = 1.0 / 16;

}  // namespace

struct MeterBank::Sample {
    template <int N>
    static void run(MeterBank& bank, const Network& network) {
        const Tap* tap = bank.taps_.data();
        for (Meter& meter : bank.meters_) {
            // Reading the zero sequence makes it take the steps that it could otherwise skip.
            const bool of_phases = meter.needs().voltage != CycleWindow::fundamental;
            meter.take(
                of_phases ? network.voltage(tap->slot) : ThreePhase{network.voltages()[tap->slot]},
                meter.needs().current ? tap->current(network) : ThreePhase{});
            ++tap;
        }
    }
};

MeterBank::MeterBank(std::span<const MeterRequest> requests, const Network& network,
                     const Clock& clock, double base_frequency, bool steady, std::int64_t step)
    : sample_(fastest<Sample>()) {
    std::map<MeterSite, MeterNeeds> wanted;
    for (const auto& [site, value] : requests) wanted[site].add(value);
    for (const auto& [site, needs] : wanted) sites_.push_back(site);
    connect(network);

    std::vector<Meter::Start> starts;
    double bytes = 0;
    for (const Tap& tap : taps_) {
        const double speed = steady ? network.speed(tap.slot) / two_pi : 0;
        const double frequency =
            std::min(speed > 0 ? std::max(speed, slowest_start * base_frequency) : base_frequency,
                     1 / (Meter::fewest_steps * clock.step()));
        starts.push_back(
            {step, frequency, steady, network.voltage(tap.slot), tap.current(network)});
        bytes += (tap.scale == 0 ? 1 : 2) *
                 CycleWindow::bytes_for(Meter::range / (frequency * clock.step()));
    }
    if (bytes > most_meter_bytes) {
        throw InputError(fmt::format(
            "at a step of {:g} s, the meters of {} buses and components would take {:.3g} GB, and "
            "the limit is {:g} GB; meter fewer, or lengthen the step",
            clock.step(), taps_.size(), bytes / 1e9, most_meter_bytes / 1e9));
    }
    meters_.reserve(wanted.size());
    for (const auto& [site, needs] : wanted) {
        meters_.emplace_back(clock, needs, starts[meters_.size()]);
        reads_currents_ = reads_currents_ || needs.current;
    }
}

void MeterBank::connect(const Network& network) {
    configuration_ = network.discretisation().configuration;
    taps_.clear();
    for (const MeterSite& site : sites_) {
        taps_.push_back({configuration_->topology.slot(site.node), site.scale,
                         probe_at(site, configuration_->probes)});
    }
}

int MeterBank::find(const MeterRequest& request) const {
    const auto site = std::ranges::lower_bound(sites_, request.site);
    if (site == sites_.end() || *site != request.site) return -1;
    const auto index = static_cast<int>(site - sites_.begin());
    MeterNeeds needs = meters_[index].needs();
    needs.add(request.value);
    return needs == meters_[index].needs() ? index : -1;
}

}  // namespace gridwave
