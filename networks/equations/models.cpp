#include "networks/equations/models.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "components/block.hpp"
#include "components/machines/slots.hpp"
#include "networks/case/dyr_order.hpp"
#include "networks/equations/limits.hpp"
#include "networks/equations/link.hpp"
#include "networks/equations/tokens.hpp"
#include "networks/equations/translate.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace equations {
namespace {

/// By type, the keys that some controller sets or adds to.
std::map<std::string, std::set<std::string>> driven_keys(const YamlNode& components) {
    std::map<std::string, const YamlNode*> types;
    std::vector<const YamlNode*> entries;
    for (const YamlNode& entry : components.items) {
        entries.push_back(&entry);
        types[entry.key] = entry.find("type");
        for (const Slot& slot : machine_slots) {
            const YamlNode* part = entry.find(slot.key);
            if (part == nullptr) continue;
            entries.push_back(part);
            types[entry.key + "." + part->key] = part->is_scalar() ? part : part->find("type");
        }
    }
    std::map<std::string, std::set<std::string>> driven;
    for (const YamlNode* entry : entries) {
        for (const YamlNode* wires : {entry->find("adds"), entry->find("sets")}) {
            for (const YamlNode& wire :
                 wires ? std::span(wires->items) : std::span<const YamlNode>()) {
                const std::size_t dot = wire.key.rfind('.');
                const YamlNode* type = types[wire.key.substr(0, dot)];
                if (type && !wire.is_null()) driven[type->text].insert(wire.key.substr(dot + 1));
            }
        }
    }
    return driven;
}

std::string flow_yaml(const YamlNode& node) {
    if (node.is_scalar())
        return parse_number(node.text) && trim(node.text) == node.text ? node.text
                                                                       : yaml_word(node.text);
    if (!node.has_value()) return node.is_null() ? "null" : "";
    std::string text;
    for (const YamlNode& item : node.items) {
        if (&item != node.items.data()) text += ", ";
        text += (node.is_map() ? yaml_word(item.key) + ": " : "") + flow_yaml(item);
    }
    return node.is_map() ? "{" + text + "}" : "[" + text + "]";
}

/// Under a `|` if every line can stand there as it is, and else in quotes.
std::string lines_yaml(std::string_view text) {
    std::string block = "|";
    for (std::string_view rest = trim(text); !rest.empty();) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        std::string plain(line);
        std::erase_if(plain, [](char c) { return c == '"' || c == '\\'; });
        if (yaml_quoted(plain).size() != plain.size() + 2) return yaml_quoted(trim(text));
        block += fmt::format("\n{}{}", line.empty() ? "" : "      ", line);
    }
    return block;
}

std::string entry_yaml(const YamlNode& entry) {
    std::string text = fmt::format("  {}:\n", yaml_word(entry.key));
    for (const YamlNode& item : entry.items) {
        text += fmt::format("    {}: {}\n", item.key,
                            item.key == "equations" ? lines_yaml(item.text) : flow_yaml(item));
    }
    return text;
}

ComponentType table_of(const YamlNode& entry, const Declaration& model, const Draft& draft) {
    ComponentType table{.name = model.keep(model.name), .parameters = model.table};
    const YamlNode* summary = entry.find("summary");
    table.summary = summary && summary->has_value()
                        ? model.keep(std::string(trim(read_word(*summary, model.name))))
                        : "A controller given by its equations";
    if (const YamlNode* order = entry.find("dyr"); order && order->has_value()) {
        std::string words;
        for (const YamlNode& word : one_or_many(*order)) words += read_word(word, model.name) + " ";
        table.dyr = model.keep(words);
        try {
            dyr_orders(table, table.dyr);
        } catch (const InputError& error) {
            reject(order->where, model.name, error.what());
        }
    }
    table.storage = model.texts;
    for (const auto& signal : draft.signals)
        table.signals.push_back({model.keep(signal.first), "", "a named value"});
    for (const DraftState& state : draft.states) {
        const BlockState& declared = state.declared;
        (state.of_block ? table.details : table.signals)
            .push_back({model.keep(declared.name), declared.role == StateRole::angle ? "rad" : "",
                        state.of_block ? "a state of a block" : "a state", declared.role});
    }
    return table;
}

void check_name(const YamlNode& entry) {
    if (entry.is_null())
        reject(entry.key_where(), entry.key, "there is no such model for null to remove");
    std::string spelt = entry.key;
    std::ranges::replace(spelt, '-', '_');
    if (!is_name(spelt)) {
        reject(entry.key_where(), "models",
               fmt::format("{} cannot name a model; use letters, digits and _",
                           yaml_quoted(shortened(entry.key))));
    }
    if (std::ranges::count(component_types(), entry.key, &ComponentType::name) > 0) {
        reject(entry.key_where(), entry.key, "a built-in type has this name; rename the model");
    }
}

UserModel read_model(const YamlNode& entry, const std::set<std::string>& driven,
                     const Case& source) {
    check_name(entry);
    const Declaration model = read_declaration(entry, source.base, driven);
    const Source text{*model.equations, model.name};
    Draft draft(text, static_cast<int>(model.table.size()), model.period);
    UserModel made{.yaml = entry_yaml(entry)};
    for (const Given& unused : translate(model, draft)) {
        made.warnings.push_back(
            unused.where.prefix(fmt::format("{}: no equation uses the {} '{}'", model.name,
                                            unused.is_input ? "input" : "parameter", unused.name)));
    }
    Linked linked = link(model, draft, {two_pi * source.base.frequency, source.settings.step});
    ComponentType table = table_of(entry, model, draft);
    table.check = std::move(linked.check);
    BlockType block = taped_block(std::move(linked.program));
    block.active_reference = model.active_reference;
    block.reactive_reference = model.reactive_reference;
    block.identity = made.yaml;
    for (const Parameter& row : model.table) block.identity += row.wirable ? '1' : '0';
    made.type =
        std::make_shared<const ComponentType>(block_component(std::move(table), std::move(block)));
    return made;
}

}  // namespace
}  // namespace equations

void read_models(const YamlNode& section, const YamlNode& components, Case& result) {
    const auto entries = map_items(section, "models");
    if (entries.empty()) return;
    if (entries.size() > limits::models) {
        reject(section.where, "",
               fmt::format("the case has {} models, and the limit is {}", entries.size(),
                           limits::models));
    }
    auto driven = equations::driven_keys(components);
    for (const YamlNode& entry : entries) {
        result.models.push_back(equations::read_model(entry, driven[entry.key], result));
    }
}

std::string models_yaml(const Case& source) {
    std::string text = source.models.empty() ? "" : "models:\n";
    for (const UserModel& model : source.models) text += model.yaml;
    return text;
}

}  // namespace gridwave
