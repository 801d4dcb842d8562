#include "networks/run/signal_reader.hpp"

namespace gridwave {

SignalReader::SignalReader(const Assembly& assembly, std::span<const SignalName> signals) {
    for (const SignalName& signal : signals) {
        const SignalSource& source = sources_.emplace_back(locate_signal(assembly, signal));
        if (source.kind == SignalSource::unit_state || source.reading != Reading::v)
            only_glances_ = false;
    }
}

void SignalReader::connect(const Stepper& stepper) {
    configuration_ = stepper.network().discretisation().configuration;
    unit_signals_ = unit_states_ = magnitudes_ = {};
    sites_.clear();
    metered_.clear();
    parameters_.clear();
    const auto copy = [](std::size_t to, int from) {
        return Copy{static_cast<std::uint32_t>(to), static_cast<std::uint32_t>(from)};
    };
    const MeterSite* last_site = nullptr;
    for (std::uint32_t k = 0; k < sources_.size(); ++k) {
        const auto& [kind, owner, index, site, reading] = sources_[k];
        if (kind == SignalSource::unit_signal) {
            unit_signals_.push_back(copy(k, stepper.units().signal_index(owner, index)));
        } else if (kind == SignalSource::unit_state) {
            unit_states_.push_back(copy(k, stepper.units().state_index(owner, index)));
        } else if (kind == SignalSource::parameter) {
            parameters_.push_back(k);
        } else if (kind == SignalSource::meter) {
            const MeterRequest request = sources_[k].request();
            metered_.push_back({k, stepper.meters().find(request), request.value});
        } else if (reading == Reading::v) {
            magnitudes_.push_back(copy(k, configuration_->topology.slot(site.node)));
        } else {
            if (last_site == nullptr || *last_site != site) {
                sites_.push_back({configuration_->topology.slot(site.node), site.scale,
                                  probe_at(site, configuration_->probes)});
                last_site = &site;
            }
            sites_.back().readings.emplace_back(k, reading);
        }
    }
}

void SignalReader::read(const Assembly& assembly, const Stepper& stepper, double* values) {
    const Network& network = stepper.network();
    if (configuration_ != network.discretisation().configuration) connect(stepper);
    const double* signals = stepper.units().signals();
    const double* states = stepper.units().states();
    for (const auto [to, from] : unit_signals_) values[to] = signals[from];
    for (const auto [to, from] : unit_states_) values[to] = states[from];
    for (const auto [to, from] : magnitudes_) values[to] = abs(to_phasor(network.voltages()[from]));
    for (const Site& site : sites_) {
        const ThreePhase voltage = network.voltage(site.slot);
        ThreePhase current = network.current(site.probe);
        current = {current.vector * site.scale, current.zero * site.scale};
        for (const auto& [to, reading] : site.readings) {
            values[to] = reading == Reading::f ? network.speed(site.slot) / two_pi
                                               : read_instant(reading, voltage, current);
        }
    }
    for (const auto [to, meter, value] : metered_) values[to] = stepper.meters()[meter].read(value);
    for (const std::uint32_t k : parameters_) {
        values[k] = assembly.components()[sources_[k].owner].values[sources_[k].index];
    }
}

}  // namespace gridwave
