#include <fmt/format.h>

#include <algorithm>

#include "networks/case/load.hpp"
#include "networks/case/named_file.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/units.hpp"
#include "networks/case/yaml_parser.hpp"
#include "tools/studies/limits.hpp"
#include "tools/studies/pinned_libraries.hpp"
#include "tools/studies/pinned_traces.hpp"
#include "tools/studies/placeholders.hpp"
#include "tools/studies/read_axes.hpp"
#include "tools/studies/read_variables.hpp"
#include "tools/studies/scenario.hpp"
#include "tools/studies/table.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::studies {
namespace {

using Shape = YamlNode::Shape;

constexpr std::array<std::string_view, 9> study_keys{
    "case", "set", "scenarios", "vary", "draws", "seed", "search", "measures", "waveforms"};

/// Puts the tree of the case in place of its file's name.
void embed_case(Document& study) {
    YamlNode* entry = study.root.find("case");
    if (!entry || entry->is_map() || entry->is_null()) return;
    Document source = read_document(named_file(*entry, "case", "the study"));
    study.included.push_back(source.file);
    study.included.insert(study.included.end(), source.included.begin(), source.included.end());
    entry->shape = Shape::map;
    entry->text.clear();
    entry->items = std::move(source.root.items);
}

/// A plant that every scenario has becomes part of the study's text. One that varies stays a file.
void anchor_plants(Document& study) {
    for (const char* key : {"components", "set"}) {
        if (YamlNode* section = study.root.find(key)) embed_plants(study, *section);
    }
    const auto anchor = [&](const auto& self, YamlNode& node, bool of_plants) -> void {
        if (of_plants && node.is_scalar()) {
            study.included.push_back(node.text =
                                         absolute(plant_file(study, node)).lexically_normal());
        }
        for (YamlNode& item : node.items) {
            self(self, item, item.key.ends_with(".plant") || (of_plants && node.is_list()));
        }
    };
    for (const char* key : {"vary", "scenarios"}) {
        if (YamlNode* section = study.root.find(key)) anchor(anchor, *section, false);
    }
}

void put_last(YamlNode& map, const std::string& key, YamlNode value) {
    std::erase_if(map.items, [&](const YamlNode& item) { return item.key == key; });
    value.key = key;
    map.items.push_back(std::move(value));
}

/// An override of the case joins the study's `set`, and any other replaces a part of the study.
void add_override(YamlNode& root, const std::string& assignment) {
    auto [path, value] = read_assignment(assignment);
    const std::size_t dot = path.find('.');
    const bool own = std::ranges::count(study_keys, path.substr(0, dot)) > 0;
    if (own && dot == std::string::npos) return put_last(root, path, std::move(value));

    const std::string section = own ? path.substr(0, dot) : "set";
    const std::string key = own ? path.substr(dot + 1) : path;
    if (!root.find(section) || !root.find(section)->has_value()) {
        put_last(root, section, {Shape::map, {}, {}, value.where});
    }
    YamlNode& map = *root.find(section);
    if (!map.is_map()) reject(value.where, "", fmt::format("'{}' has no keys to set", section));
    if (YamlNode* earlier = map.find(key); own && earlier && !value.is_null()) {
        value.key = key;
        *earlier = std::move(value);
    } else if (own && earlier) {
        map.items.erase(map.items.begin() + (earlier - map.items.data()));
    } else {
        put_last(map, key, std::move(value));
    }
}

/// Lays the study's sections and its `set` over its case, and parts the script from the rest.
void read_templates(const YamlNode& root, const MapReader& keys, Study& study) {
    YamlNode merged{Shape::map, {}, {}, root.where};
    YamlNode own = merged;
    if (const YamlNode* source = keys.find("case")) merged.items = source->items;
    for (const YamlNode& item : root.items) {
        if (is_case_key(item.key)) own.items.push_back(item);
    }
    merge_into(merged, std::move(own));
    study.network.document.root = study.script.document.root = {Shape::map, {}, {}, root.where};
    for (YamlNode& item : merged.items) {
        Template& part = in_script(item.key) ? study.script : study.network;
        part.document.root.items.push_back(std::move(item));
    }

    const YamlNode* set = keys.find("set");
    if (!set) return;
    if (map_items(*set, "set").size() > limits::overrides) {
        reject(set->where, "set",
               fmt::format("the keys exceed the limit of {}", limits::overrides));
    }
    for (const YamlNode& item : set->items) {
        Template& part = in_script(item.key) ? study.script : study.network;
        bool varies = !part.overrides.empty();
        for_each_placeholder(item, [&](std::string_view, const Location&) { varies = true; });
        if (varies) {
            part.overrides.push_back(item);
        } else {
            apply_override(part.document, item.key, item);
        }
    }
}

double fixed_frequency(const Study& study) {
    const auto is_base = [](const std::string& path) {
        return path == "base.frequency" || path == "base";
    };
    if (std::ranges::any_of(study.variables, is_base, &Variable::name) ||
        std::ranges::any_of(study.network.overrides, is_base, &YamlNode::key)) {
        return absent;
    }
    const YamlNode* base = study.network.document.root.find("base");
    const YamlNode* stated = base ? base->find("frequency") : nullptr;
    if (base && base->is_scalar()) return absent;
    if (!stated || !stated->is_scalar()) return Base{}.frequency;
    if (stated->text.find('$') != std::string::npos) return absent;
    return read_quantity(*stated, "base", {.kind = Kind::frequency, .range = positive}, {});
}

/// A mistake in one scenario is its row. One that spoils all of a spread of them is the study's.
Scenario first_valid_scenario(const Study& study) {
    constexpr std::int64_t most_tried = 32;
    constexpr std::int64_t scatter = 2'147'483'647;  // a prime, which no axis keeps step with
    ScenarioMaker maker(study);
    std::exception_ptr first_mistake;
    for (std::int64_t k = 0; k < std::min(most_tried, study.scenarios); ++k) {
        try {
            return maker.make(study.values(k * scatter % study.scenarios));
        } catch (const InputError&) {
            if (!first_mistake) first_mistake = std::current_exception();
        }
    }
    std::rethrow_exception(first_mistake);
}

void forget_files(YamlNode& node) {
    node.where.file.reset();
    for (YamlNode& item : node.items) forget_files(item);
}

Study check_study(Document document, const std::vector<std::string>& overrides, bool allow_code) {
    for (const std::string& assignment : overrides) add_override(document.root, assignment);
    embed_case(document);
    anchor_plants(document);
    pin_traces(document);
    std::vector<std::string> libraries;
    if (allow_code) libraries = pin_libraries(document);
    const Study as_written = study_of(document.root, document.libraries);
    const Scenario sample = first_valid_scenario(as_written);
    const bool has_expectations = !sample.source->expectations.empty();
    if (as_written.searched() && !has_expectations && !sample.gauges.has_limits()) {
        reject(as_written.searched()->where, "search",
               "the search has no pass/fail criterion; give a measure 'at_most' or 'at_least', or "
               "add 'expect'");
    }

    // Sweeps run from this text, which is all that a resumed or a distant one has in common.
    std::string text = block_yaml(document.root);
    YamlAllowance allowance;
    YamlNode root = parse_yaml(text, document.file, allowance);
    forget_files(root);
    Study study = study_of(root, document.libraries);
    study.libraries = std::move(libraries);
    study.text = std::move(text);
    study.inputs = std::move(document.included);
    study.inputs.push_back(document.file);
    study.warnings = case_warnings(*sample.source);
    study.has_expectations = has_expectations;
    refuse_repeated_columns(study, Location::in(document.file));
    return study;
}

}  // namespace

Study study_of(const YamlNode& root, std::shared_ptr<Libraries> libraries) {
    std::vector<std::string_view> known(study_keys.begin(), study_keys.end());
    known.insert(known.end(), {"libraries", "traces"});
    known.insert(known.end(), case_keys.begin(), case_keys.end());
    const MapReader keys(root, "", known);
    if (!keys.find("format")) {
        reject(root.where, "", "the key 'format' is missing; start the study with 'format: 1'");
    }
    if (!keys.find("case") && !keys.find("components")) {
        reject(root.where, "", "the key 'case' is missing; name the case to study");
    }
    Study study;
    read_templates(root, keys, study);
    study.network.document.libraries = std::move(libraries);
    if (const YamlNode* measures = keys.find("measures")) study.measures = *measures;
    if (const YamlNode* kept = keys.find("waveforms")) {
        const auto flag = parse_flag(read_word(*kept, ""));
        study.waveforms = flag ? (*flag ? KeptWaveforms::all : KeptWaveforms::none)
                               : KeptWaveforms{read_choice(*kept, "", "none failed all")};
    }
    study.variables = read_variables(keys, study.network.document.root);
    if (study.variables.empty()) {
        reject(root.where, "", "nothing varies; a study needs 'vary', 'scenarios' or 'search'");
    }
    read_axes(root, keys, study);
    study.frequency = fixed_frequency(study);
    return study;
}

Study load_study(const std::filesystem::path& path, const std::vector<std::string>& overrides,
                 bool allow_code) {
    return check_study(read_document(path), overrides, allow_code);
}

Study parse_study(std::string_view text, const std::string& name,
                  const std::vector<std::string>& overrides, bool allow_code) {
    return check_study(parse_document(text, name), overrides, allow_code);
}

}  // namespace gridwave::studies
