#include "networks/case/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "networks/case/map_reader.hpp"
#include "networks/case/plants.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/yaml_parser.hpp"
#include "networks/text/text_file.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

std::vector<std::string> split_path(std::string_view path, const Location& where) {
    std::vector<std::string> parts;
    while (true) {
        // The keys of an event's `set`, and of `adds` and `sets`, have dots of their own.
        const bool wiring = parts.size() == (!parts.empty() && parts[0] == "components" ? 3 : 2) &&
                            (parts.back() == "adds" || parts.back() == "sets") &&
                            std::ranges::count(case_keys, parts[0]) == (parts.size() == 3 ? 1 : 0);
        const bool whole =
            wiring || (parts.size() == 3 && parts[0] == "events" && parts[2] == "set");
        const std::size_t dot = whole ? std::string_view::npos : path.find('.');
        parts.emplace_back(path.substr(0, dot));
        if (parts.back().empty()) throw InputError(where, "expected a path such as inv.p_ref");
        if (parts.size() > limits::yaml_depth) throw InputError(where, "the path is too long");
        if (dot == std::string_view::npos) return parts;
        path.remove_prefix(dot + 1);
    }
}

/// Makes a path that starts with a component's name start from the top.
void anchor_path(std::vector<std::string>& parts, const YamlNode& root, const YamlNode& value) {
    if (std::find(case_keys.begin(), case_keys.end(), parts[0]) != case_keys.end()) return;
    const YamlNode* components = root.find("components");
    const bool exists =
        components && (components->find(parts[0]) || names_a_part(*components, parts[0]));
    const bool adds_one = parts.size() == 1 && (value.find("type") || value.find("plant"));
    // Release 1.0 let a component have this name, which therefore comes first.
    if (parts[0] == "plant" && !exists && !adds_one) return;
    if (!adds_one && !exists) {
        std::vector<std::string> names(case_keys.begin(), case_keys.end());
        if (components) {
            for (const YamlNode& item : components->items) names.push_back(item.key);
        }
        throw InputError(value.where, fmt::format("no component or section is named '{}'{}",
                                                  parts[0], hint(parts[0], names)));
    }
    parts.insert(parts.begin(), "components");
}

YamlNode keyed(YamlNode node, const std::string& key) {
    node.key = key;
    node.key_line = node.where.line;
    node.key_column = node.where.column;
    return node;
}

/// The item that `part` names, which is added as a blank if it is new.
YamlNode& item_at(YamlNode& parent, const std::string& part, const Location& where) {
    if (parent.is_map()) {
        if (YamlNode* found = parent.find(part)) return *found;
        return parent.items.emplace_back(keyed({YamlNode::Shape::blank, {}, {}, where}, part));
    }
    std::size_t index = 0;
    const char* end = part.data() + part.size();
    const auto [stop, error] = std::from_chars(part.data(), end, index);
    if (error != std::errc() || stop != end || index > parent.items.size()) {
        throw InputError(where, fmt::format("'{}' has no item '{}'; it has {}, counted from 0",
                                            parent.key, part, parent.items.size()));
    }
    if (index == parent.items.size())
        parent.items.push_back({YamlNode::Shape::blank, {}, {}, where});
    return parent.items[index];
}

/// Makes room for keys or items under a node that is still missing or in its short form.
void open_up(YamlNode& node, std::size_t depth, const std::string& section) {
    if (node.is_map() || node.is_list()) return;
    const bool list = (depth == 1 && (section == "events" || section == "expect")) ||
                      (section == "record" && node.key == "signals");
    if (node.is_scalar()) {
        const bool switching = section == "events" && (node.key == "open" || node.key == "close");
        const bool group = section == "components" && depth > 2 && !parse_flag(node.text) &&
                           !parse_number(node.text);
        if (list || switching || group) {
            node.items.push_back(keyed(node, list ? "" : switching ? "component" : "type"));
        }
        node.text.clear();
    }
    node.shape = list ? YamlNode::Shape::list : YamlNode::Shape::map;
}

/// Once a plant is written out, its rating is only its breaker's, and would not scale its parts.
void refuse_to_rescale(const YamlNode& root, const std::vector<std::string>& parts,
                       const Location& where) {
    if (parts.size() != 3 || parts[0] != "components" || parts[2] != "rating") return;
    const YamlNode* components = root.find("components");
    const YamlNode* entry = components ? components->find(parts[1]) : nullptr;
    const YamlNode* type = entry ? entry->find("type") : nullptr;
    if (type == nullptr || type->text != "plant_breaker") return;
    const auto is_part = [&](const YamlNode& item) { return item.key.starts_with(parts[1] + '/'); };
    if (std::ranges::none_of(components->items, is_part)) return;
    throw InputError(where, parts[1] +
                                ": its parts are written out here, so its rating no longer scales "
                                "them; change it in the case that places the plant");
}

}  // namespace

void apply_override(Document& document, std::string_view path, YamlNode value) {
    std::vector<std::string> parts = split_path(path, value.where);
    anchor_path(parts, document.root, value);
    refuse_to_rescale(document.root, parts, value.where);
    if (parts[0] == "simulation" && !document.written_simulation) {
        const YamlNode* written = document.root.find("simulation");
        document.written_simulation = written ? *written : YamlNode{};
    }
    YamlNode* parent = &document.root;
    for (std::size_t k = 0; k + 1 < parts.size(); ++k) {
        parent = &item_at(*parent, parts[k], value.where);
        open_up(*parent, k + 1, parts[0]);
    }
    YamlNode& target = item_at(*parent, parts.back(), value.where);
    // A null with nothing to remove stays, so that the check still sees a misspelt key.
    if (value.is_null() && target.has_value()) {
        parent->items.erase(parent->items.begin() + (&target - parent->items.data()));
    } else {
        target = keyed(std::move(value), parent->is_map() ? parts.back() : "");
    }
}

std::pair<std::string, YamlNode> read_assignment(std::string_view assignment,
                                                 const YamlNode* components) {
    const std::string text = decode_text(assignment, "--set");
    const std::string origin = "--set " + shortened(text);
    // A name may hold '=', so the path of a component's key runs at least to its dot.
    const std::size_t dot = text.find('.');
    const bool named =
        components && dot != std::string::npos && components->find(text.substr(0, dot));
    const std::size_t equals = text.find('=', named ? dot : 0);
    if (equals == std::string::npos || trim(text.substr(equals + 1)).empty()) {
        throw InputError(Location::in(origin), "expected PATH=VALUE, such as inv.p_ref=0.5");
    }
    return {std::string(trim(text.substr(0, equals))),
            parse_yaml_value(text.substr(equals + 1), origin)};
}

void apply_override(Document& document, std::string_view assignment) {
    auto [path, value] = read_assignment(assignment, document.root.find("components"));
    apply_override(document, path, std::move(value));
}

}  // namespace gridwave
