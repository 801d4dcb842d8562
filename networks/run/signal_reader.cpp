#include "networks/run/signal_reader.hpp"

namespace gridwave {
namespace {

double read_element(const SignalSource& source, const Network& network) {
    if (source.kind == SignalSource::flux)
        return network.element_value(source.element, source.index);
    double sum = 0;
    for (int phase = 0; phase < 3; ++phase) {
        if (source.index < 0 || source.index == phase)
            sum += network.elements().energy(source.element, phase);
    }
    return sum * source.site.scale;
}

}  // namespace

SignalReader::SignalReader(const Assembly& assembly, std::span<const SignalName> signals) {
    for (const SignalName& signal : signals) {
        const SignalSource& source = sources_.emplace_back(locate_signal(assembly, signal));
        if (source.outlet.kind != Outlet::signal || source.reading != Reading::v)
            only_glances_ = false;
    }
}

void SignalReader::connect(const Stepper& stepper) {
    configuration_ = stepper.network().discretisation().configuration;
    const DeviceBank& bank = stepper.devices();
    layout_ = bank.layout();
    signals_ = states_ = constants_ = magnitudes_ = {};
    sites_.clear();
    metered_.clear();
    parameters_.clear();
    of_elements_.clear();
    const auto copy = [](std::size_t to, int from) {
        return Copy{static_cast<std::uint32_t>(to), static_cast<std::uint32_t>(from)};
    };
    const MeterSite* last_site = nullptr;
    for (std::uint32_t k = 0; k < sources_.size(); ++k) {
        const auto& [kind, owner, index, site, reading, outlet, element] = sources_[k];
        if (kind == SignalSource::of_device && outlet.kind == Outlet::signal) {
            signals_.push_back(copy(k, bank.signal_index(outlet.device, outlet.index)));
        } else if (kind == SignalSource::of_device && outlet.kind == Outlet::state) {
            states_.push_back(copy(k, bank.state_index(outlet.device, outlet.index)));
        } else if (kind == SignalSource::of_device) {
            constants_.push_back(copy(k, bank.constant_index(outlet.device, outlet.index)));
        } else if (kind == SignalSource::parameter) {
            parameters_.push_back(k);
        } else if (element >= 0) {
            of_elements_.push_back(k);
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
    if (configuration_ != network.discretisation().configuration ||
        layout_ != stepper.devices().layout())
        connect(stepper);
    const double* signals = stepper.devices().signals();
    const double* states = stepper.devices().states();
    for (const auto [to, from] : signals_) values[to] = signals[from];
    for (const auto [to, from] : states_) values[to] = states[from];
    for (const auto [to, from] : constants_) values[to] = stepper.devices().constants()[from];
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
    for (const std::uint32_t k : of_elements_) values[k] = read_element(sources_[k], network);
    for (const std::uint32_t k : parameters_) {
        values[k] = assembly.components()[sources_[k].owner].values[sources_[k].index];
    }
}

}  // namespace gridwave
