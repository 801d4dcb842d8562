#include "tools/studies/placeholders.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "networks/case/map_reader.hpp"

namespace gridwave::studies {
namespace {

/// Calls `visit` with the offset and the name of each placeholder, from the last to the first.
template <class Visit>
void scan_text(const std::string& text, const Visit& visit) {
    for (std::size_t at = text.size(); at-- > 0;) {
        if (text[at] != '$' || (at > 0 && text[at - 1] != '.')) continue;
        visit(at, std::string_view(text).substr(at + 1, text.find('.', at) - at - 1));
    }
}

const YamlNode* value_named(std::string_view name, std::span<const Variable> variables,
                            const Values& values) {
    const auto found = std::ranges::find(variables, name, &Variable::name);
    return found == variables.end() || found->is_path() ? nullptr
                                                        : &values[found - variables.begin()];
}

void fill_text(std::string& text, std::span<const Variable> variables, const Values& values) {
    scan_text(text, [&](std::size_t at, std::string_view name) {
        const YamlNode* value = value_named(name, variables, values);
        if (!value) return;
        if (!value->is_scalar()) {
            reject(value->where, shortened(name),
                   fmt::format("only a single word fits into '{}'", shortened(text)));
        }
        text.replace(at, name.size() + 1, value->text);
    });
}

}  // namespace

void for_each_placeholder(const YamlNode& node, const PlaceholderVisitor& visit) {
    scan_text(node.key, [&](std::size_t, std::string_view name) { visit(name, node.key_where()); });
    scan_text(node.text, [&](std::size_t, std::string_view name) { visit(name, node.where); });
    for (const YamlNode& item : node.items) for_each_placeholder(item, visit);
}

void fill_placeholders(YamlNode& node, std::span<const Variable> variables, const Values& values) {
    fill_text(node.key, variables, values);
    for (YamlNode& item : node.items) fill_placeholders(item, variables, values);
    const YamlNode* whole =
        node.text.starts_with('$') ? value_named(node.text.substr(1), variables, values) : nullptr;
    if (!whole) return fill_text(node.text, variables, values);
    node.shape = whole->shape;
    node.text = whole->text;
    node.items = whole->items;
    node.where = whole->where;
}

}  // namespace gridwave::studies
