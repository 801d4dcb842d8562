#include "networks/equations/declaration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/unit_symbols.hpp"
#include "networks/equations/limits.hpp"
#include "networks/equations/tokens.hpp"
#include "networks/text/words.hpp"

namespace gridwave::equations {
namespace {

/// Keys that mean something to every component that has them.
constexpr auto reserved_keys = std::to_array<std::string_view>(
    {"type", "inputs", "adds", "sets", "period", "bus", "from", "to", "closed", "opens", "closes",
     "sheds", "rating", "dispatch"});

/// Such as pu/s or rad/s² per pu, which need no conversion.
bool is_plain_unit(std::string_view unit) {
    constexpr auto parts = std::to_array<std::string_view>(
        {"pu", "per", "rad", "Hz", "s", "1", "^2", "²", "/", "*", "·", " ", "(", ")"});
    while (!unit.empty()) {
        const auto* part =
            std::ranges::find_if(parts, [&](auto each) { return unit.starts_with(each); });
        if (part == parts.end()) return false;
        unit.remove_prefix(part->size());
        const auto is_word = [](char c) { return c >= 'A' && c <= 'z' && c != '^'; };
        if (is_word(part->back()) && !unit.empty() && is_word(unit[0])) return false;
    }
    return true;
}

std::optional<Kind> kind_of_unit(std::string_view unit) {
    if (unit.empty() || unit == "rad" || unit == "rad/s" || find_unit(unit, {}))
        return Kind::number;
    // Elsewhere the key tells siemens from seconds and henries from hours. Here the capital does.
    if (unit.ends_with('S') && find_unit(unit, {.kind = Kind::conductance}))
        return Kind::conductance;
    if (unit.ends_with('H') && find_unit(unit, {.kind = Kind::reactance})) return Kind::reactance;
    if (unit.ends_with('F') && find_unit(unit, {.kind = Kind::susceptance}))
        return Kind::susceptance;
    for (const Kind kind :
         {Kind::time, Kind::frequency, Kind::angle, Kind::active_power, Kind::reactive_power,
          Kind::rating, Kind::voltage, Kind::current, Kind::reactance}) {
        if (find_unit(unit, {.kind = kind})) return kind;
    }
    return is_plain_unit(unit) ? std::optional(Kind::number) : std::nullopt;
}

/// YAML makes one line of all that stands under a `>`, or under no mark.
bool joins_its_lines(const YamlNode& node) {
    if (node.style != YamlNode::Style::plain) return node.style == YamlNode::Style::folded;
    const Location key = node.key_where();
    return node.where.file == key.file && node.where.line == key.line + 1;
}

class DeclarationReader {
public:
    DeclarationReader(const YamlNode& entry, const Base& base) : owner_(entry.key), base_(base) {
        model_.name = entry.key;
    }

    Declaration read(const YamlNode& entry, const std::set<std::string>& driven) {
        for (const char* key : {"states", "outputs"}) {
            if (const YamlNode* list = entry.find(key)) {
                reject(list->key_where(), owner_,
                       fmt::format("remove '{}': a prime declares a state, as in x' = ..., and "
                                   "every state and named value is an output",
                                   key));
            }
        }
        const MapReader keys(entry, owner_,
                             {"summary", "inputs", "parameters", "period", "references", "rotating",
                              "accumulating", "dyr", "equations"});
        if (const YamlNode* inputs = keys.find("inputs")) read_inputs(*inputs);
        if (const YamlNode* parameters = keys.find("parameters")) {
            for (const YamlNode& item : map_items(*parameters, owner_)) {
                if (!item.is_null()) read_parameter(item, driven.contains(item.key));
            }
        }
        if (const YamlNode* period = keys.find("period")) read_period(*period);
        if (const YamlNode* references = keys.find("references")) {
            const MapReader sides(*references, owner_, {"active", "reactive"});
            model_.active_reference = reference(sides.find("active"));
            model_.reactive_reference = reference(sides.find("reactive"));
        }
        read_roles(keys.find("rotating"), StateRole::angle);
        read_roles(keys.find("accumulating"), StateRole::kept);
        model_.equations = &keys.require("equations");
        if (!model_.equations->is_scalar() || joins_its_lines(*model_.equations)) {
            reject(model_.equations->key_where(), owner_,
                   "write 'equations: |', and under it one equation a line");
        }
        return std::move(model_);
    }

private:
    void declare(const std::string& name, const Location& where, bool is_input,
                 bool is_phasor = false) {
        if (!is_name(name)) {
            reject(where, owner_,
                   fmt::format("equations cannot spell {}; use letters, digits and _",
                               yaml_quoted(shortened(name))));
        }
        if (std::ranges::count(model_.given, name, &Given::name) > 0) {
            reject(where, owner_, fmt::format("'{}' is declared twice; rename one of them", name));
        }
        if (model_.given.size() >= limits::model_names) {
            reject(where, owner_,
                   fmt::format("the model has more than the limit of {} inputs and parameters",
                               limits::model_names));
        }
        model_.given.push_back(
            {name, where, static_cast<int>(model_.table.size()), is_input, is_phasor});
    }

    /// `[a, b]`, or with more to say of some: `[a, u: phasor]` and `{a: 0, u: phasor}`.
    void read_inputs(const YamlNode& inputs) {
        for (const YamlNode& item : one_or_many(inputs)) {
            if (!item.is_map()) add_input(read_word(item, owner_), item.where, {});
            for (const YamlNode& pair : item.items) add_input(pair.key, pair.key_where(), pair);
        }
    }

    void add_input(const std::string& name, const Location& where, const YamlNode& said) {
        const bool is_phasor = said.text == "phasor";
        const std::optional<double> fallback = parse_number(said.text);
        if (said.has_value() && !is_phasor && !fallback) {
            reject(
                said.where, owner_,
                fmt::format("the input '{}' takes 'phasor' or a default number here; a signal is "
                            "wired to it under 'components'",
                            shortened(name)));
        }
        declare(name, where, true, is_phasor);
        for (const char* ending : is_phasor ? std::vector{"_d", "_q"} : std::vector{""}) {
            const std::string key = "inputs." + name + ending;
            if (std::ranges::count(model_.table, key, &Parameter::key) > 0) {
                reject(where, owner_,
                       fmt::format("'{}{}' is also a part of a phasor; rename one of them", name,
                                   ending));
            }
            model_.table.push_back({.key = model_.keep(key),
                                    .fallback = fallback.value_or(absent),
                                    .meaning = "a number or a signal",
                                    .required = !fallback,
                                    .wirable = true});
        }
    }

    void read_parameter(const YamlNode& item, bool driven) {
        if (std::ranges::count(reserved_keys, item.key) > 0) {
            reject(item.key_where(), owner_,
                   fmt::format("'{}' has a meaning of its own in a component; rename the parameter",
                               item.key));
        }
        declare(item.key, item.key_where(), false);
        Parameter row{.key = model_.keep(item.key), .wirable = driven};
        if (item.is_map()) {
            read_long_form(item, row);
        } else if (item.has_value()) {
            read_unit(item, nullptr, row);
            row.fallback = read_value(item, owner_, row, base_);
        }
        row.required = !given(row.fallback);
        model_.table.push_back(row);
    }

    void read_long_form(const YamlNode& item, Parameter& row) const {
        const MapReader keys(item, owner_, {"default", "unit", "min", "max", "meaning"});
        const YamlNode *fallback = keys.find("default"), *unit = keys.find("unit");
        if (fallback || unit) read_unit(unit ? *unit : *fallback, unit, row);
        const auto value_of = [&](YamlNode node) {
            if (unit && parse_number(read_word(node, owner_))) node.text += " " + unit->text;
            return read_value(node, owner_, row, base_);
        };
        if (const YamlNode* low = keys.find("min")) row.range.low = value_of(*low);
        if (const YamlNode* high = keys.find("max")) row.range.high = value_of(*high);
        if (fallback) row.fallback = value_of(*fallback);
        if (const YamlNode* meaning = keys.find("meaning")) {
            row.meaning = model_.keep(read_word(*meaning, owner_));
        }
    }

    /// From `stated`, or else from the unit that `node` is written with.
    void read_unit(const YamlNode& node, const YamlNode* stated, Parameter& row) const {
        const std::string_view text = trim(read_word(node, owner_));
        if (!stated && parse_flag(text)) {
            row.kind = Kind::flag;
            return;
        }
        const auto [digits, written] = split_quantity(text);
        // Reading the value will say what is wrong with it.
        if (!stated && (!parse_number(digits) || written.starts_with(','))) return;
        const std::string_view unit = stated ? text : written;
        const std::optional<Kind> kind = kind_of_unit(unit);
        if (!kind) {
            reject(node.where, owner_,
                   fmt::format("unknown unit '{}'; use one such as s, ms, Hz, deg, MW or kV, or "
                               "combine pu, s, rad and Hz, as in pu/s",
                               shortened(unit)));
        }
        row.kind = *kind;
        if (row.kind == Kind::number && unit != "%") {
            row.unit = model_.keep(std::string(find_unit(unit, {}) ? "pu" : unit));
        }
    }

    void read_period(const YamlNode& period) {
        declare("period", period.key_where(), false);
        model_.period = static_cast<int>(model_.table.size());
        model_.table.push_back({.key = "period",
                                .kind = Kind::time,
                                .fallback = read_time(period, owner_, base_, positive),
                                .range = positive,
                                .meaning = "time between samples",
                                .fixed = true});
    }

    int reference(const YamlNode* name) {
        if (!name) return -1;
        std::vector<std::string> known;
        for (const Given& each : model_.given) {
            if (each.is_input || each.value == model_.period) continue;
            known.push_back(each.name);
            if (each.name != read_word(*name, owner_)) continue;
            model_.table[each.value].wirable = true;
            return each.value;
        }
        reject(name->where, owner_,
               fmt::format("unknown parameter '{}'{}", shortened(name->text),
                           hint(name->text, known)));
    }

    void read_roles(const YamlNode* names, StateRole role) {
        if (!names) return;
        for (const YamlNode& name : one_or_many(*names)) {
            read_word(name, owner_);
            model_.roles.emplace_back(&name, role);
        }
    }

    std::string owner_;
    Base base_;
    Declaration model_;
};

}  // namespace

Declaration read_declaration(const YamlNode& entry, const Base& base,
                             const std::set<std::string>& driven) {
    return DeclarationReader(entry, base).read(entry, driven);
}

}  // namespace gridwave::equations
