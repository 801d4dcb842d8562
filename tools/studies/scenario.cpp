#include "tools/studies/scenario.hpp"

#include "networks/case/faults.hpp"
#include "networks/case/load.hpp"
#include "networks/case/sections.hpp"
#include "tools/studies/placeholders.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::studies {
namespace {

/// The values of the variables that have a flag, as text.
std::string key_of(const Study& study, const Values& values, bool Variable::*flag) {
    std::string key;
    for (std::size_t k = 0; k < values.size(); ++k) {
        if (!(study.variables[k].*flag)) continue;
        if (values[k].shape != YamlNode::Shape::blank) key += flow_yaml(values[k]);
        key += '\n';
    }
    return key;
}

}  // namespace

Case ScenarioMaker::whole_case(const Values& values) {
    const Document script = study_.script.fill(study_.variables, values, study_.frequency);
    const YamlNode* events = script.root.find("events");
    // Some faults are part of the network.
    std::string key = key_of(study_, values, &Variable::in_network) +
                      (events != nullptr ? fault_sites_text(*events) : "");
    if (networks_made_ == 0 || key != network_key_) {
        ++networks_made_;
        network_key_ = std::move(key);
        network_.reset();
        try {
            network_ = std::make_unique<Network>(check_case(
                study_.network.fill(study_.variables, values, study_.frequency), events));
        } catch (const InputError& error) {
            mistake_ = error.what();
        }
    }
    if (!network_) throw InputError(mistake_);
    Case source = network_->source;
    if (events != nullptr) read_events(*events, network_->names, source);
    if (const YamlNode* expect = script.root.find("expect")) {
        // A scenario that ends before a window fails by itself.
        read_expectations(*expect, unbounded, network_->names, source);
    }
    return source;
}

Scenario ScenarioMaker::make(const Values& values) {
    const auto source = std::make_shared<Case>(whole_case(values));
    std::string key = key_of(study_, values, &Variable::in_measures);
    if (!network_->measures || network_->measures_key != key) {
        YamlNode section = study_.measures;
        fill_placeholders(section, study_.variables, values, network_->source.base.frequency);
        network_->measures = std::make_shared<MeasureSet>(read_measures(section, network_->names));
        network_->measures_key = std::move(key);
    }
    source->record.signals = network_->measures->signals;
    source->settings.threads = 1;
    return {source, Gauges(network_->measures, *source), networks_made_};
}

}  // namespace gridwave::studies
