#include "networks/case/map_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "networks/text/words.hpp"

namespace gridwave {

void reject(const Location& where, std::string_view owner, const std::string& message) {
    throw InputError(where, owner.empty() ? message : fmt::format("{}: {}", owner, message));
}

void reject_key(const YamlNode& item, std::string_view owner,
                const std::vector<std::string>& known) {
    const bool glued = item.key.find(':') != std::string::npos;
    reject(item.key_where(), owner,
           fmt::format("unknown key '{}'{}", shortened(item.key),
                       glued ? "; put a space after the colon" : hint(item.key, known)));
}

std::string hint(std::string_view word, const std::vector<std::string>& candidates) {
    std::string text = suggestion(word, candidates);
    if (!text.empty() || candidates.empty()) return text;
    constexpr std::size_t long_list = 32;
    std::vector<std::string> listed = candidates;
    if (listed.size() > long_list) {
        // Only the head of a long list is shown, so the names that hold the word go first.
        std::stable_partition(listed.begin(), listed.end(), [&](const std::string& name) {
            return name.find(word) != std::string::npos;
        });
        listed.resize(8);
        listed.emplace_back("...");
    }
    return fmt::format("; choose from {}", fmt::join(listed, ", "));
}

std::string shortened(std::string_view text) {
    std::size_t length = std::min<std::size_t>(text.find('\n'), 80);
    if (length >= text.size()) return std::string(text);
    while (length > 0 && continues_character(text[length])) --length;
    return std::string(text.substr(0, length)) + "...";
}

MapReader::MapReader(const YamlNode& map, std::string_view owner,
                     std::span<const std::string_view> known)
    : map_(map), owner_(owner) {
    for (const YamlNode& item : map_items(map, owner)) {
        if (std::find(known.begin(), known.end(), item.key) == known.end()) {
            reject_key(item, owner, std::vector<std::string>(known.begin(), known.end()));
        }
    }
}

const YamlNode* MapReader::find(std::string_view key) const {
    const YamlNode* item = map_.find(key);
    return item && !item->is_null() ? item : nullptr;
}

const YamlNode& MapReader::require(std::string_view key) const {
    const YamlNode* item = find(key);
    if (!item) reject(map_.where, owner_, fmt::format("the key '{}' is missing; add it", key));
    return *item;
}

std::span<const YamlNode> map_items(const YamlNode& node, std::string_view owner) {
    if (node.has_value() && !node.is_map()) {
        reject(node.where, owner,
               fmt::format("expected a map such as {{key: value}}, not {}",
                           node.is_list() ? "a list" : "'" + shortened(node.text) + "'"));
    }
    return node.items;
}

std::span<const YamlNode> one_or_many(const YamlNode& node) {
    if (node.is_list() || !node.has_value()) return node.items;
    return {&node, 1};
}

const std::string& read_word(const YamlNode& node, std::string_view owner) {
    if (node.is_scalar()) return node.text;
    const std::string subject = node.key.empty() ? "this item" : "'" + node.key + "'";
    if (!node.has_value()) reject(node.where, owner, subject + " has no value; give it one");
    reject(node.where, owner,
           subject + " takes a single value, not a " + (node.is_map() ? "map" : "list"));
}

std::optional<bool> parse_flag(std::string_view text) {
    if (same_word(text, "true") || same_word(text, "yes") || same_word(text, "on")) return true;
    if (same_word(text, "false") || same_word(text, "no") || same_word(text, "off")) return false;
    return std::nullopt;
}

bool read_flag(const YamlNode& node, std::string_view owner) {
    if (const auto flag = parse_flag(read_word(node, owner))) return *flag;
    reject(node.where, owner,
           fmt::format("'{}' must be true or false, not '{}'", node.key, shortened(node.text)));
}

long long read_integer(const YamlNode& node, std::string_view owner, long long low,
                       long long high) {
    constexpr double largest_exact = 0x1p53;
    const auto number = parse_number(read_word(node, owner));
    if (number && *number == std::floor(*number) && std::abs(*number) <= largest_exact) {
        const auto whole = static_cast<long long>(*number);
        if (whole >= low && whole <= high) return whole;
    }
    reject(node.where, owner,
           fmt::format("'{}' must be a whole number from {} to {}, not '{}'", node.key, low, high,
                       shortened(node.text)));
}

std::vector<std::string> split_choices(std::string_view choices) {
    std::vector<std::string> words;
    while (!choices.empty()) {
        words.emplace_back(choices.substr(0, choices.find(' ')));
        choices.remove_prefix(std::min(choices.size(), words.back().size() + 1));
    }
    return words;
}

int read_choice(const YamlNode& node, std::string_view owner, std::string_view choices) {
    const std::vector<std::string> words = split_choices(choices);
    const auto found = std::find(words.begin(), words.end(), read_word(node, owner));
    if (found != words.end()) return static_cast<int>(found - words.begin());
    reject(node.where, owner,
           fmt::format("'{}' cannot be '{}'{}", node.key, shortened(node.text),
                       hint(node.text, words)));
}

}  // namespace gridwave
