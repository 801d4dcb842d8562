#include "tools/studies/read_axes.hpp"

#include <fmt/format.h>

#include <set>

#include "tools/studies/limits.hpp"
#include "tools/studies/placeholders.hpp"

namespace gridwave::studies {
namespace {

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
               "nothing is random; vary a value with a distribution such as {uniform: [1, 2]}");
    }
    if (drawn != study.variables.end() && !draws) {
        reject(drawn->where, shortened(drawn->name),
               "give the number of random draws, as in 'draws: 100'");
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
                   fmt::format("the scenarios exceed the limit of {}; vary fewer values",
                               limits::scenarios));
        }
    }
}

}  // namespace

void read_axes(const YamlNode& root, const MapReader& keys, Study& study) {
    place_variables(root, study);
    read_draws(keys, study);
    number_scenarios(study);
}

}  // namespace gridwave::studies
