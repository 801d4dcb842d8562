#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/error.hpp"

namespace gridwave {

/// A YAML value and all that is under it, with the place where each part was written.
struct YamlNode {
    enum class Shape {
        blank,  ///< nothing after the colon
        null,   ///< `null` or `~`, which unsays a key
        scalar,
        list,
        map,
    };

    /// How a scalar was written: bare, in quotes, under `|` or under `>`.
    enum class Style { plain, quoted, literal, folded };

    Shape shape = Shape::blank;
    std::string text;             ///< of a scalar
    std::vector<YamlNode> items;  ///< of a list or a map, in the file's order
    Location where;
    std::string key;  ///< for an item of a map
    int key_line = 0;
    int key_column = 0;
    Style style = Style::plain;
    /// Where a scalar's text starts; 0 if folding or escapes have moved its characters.
    int text_line = 0;
    int text_column = 0;

    [[nodiscard]] bool is_scalar() const { return shape == Shape::scalar; }
    [[nodiscard]] bool is_list() const { return shape == Shape::list; }
    [[nodiscard]] bool is_map() const { return shape == Shape::map; }
    [[nodiscard]] bool is_null() const { return shape == Shape::null; }
    [[nodiscard]] bool has_value() const { return shape != Shape::blank && !is_null(); }
    [[nodiscard]] Location key_where() const { return {where.file, key_line, key_column}; }
    /// Where the byte `text[offset]` was written, or `where` if that is not known.
    [[nodiscard]] Location where_in_text(std::size_t offset) const;

    /// The item of a map that has this key, or null.
    [[nodiscard]] const YamlNode* find(std::string_view name) const;
    [[nodiscard]] YamlNode* find(std::string_view name);
};

/// Lays `top` over `base`: maps merge key by key, a null removes a key, and all else replaces.
void merge_into(YamlNode& base, YamlNode top);

/// `text` in double quotes, so that YAML reads it back unchanged.
std::string yaml_quoted(std::string_view text);

/// `text` as it is if YAML would read it back as that text anywhere, else in quotes.
std::string yaml_word(std::string_view text);

/// The shortest text that any YAML reader takes as this very number.
std::string yaml_number(double value);

}  // namespace gridwave
