#include "engine/stepping/sensor_bank.hpp"

#include <map>

#include "engine/control/readings.hpp"

namespace gridwave {

SensorBank::SensorBank(const Circuit& circuit) {
    std::map<MeterSite, Site> sites;
    for (int index = 0; index < std::ssize(circuit.sensors); ++index) {
        const Sensor& sensor = circuit.sensors[index];
        if (sensor.metered) continue;
        Site& site = sites.try_emplace(sensor.site, Site{sensor.site}).first->second;
        site.readings.emplace_back(index, sensor.reading);
        using enum Reading;
        constexpr std::array of_voltage{v, f, va, vb, vc, vd, vq};
        site.current = site.current || std::ranges::count(of_voltage, sensor.reading) == 0;
        site.phases = site.phases || sensor.alternates() || sensor.reading == p;
        turns_ = turns_ || sensor.turns();
    }
    for (auto& [key, site] : sites) sites_.push_back(std::move(site));
}

void SensorBank::connect(const Network& network) {
    configuration_ = network.discretisation().configuration;
    for (Site& site : sites_) {
        site.slot = configuration_->topology.slot(site.site.node);
        if (site.current) site.probe = probe_at(site.site, configuration_->probes);
    }
}

void SensorBank::start(const Network& network) {
    connect(network);
    for (Site& site : sites_) site.before = network.voltages_before()[site.slot];
}

void SensorBank::read_sites(const Network& network, Strided<double> values, bool with_frequencies) {
    if (configuration_ != network.discretisation().configuration) connect(network);
    const auto turned = [&](const ThreePhase& z) {
        return ThreePhase{to_complex(to_phasor(z.vector) * to_base_frame_)};
    };
    for (Site& site : sites_) {
        // Reading the zero sequence makes it take the steps that it could otherwise skip.
        const ThreePhase v =
            site.phases ? network.voltage(site.slot) : ThreePhase{network.voltages()[site.slot]};
        ThreePhase i;
        if (site.current) {
            const ThreePhase whole = network.current(site.probe);
            i = {whole.vector * site.site.scale, whole.zero * site.site.scale};
        }
        if (with_frequencies) site.latest = v.vector;
        for (const auto& [index, reading] : site.readings) {
            if (reading == Reading::f) {
                if (!with_frequencies) continue;
                const bool dead =
                    std::min(norm(v.vector), norm(site.before)) < square(dead_voltage);
                const double turn = dead ? 0 : arg(v.vector * conj(site.before));
                values[index] = turn / network.discretisation().rule.step() / two_pi;
            } else if (reading >= Reading::vd) {
                values[index] = read_instant(reading, turned(v), turned(i));
            } else {
                values[index] = read_instant(reading, v, i);
            }
        }
    }
}

SensorBank::Places SensorBank::places(const Network& network) {
    connect(network);
    Places places;
    const auto add = [&](const CurrentProbe& probe) {
        for (const CurrentProbe::BranchTerm& term : probe.branches) {
            const PathTap& tap = network.discretisation().vector.taps[term.branch];
            places.voltages.insert(places.voltages.end(), {tap.from, tap.to});
            places.histories.push_back(tap.history);
        }
    };
    for (const Site& site : sites_) {
        places.voltages.push_back(site.slot);
        add(site.probe);
        std::ranges::for_each(site.probe.poles, add);
    }
    return places;
}

}  // namespace gridwave
