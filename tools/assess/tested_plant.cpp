#include "tools/assess/tested_plant.hpp"

#include <fmt/format.h>

#include <cmath>

#include "networks/case/libraries.hpp"
#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/units.hpp"
#include "networks/run/simulation.hpp"
#include "tools/assess/trees.hpp"

namespace gridwave::assess {
namespace {

bool is_running_unit(const Component& part) {
    const ComponentType& type = *part.type;
    if (type.find("dispatch.v") < 0 || !type.is_device() || type.block) return false;
    const int closed = type.find("closed");
    return closed < 0 || part.values[closed] != 0;
}

/// Replaces `$each_unit.SIGNAL`, alone or in a list, by that signal of each of `units`.
void name_units(YamlNode& value, std::span<const std::string> units) {
    constexpr std::string_view placeholder = "$each_unit";
    const auto is_placeholder = [&](const YamlNode& item) {
        return item.text.starts_with(placeholder) &&
               (item.text.size() == placeholder.size() || item.text[placeholder.size()] == '.');
    };
    if (std::ranges::none_of(one_or_many(value), is_placeholder)) return;
    std::vector<YamlNode> named;
    for (const YamlNode& item : one_or_many(value)) {
        if (!is_placeholder(item)) {
            named.push_back(item);
            continue;
        }
        for (const std::string& unit : units)
            named.push_back(word(unit + item.text.substr(placeholder.size()), item.where));
    }
    value.shape = YamlNode::Shape::list;
    value.text.clear();
    value.items = std::move(named);
}

}  // namespace

TestedPlant::TestedPlant(const std::filesystem::path& path, const Options& options)
    : document_(read_document(path)) {
    if (options.allow_code) document_.libraries = std::make_shared<Libraries>();
    for (const std::string& assignment : options.overrides) apply_override(document_, assignment);
    if (const YamlNode* section = document_.root.find("plant"); !section || !section->has_value()) {
        reject(Location::in(document_.file), "",
               "the key 'plant' is missing, so this is no plant; name its point of connection and "
               "its rating, as in 'plant: {bus: poi, rating: 100 MW}'");
    }
    if (const YamlNode* own = document_.root.find("title")) title = own->text;
    std::erase_if(document_.root.items, [](const YamlNode& item) { return item.key == "title"; });

    Document alone = document_;
    alone.root = dispatched(nullptr);
    const Case plant = check_case(alone);
    rating = plant.plant->rating * plant.base.power;
    voltage = plant.buses[plant.plant->bus].voltage;
    frequency = plant.base.frequency;
    for (const Component& part : plant.components) {
        if (is_running_unit(part)) units_.push_back(part.name);
    }
    if (stated(document_.root, "simulation", "step")) step_ = plant.settings.step;
    run_up_ = plant.settings.run_up;
    warnings = case_warnings(check_case(on_ideal_source(0.5)));
    is_storage = can_charge(options);
}

/// A controller that no power flow can reach is told its orders through placeholders.
YamlNode TestedPlant::dispatched(const YamlNode* dispatch) const {
    YamlNode tree = document_.root;
    for (const std::string key : {"p", "q", "v"}) {
        const YamlNode* order = dispatch != nullptr ? dispatch->find(key) : nullptr;
        substitute(tree, "dispatch_" + key,
                   order != nullptr ? *order : word(key == "v" ? "1" : "0", tree.where), absent);
    }
    return tree;
}

void TestedPlant::place_in(YamlNode& study) const {
    for (const char* key : {"power", "voltage"}) {
        if (const YamlNode* own = stated(study, "base", key)) {
            reject(own->key_where(), "base",
                   fmt::format("a bench takes its base {} from the plant; remove this", key));
        }
    }
    state(study, "base", "power", yaml_number(rating) + " VA");
    state(study, "base", "voltage", yaml_number(voltage) + " V");
    if (!stated(study, "base", "frequency"))
        state(study, "base", "frequency", yaml_number(frequency));
    fit_timing(study);

    bool placed = false;
    std::vector<std::string> units;
    YamlNode* components = study.find("components");
    for (YamlNode& entry : components ? std::span(components->items) : std::span<YamlNode>{}) {
        YamlNode* plant = entry.find("plant");
        if (plant == nullptr || plant->text != "$plant") continue;
        *plant = dispatched(entry.find("dispatch"));
        plant->key = "plant";
        placed = true;
        for (const std::string& unit : units_) units.push_back(entry.key + '/' + unit);
    }
    if (YamlNode* measures = study.find("measures")) {
        for (YamlNode& measure : measures->items) {
            for (YamlNode& value : measure.items) name_units(value, units);
        }
    }
    if (placed) return;
    reject(study.where, "",
           "this test does not place the plant; give it a component such as "
           "'plant: {plant: $plant, bus: poi}'");
}

void TestedPlant::fit_timing(YamlNode& study) const {
    const auto time_of = [&](const char* section, const char* key, double otherwise) {
        const YamlNode* own = stated(study, section, key);
        if (own == nullptr) return otherwise;
        if (own->text.find('$') != std::string::npos) return absent;
        return read_time(*own, section, {.frequency = frequency});
    };
    if (run_up_ > time_of("simulation", "run_up", 0)) {
        state(study, "simulation", "run_up", yaml_number(run_up_));
    }
    // Its own step also suits its sample periods, so only a suite's shorter one replaces it.
    if (!(step_ <= time_of("simulation", "step", unbounded))) return;
    state(study, "simulation", "step", yaml_number(step_));
    if (const double every = time_of("record", "every", absent); given(every)) {
        const double steps = std::max(1.0, std::floor(every / step_ + 1e-6));
        state(study, "record", "every", yaml_number(steps * step_));
    }
}

Document TestedPlant::on_ideal_source(double power) const {
    Document bench = parse_document(
        fmt::format("format: 1\nsimulation: {{stop: 0.5 s}}\nrecord: {{signals: []}}\ncomponents:\n"
                    "  grid: {{type: source, bus: poi}}\n"
                    "  plant: {{plant: $plant, bus: poi, dispatch: {{p: {}, q: 0}}}}\n",
                    power),
        "the bench");
    bench.libraries = document_.libraries;
    place_in(bench.root);
    return bench;
}

bool TestedPlant::can_charge(const Options& options) const {
    constexpr double power = -0.2;
    const auto now_and_then = [&] {
        if (options.progress) options.progress(0, "");
    };
    try {
        const auto source = std::make_shared<Case>(check_case(on_ideal_source(power)));
        Simulation run(source, now_and_then);
        for (NoSink sink; run.step() < run.last_step(); now_and_then()) {
            run.advance_to(std::min(run.last_step(), run.step() + 2048), sink);
        }
        return run.value(resolve_signal(CaseNames(*source), "plant.p")) < power / 2;
    } catch (const Error&) {
        return false;
    }
}

}  // namespace gridwave::assess
