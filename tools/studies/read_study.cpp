#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "networks/case/load.hpp"
#include "networks/case/named_file.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/yaml_parser.hpp"
#include "tools/studies/limits.hpp"
#include "tools/studies/placeholders.hpp"
#include "tools/studies/read_variables.hpp"
#include "tools/studies/scenario.hpp"
#include "tools/studies/table.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::studies {
namespace {

using Shape = YamlNode::Shape;

constexpr std::array<std::string_view, 9> study_keys{
    "case", "set", "scenarios", "vary", "draws", "seed", "search", "measures", "waveforms"};

bool is_case_key(std::string_view key) { return std::ranges::count(case_keys, key) > 0; }

bool in_script(std::string_view path) {
    const std::string_view section = path.substr(0, path.find('.'));
    return section == "events" || section == "expect";
}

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
        reject(set->where, "set", fmt::format("the keys pass the limit of {}", limits::overrides));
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

/// Finds where each variable acts, and refuses one that acts nowhere.
void place_variables(const YamlNode& root, Study& study) {
    std::vector<std::string> names;
    for (const Variable& variable : study.variables) names.push_back(variable.name);
    for (const YamlNode& section : root.items) {
        const bool filled = is_case_key(section.key) || section.key == "set";
        if ((!filled && section.key != "measures") || section.key == "title") continue;
        for_each_placeholder(section, [&](std::string_view name, const Location& where) {
            if (std::ranges::count(names, name) > 0) return;
            reject(where, "",
                   fmt::format("'${}' is not under 'vary', 'scenarios' or 'search'{}",
                               shortened(name), hint(name, names)));
        });
    }

    const auto placeholders = [](const YamlNode& tree, const std::vector<YamlNode>& more) {
        std::set<std::string, std::less<>> found;
        const auto note = [&](std::string_view name, const Location&) { found.emplace(name); };
        for_each_placeholder(tree, note);
        for (const YamlNode& item : more) for_each_placeholder(item, note);
        return found;
    };
    const auto of_network = placeholders(study.network.document.root, study.network.overrides);
    const auto of_script = placeholders(study.script.document.root, study.script.overrides);
    const auto of_measures = placeholders(study.measures, {});
    for (int k = 0; k < std::ssize(study.variables); ++k) {
        Variable& variable = study.variables[k];
        const std::string& name = variable.name;
        variable.in_network = variable.is_path() ? !in_script(name) : of_network.contains(name);
        variable.in_measures = of_measures.contains(name);
        if (variable.is_path()) {
            const YamlNode* set = root.find("set");
            if (const YamlNode* fixed = set ? set->find(name) : nullptr) {
                reject(fixed->where, "",
                       fmt::format("'{0}' is both set and varied; remove one, or override "
                                   "'vary.{0}'",
                                   shortened(name)));
            }
            (variable.in_network ? study.network : study.script).paths.push_back(k);
        } else if (!variable.in_network && !variable.in_measures && !of_script.contains(name) &&
                   !(name == "name" && variable.axis == Variable::Axis::rows)) {
            reject(variable.where, "",
                   fmt::format("'{0}' changes nothing; write '${0}' where its value belongs, or "
                               "vary a path such as inv.p_ref",
                               shortened(name)));
        }
    }
}

void read_draws(const MapReader& keys, Study& study) {
    const auto drawn = std::ranges::find(study.variables, Variable::Axis::draws, &Variable::axis);
    const YamlNode* draws = keys.find("draws");
    const YamlNode* seed = keys.find("seed");
    if (drawn == study.variables.end() && (draws || seed)) {
        reject((draws ? draws : seed)->key_where(), "",
               "nothing is drawn; vary a value with a draw such as {uniform: [1, 2]}");
    }
    if (drawn != study.variables.end() && !draws) {
        reject(drawn->where, shortened(drawn->name), "say how often to draw, as in 'draws: 100'");
    }
    if (draws) study.draws = read_integer(*draws, "", 1, limits::scenarios);
    if (seed) study.seed = read_integer(*seed, "", 0, 1LL << 53);
}

/// The last axis runs fastest, except that those which change the network run slowest, so that
/// scenarios in a row share their steady state.
void number_scenarios(Study& study) {
    std::vector<std::vector<Variable*>> axes;
    for (Variable& variable : study.variables) {
        if (variable.axis == Variable::Axis::search) continue;
        const auto shared = std::ranges::find_if(axes, [&](const auto& axis) {
            return variable.axis != Variable::Axis::own && axis[0]->axis == variable.axis;
        });
        (shared == axes.end() ? axes.emplace_back() : *shared).push_back(&variable);
    }
    std::stable_partition(axes.begin(), axes.end(), [](const auto& axis) {
        return std::ranges::any_of(axis, &Variable::in_network);
    });
    std::ranges::reverse(axes);
    for (const auto& axis : axes) {
        for (Variable* variable : axis) variable->stride = study.scenarios;
        study.scenarios *= axis[0]->axis == Variable::Axis::draws ? study.draws : axis[0]->size;
        if (study.scenarios > limits::scenarios) {
            reject(axis[0]->where, "",
                   fmt::format("the scenarios pass the limit of {}; vary fewer values",
                               limits::scenarios));
        }
    }
}

Study study_of(const YamlNode& root) {
    std::vector<std::string_view> known(study_keys.begin(), study_keys.end());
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
    place_variables(root, study);
    read_draws(keys, study);
    number_scenarios(study);
    return study;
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

Study check_study(Document document, const std::vector<std::string>& overrides) {
    for (const std::string& assignment : overrides) add_override(document.root, assignment);
    embed_case(document);
    const Study as_written = study_of(document.root);
    const Scenario sample = first_valid_scenario(as_written);
    const bool has_expectations = !sample.source->expectations.empty();
    if (as_written.searched() && !has_expectations && !sample.gauges.has_limits()) {
        reject(as_written.searched()->where, "search",
               "nothing says when a run fails; give a measure 'at_most' or 'at_least', or add "
               "'expect'");
    }

    // Sweeps run from this text, which is all that a resumed or a distant one has in common.
    std::string text = block_yaml(document.root);
    YamlAllowance allowance;
    YamlNode root = parse_yaml(text, document.file, allowance);
    forget_files(root);
    Study study = study_of(root);
    study.text = std::move(text);
    study.inputs = std::move(document.included);
    study.inputs.push_back(document.file);
    study.warnings = case_warnings(*sample.source);
    study.has_expectations = has_expectations;
    refuse_repeated_columns(study, Location::in(document.file));
    return study;
}

}  // namespace

Study load_study(const std::filesystem::path& path, const std::vector<std::string>& overrides) {
    return check_study(read_document(path), overrides);
}

Study parse_study(std::string_view text, const std::string& name,
                  const std::vector<std::string>& overrides) {
    return check_study(parse_document(text, name), overrides);
}

}  // namespace gridwave::studies
