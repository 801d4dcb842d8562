#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "engine/error.hpp"

namespace gridwave {

/// YAML text made fit for yaml-cpp. A position is an index into `text()`, as in that library's
/// marks.
class YamlSource {
public:
    /// `original` is UTF-8. Without `has_lines`, messages give only `origin`.
    YamlSource(std::string_view original, Location origin, bool has_lines);

    [[nodiscard]] std::string_view text() const { return text_; }
    /// The text from a position on; empty outside it.
    [[nodiscard]] std::string_view from(std::size_t position) const;
    /// The whole line that holds a position, as a view into `text()`.
    [[nodiscard]] std::string_view line_at(std::size_t position) const;
    /// Where the value that starts at a position goes on after its anchor and its tag.
    [[nodiscard]] std::size_t after_properties(std::size_t position) const;
    /// Whether only blanks, with a tab among them, come before a position on its line.
    [[nodiscard]] bool follows_tab_indent(std::size_t position) const;
    /// Quick if each call is near the one before.
    [[nodiscard]] Location place(std::size_t position) const;

    /// Whether a scalar from yaml-cpp is in truth an alias that is used as a key.
    static bool is_alias_key(std::string_view scalar);
    /// A scalar from yaml-cpp as the user wrote it.
    static std::string restored(std::string scalar);

private:
    struct Cursor {
        std::size_t position = 0;
        int line = 1;
        int column = 1;
    };

    void take_characters(std::string_view original);

    std::string text_;
    Location origin_;
    bool has_lines_;
    std::size_t added_at_ = 0;  ///< where text was put in that the user did not write
    std::size_t added_ = 0;
    mutable Cursor cursor_;
};

/// The name of an anchor or an alias that `text` starts with.
std::string_view anchor_name(std::string_view text);

}  // namespace gridwave
