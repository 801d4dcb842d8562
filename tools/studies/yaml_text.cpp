#include "tools/studies/yaml_text.hpp"

#include <algorithm>

#include "networks/text/words.hpp"

namespace gridwave::studies {
namespace {

std::string scalar_yaml(const std::string& text) {
    const auto harmless = [](char c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) ||
               std::string_view("_.$+- ").find(c) != std::string_view::npos;
    };
    const bool plain = !text.empty() && std::ranges::all_of(text, harmless) &&
                       !text.starts_with(' ') && !text.ends_with(' ') && !text.ends_with('-') &&
                       !text.starts_with("- ") && !text.starts_with("--") &&
                       !text.starts_with("..") && !same_word(text, "null");
    return plain ? text : yaml_quoted(text);
}

void append_block(std::string& text, const YamlNode& parent, std::size_t indent) {
    constexpr std::size_t longest_line = 100;
    constexpr std::size_t deepest_indent = 4;
    for (const YamlNode& item : parent.items) {
        text.append(indent, ' ');
        text += parent.is_map() ? scalar_yaml(item.key) + ":" : "-";
        const std::string line = flow_yaml(item);
        if (line.size() > longest_line && !item.items.empty() && indent < deepest_indent) {
            append_block(text += '\n', item, indent + 2);
        } else {
            text += ' ' + line + '\n';
        }
    }
}

}  // namespace

std::string flow_yaml(const YamlNode& node) {
    if (node.is_scalar()) return scalar_yaml(node.text);
    if (!node.has_value()) return node.is_null() || node.key.empty() ? "null" : "";
    std::string text;
    for (const YamlNode& item : node.items) {
        if (!text.empty()) text += ", ";
        if (node.is_map()) text += scalar_yaml(item.key) + ": ";
        text += flow_yaml(item);
    }
    return node.is_map() ? '{' + text + '}' : '[' + text + ']';
}

std::string block_yaml(const YamlNode& map) {
    std::string text;
    append_block(text, map, 0);
    return text;
}

}  // namespace gridwave::studies
