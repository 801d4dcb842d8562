#include "tools/studies/read_variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "networks/case/load.hpp"
#include "networks/case/units.hpp"
#include "networks/text/words.hpp"
#include "tools/studies/limits.hpp"

namespace gridwave::studies {
namespace {

using Spread = Variable::Spread;

std::span<const YamlNode> section_items(const YamlNode& network, std::string_view key) {
    const YamlNode* section = network.find(key);
    return section ? map_items(*section, key) : std::span<const YamlNode>{};
}

/// A key that sorts b2 before b10: each run of digits stands behind its length.
std::string natural_order(const std::string& name) {
    std::string key;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t digits =
            std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        if (digits > 0) (key += '0') += static_cast<char>(digits);
        key += name.substr(at, std::max<std::size_t>(digits, 1));
        at += std::max<std::size_t>(digits, 1);
    }
    return key;
}

/// The buses, or the components of a type, in order of name.
std::vector<std::string> names_of_kind(const YamlNode& kind, const YamlNode& network,
                                       std::string_view owner) {
    const bool buses = read_word(kind, owner) == "bus";
    const YamlNode* models = network.find("models");
    if (!buses && !(models && models->find(kind.text)))
        component_type(kind.text, kind.where, owner);
    std::vector<std::string> names;
    if (buses) {
        for (const YamlNode& bus : section_items(network, "buses")) names.push_back(bus.key);
    }
    for (const YamlNode& component : section_items(network, "components")) {
        const YamlNode* stated = component.find("type");
        const auto type =
            std::ranges::find(component_types(), stated ? stated->text : "", &ComponentType::name);
        if (!buses && stated && stated->text == kind.text) names.push_back(component.key);
        if (type == component_types().end()) continue;
        for (const YamlNode& item : component.items) {
            const int row = buses ? type->find(item.key) : -1;
            if (row >= 0 && type->parameters[row].kind == Kind::bus && item.is_scalar() &&
                !item.text.starts_with('$')) {
                names.push_back(item.text);
            }
        }
    }
    std::ranges::sort(names, {}, natural_order);
    names.erase(std::unique(names.begin(), names.end()), names.end());
    return names;
}

/// In `[0,5, 1,5]` some commas have a space and others do not, so those are decimal.
void refuse_decimal_commas(std::span<const YamlNode> list, std::string_view owner) {
    const YamlNode* glued = nullptr;
    bool spaced = false;
    for (std::size_t k = 1; k < list.size(); ++k) {
        const YamlNode& left = list[k - 1];
        const YamlNode& right = list[k];
        if (left.where.line != right.where.line || !left.is_scalar()) continue;
        const bool touches = right.where.column == left.where.column + std::ssize(left.text) + 1;
        const bool whole = left.text.find_first_not_of("+-0123456789") == std::string::npos;
        if (touches && whole && right.text.find_first_of("0123456789") == 0) glued = &left;
        spaced = spaced || (!touches && right.where.column > left.where.column);
    }
    if (!glued || !spaced) return;
    reject(glued->where, owner,
           "a comma here ends the value; write numbers with a decimal point, and a space after "
           "each comma");
}

class VariableReader {
public:
    VariableReader(const YamlNode& item, const YamlNode& network)
        : network_(network), owner_(shortened(item.key)) {
        variable_.name = item.key;
        variable_.where = item.key_where();
        const YamlNode* base = network.find("base");
        const YamlNode* stated = base ? base->find("frequency") : nullptr;
        if (stated && stated->is_scalar() && stated->text.find('$') == std::string::npos) {
            frequency_ =
                read_quantity(*stated, "base", {.kind = Kind::frequency, .range = positive}, {});
        }
    }

    Variable varied(const YamlNode& item) && {
        if (item.is_map()) {
            const MapReader known(item, owner_,
                                  {"from", "to", "count", "step", "scale", "each", "named",
                                   "except", "uniform", "log_uniform", "normal", "choice"});
        }
        const auto is_draw = [](const YamlNode& key) {
            return key.key == "choice" || key.key == "normal" || key.key.ends_with("uniform");
        };
        if (!item.is_map() || std::ranges::none_of(item.items, is_draw)) {
            read_set(item);
        } else if (item.items.size() == 1) {
            read_draw(item.items[0]);
        } else {
            reject(item.where, owner_, "a draw takes one key, as in {uniform: [1, 2]}");
        }
        return std::move(variable_);
    }

    Variable searched(const YamlNode& item) && {
        const MapReader keys(item, owner_, {"from", "to", "within"});
        read_ends(keys.require("from"), keys.require("to"), &keys.require("within"), false);
        variable_.axis = Variable::Axis::search;
        variable_.size = 1 + std::llround(std::ceil(read_step(keys.require("within")) - 1e-9));
        if (variable_.size < 2) reject(item.where, owner_, "'from' and 'to' must differ");
        return std::move(variable_);
    }

private:
    void read_set(const YamlNode& node) {
        if (node.find("each")) {
            read_each(node);
        } else if (node.is_map()) {
            read_range(node);
        } else if (node.is_scalar() && node.text.find(',') != std::string::npos) {
            reject(node.where, owner_, "has a comma; write a list in brackets, as in [0.5, 1.5]");
        } else {
            refuse_decimal_commas(one_or_many(node), owner_);
            for (const YamlNode& value : one_or_many(node)) {
                variable_.listed.push_back(value);
                if (!value.has_value()) variable_.listed.back().shape = YamlNode::Shape::null;
            }
        }
        if (variable_.spread == Spread::listed) variable_.size = std::ssize(variable_.listed);
        if (variable_.size == 0) reject(node.where, owner_, "there is no value to take");
    }

    void read_each(const YamlNode& node) {
        const MapReader keys(node, owner_, {"each", "named", "except"});
        std::vector<std::string> names = names_of_kind(keys.require("each"), network_, owner_);
        for (const bool wanted : {true, false}) {
            const YamlNode* patterns = keys.find(wanted ? "named" : "except");
            if (!patterns) continue;
            std::unordered_set<std::string> found;
            for (const YamlNode& pattern : one_or_many(*patterns)) {
                bool any = false;
                for (const std::string& name : names) {
                    if (!matches(read_word(pattern, owner_), name)) continue;
                    any = true;
                    found.insert(name);
                }
                if (any) continue;
                reject(pattern.where, owner_,
                       fmt::format("'{}' matches no {}{}", shortened(pattern.text),
                                   keys.require("each").text, hint(pattern.text, names)));
            }
            std::erase_if(names, [&](const auto& name) { return found.contains(name) != wanted; });
        }
        for (const std::string& name : names) {
            variable_.listed.push_back({YamlNode::Shape::scalar, name, {}, node.where});
        }
    }

    void read_ends(const YamlNode& from, const YamlNode& to, const YamlNode* step,
                   bool logarithmic) {
        variable_.spread = logarithmic ? Spread::logarithmic : Spread::linear;
        variable_.scale = Scale({&from, &to, step ? step : &to}, owner_, frequency_);
        variable_.from = variable_.scale.read(from);
        variable_.to = variable_.scale.read(to);
        if (logarithmic && !(variable_.from > 0 && variable_.to > 0)) {
            reject(from.where, owner_, "both ends of a logarithmic range must be above 0");
        }
    }

    /// Returns how many such steps lie between the ends.
    double read_step(const YamlNode& node) {
        const double length = variable_.to - variable_.from;
        variable_.step = std::copysign(variable_.scale.read(node), length);
        const double steps = length / variable_.step;
        if (!(steps < limits::scenarios)) {
            reject(node.where, owner_,
                   fmt::format("'{}' is too small: the range exceeds the limit of {} values",
                               node.key, limits::scenarios));
        }
        return steps;
    }

    void read_range(const YamlNode& node) {
        const MapReader keys(node, owner_, {"from", "to", "count", "step", "scale"});
        const YamlNode* scale = keys.find("scale");
        const bool logarithmic = scale && read_choice(*scale, owner_, "linear log") == 1;
        const YamlNode* step = keys.find("step");
        read_ends(keys.require("from"), keys.require("to"), step, logarithmic);
        if (step && (logarithmic || keys.find("count"))) {
            reject(step->key_where(), owner_, "'step' goes with neither 'count' nor 'scale: log'");
        }
        if (step) {
            const double steps = std::floor(read_step(*step) + 1e-9);
            variable_.size = std::llround(steps) + 1;
            variable_.to = std::fma(steps, variable_.step, variable_.from);
            return;
        }
        if (!keys.find("count")) reject(node.where, owner_, "a range needs a 'count' or a 'step'");
        variable_.size = read_integer(keys.require("count"), owner_, 2, limits::scenarios);
        variable_.step = (variable_.to - variable_.from) / static_cast<double>(variable_.size - 1);
    }

    void read_draw(const YamlNode& node) {
        variable_.axis = Variable::Axis::draws;
        if (node.key == "choice") return read_set(node);
        const bool normal = node.key == "normal";
        if (!node.is_list() || node.items.size() != 2) {
            reject(node.where, owner_,
                   fmt::format("'{}' takes two numbers: {}", node.key,
                               normal ? "[mean, standard deviation]" : "[lowest, highest]"));
        }
        read_ends(node.items[0], node.items[1], nullptr, node.key == "log_uniform");
        if (normal) variable_.spread = Spread::normal;
        if (normal && variable_.to < 0) {
            reject(node.items[1].where, owner_, "a standard deviation cannot be negative");
        }
    }

    const YamlNode& network_;
    std::string owner_;
    double frequency_ = Base{}.frequency;
    Variable variable_;
};

void add_variable(std::vector<Variable>& variables, Variable variable) {
    if (std::ranges::count(variables, variable.name, &Variable::name) > 0) {
        reject(variable.where, shortened(variable.name), "this is varied twice; remove one");
    }
    if (variables.size() == limits::variables) {
        reject(variable.where, "",
               fmt::format("the variables exceed the limit of {}", limits::variables));
    }
    variables.push_back(std::move(variable));
    std::int64_t listed = 0;
    for (const Variable& each : variables) listed += each.spread == Spread::listed ? each.size : 0;
    if (listed > limits::listed_values) {
        reject(variables.back().where, "",
               fmt::format("the listed values exceed the limit of {}", limits::listed_values));
    }
}

std::vector<Variable> read_rows(const YamlNode& section) {
    const std::span<const YamlNode> rows = one_or_many(section);
    std::vector<Variable> variables;
    for (const YamlNode& row : rows) {
        for (const YamlNode& item : map_items(row, "scenarios")) {
            if (std::ranges::count(variables, item.key, &Variable::name) > 0) continue;
            add_variable(variables,
                         {item.key, item.key_where(), Variable::Axis::rows, {}, std::ssize(rows)});
        }
    }
    if (variables.empty()) reject(section.where, "scenarios", "there is no value to take");
    for (Variable& variable : variables) {
        for (const YamlNode& row : rows) {
            const YamlNode* value = row.find(variable.name);
            const bool stated = value && value->shape != YamlNode::Shape::blank;
            if (!stated && !variable.is_path()) {
                reject(
                    row.where, "scenarios",
                    fmt::format("'{}' has no value here; give it one", shortened(variable.name)));
            }
            variable.listed.push_back(stated ? *value : YamlNode{});
        }
    }
    return variables;
}

}  // namespace

std::vector<Variable> read_variables(const MapReader& study, const YamlNode& network) {
    std::vector<Variable> variables;
    if (const YamlNode* rows = study.find("scenarios")) variables = read_rows(*rows);
    if (const YamlNode* vary = study.find("vary")) {
        for (const YamlNode& item : map_items(*vary, "vary")) {
            add_variable(variables, VariableReader(item, network).varied(item));
        }
    }
    if (const YamlNode* search = study.find("search")) {
        if (map_items(*search, "search").size() != 1) {
            reject(search->where, "search",
                   "name one variable, as in {duration: {from: 50 ms, to: 1 s, within: 1 ms}}");
        }
        const YamlNode& item = search->items[0];
        add_variable(variables, VariableReader(item, network).searched(item));
    }
    return variables;
}

}  // namespace gridwave::studies
