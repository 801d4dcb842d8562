#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "networks/case/yaml_node.hpp"

namespace gridwave {

// Throughout, `owner` is what a message names first: a component, "simulation", "event at 3 s".

/// Throws an InputError that reads "file:line:column: owner: message".
[[noreturn]] void reject(const Location& where, std::string_view owner, const std::string& message);

/// Throws for a key that is none of `known`.
[[noreturn]] void reject_key(const YamlNode& item, std::string_view owner,
                             const std::vector<std::string>& known);

/// The end of a message about an unknown word: the nearest candidate, or else the first few.
std::string hint(std::string_view word, const std::vector<std::string>& candidates);

/// A user's text, cut to a length that fits in a message.
std::string shortened(std::string_view text);

/// A map whose keys are all known. A blank or a null counts as an empty map.
class MapReader {
public:
    MapReader(const YamlNode& map, std::string_view owner, std::span<const std::string_view> known);
    MapReader(const YamlNode& map, std::string_view owner,
              std::initializer_list<std::string_view> known)
        : MapReader(map, owner, std::span(known.begin(), known.size())) {}

    /// Null if the key is left out or given as `null`.
    [[nodiscard]] const YamlNode* find(std::string_view key) const;
    [[nodiscard]] const YamlNode& require(std::string_view key) const;

private:
    const YamlNode& map_;
    std::string owner_;
};

/// The items of a map with keys of the user's choice. A blank or a null has none.
std::span<const YamlNode> map_items(const YamlNode& node, std::string_view owner);

/// The items of a list. Any other value counts as a list of one, and a blank or a null of none.
std::span<const YamlNode> one_or_many(const YamlNode& node);

/// The text of a scalar.
const std::string& read_word(const YamlNode& node, std::string_view owner);

/// true or false, also as yes, no, on or off.
std::optional<bool> parse_flag(std::string_view text);
bool read_flag(const YamlNode& node, std::string_view owner);

long long read_integer(const YamlNode& node, std::string_view owner, long long low, long long high);

/// The index of the node's word among `choices`, which are separated by spaces.
int read_choice(const YamlNode& node, std::string_view owner, std::string_view choices);
std::vector<std::string> split_choices(std::string_view choices);

}  // namespace gridwave
