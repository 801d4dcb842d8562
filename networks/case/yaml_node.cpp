#include "networks/case/yaml_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "networks/text/words.hpp"

namespace gridwave {

const YamlNode* YamlNode::find(std::string_view name) const {
    if (!is_map()) return nullptr;
    for (const YamlNode& item : items) {
        if (item.key == name) return &item;
    }
    return nullptr;
}

YamlNode* YamlNode::find(std::string_view name) {
    return const_cast<YamlNode*>(std::as_const(*this).find(name));
}

Location YamlNode::where_in_text(std::size_t offset) const {
    if (text_line == 0) return where;
    Location place{where.file, text_line, text_column};
    for (const char c : std::string_view(text).substr(0, offset)) {
        if (c == '\n') {
            ++place.line;
            place.column = text_column;
        } else if (!continues_character(c)) {
            ++place.column;
        }
    }
    return place;
}

void merge_into(YamlNode& base, YamlNode top) {
    // A heading with nothing under it, such as `components:`, adds nothing.
    if (base.is_map() && top.shape == YamlNode::Shape::blank) return;
    if (!base.is_map() || !top.is_map()) {
        base = std::move(top);
        return;
    }
    std::unordered_map<std::string, std::size_t> earlier;
    for (std::size_t k = 0; k < base.items.size(); ++k) earlier.emplace(base.items[k].key, k);
    std::unordered_map<std::string, std::size_t> removed;
    for (YamlNode& item : top.items) {
        const auto found = earlier.find(item.key);
        if (found == earlier.end()) {
            base.items.push_back(std::move(item));
        } else if (item.is_null()) {
            removed.insert(*found);
        } else {
            merge_into(base.items[found->second], std::move(item));
        }
    }
    std::erase_if(base.items, [&](const YamlNode& item) { return removed.contains(item.key); });
}

std::string yaml_quoted(std::string_view text) {
    // YAML takes the first two as line breaks, and forbids the others.
    using Escape = std::pair<std::string_view, std::string_view>;
    constexpr std::array unprintable{Escape{"\u2028", "\\u2028"}, Escape{"\u2029", "\\u2029"},
                                     Escape{"\xEF\xBF\xBE", "\\ufffe"},
                                     Escape{"\xEF\xBF\xBF", "\\uffff"}};
    std::string result = "\"";
    for (std::size_t k = 0; k < text.size(); ++k) {
        const auto byte = static_cast<unsigned char>(text[k]);
        const auto next = static_cast<unsigned char>(k + 1 < text.size() ? text[k + 1] : 0);
        if (byte < 0x20 || byte == 0x7F) {
            result += fmt::format("\\u{:04x}", byte);
        } else if (byte == 0xC2 && next >= 0x80 && next <= 0xA0) {  // controls, no-break space
            result += fmt::format("\\u{:04x}", next);
            ++k;
        } else if (const auto escape =
                       std::ranges::find(unprintable, text.substr(k, 3), &Escape::first);
                   escape != unprintable.end()) {
            result += escape->second;
            k += 2;
        } else {
            if (byte == '"' || byte == '\\') result += '\\';
            result += text[k];
        }
    }
    return result + '"';
}

std::string yaml_word(std::string_view text) {
    const auto letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
    const auto inner = [&](char c) {
        return letter(c) || is_digit(c) || c == '_' || c == '.' || c == '-';
    };
    if (text.empty() || !letter(text[0]) || !std::all_of(text.begin(), text.end(), inner)) {
        return yaml_quoted(text);
    }
    constexpr std::array<std::string_view, 7> special{"null", "true", "false", "yes",
                                                      "no",   "on",   "off"};
    const bool is_special =
        std::ranges::any_of(special, [&](std::string_view word) { return same_word(word, text); });
    return is_special ? yaml_quoted(text) : std::string(text);
}

std::string yaml_number(double value) {
    if (std::isinf(value)) return value > 0 ? ".inf" : "-.inf";
    std::string text = fmt::format("{}", value);
    // To readers of YAML 1.1, such as PyYAML, 5e-05 is text and 5.0e-05 is a number.
    const std::size_t exponent = text.find('e');
    if (exponent < text.find('.')) text.insert(exponent, ".0");
    return text;
}

}  // namespace gridwave
