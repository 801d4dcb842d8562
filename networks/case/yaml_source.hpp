#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/error.hpp"

namespace gridwave {

/// YAML text made fit for yaml-cpp, with what is needed to explain that library's complaints.
class YamlSource {
public:
    /// Refuses what yaml-cpp would misread, or buffer without bound before it reports anything.
    YamlSource(std::string_view original, Location origin);

    [[nodiscard]] const std::string& text() const { return text_; }
    /// The text from a byte position on; empty outside it.
    [[nodiscard]] std::string_view from(int position) const;
    /// Throws if this line is indented with a tab.
    void refuse_tab(int line) const;
    /// A syntax error in words that name the likely cause.
    [[nodiscard]] InputError explain(const Location& where, int position,
                                     const std::string& complaint) const;

private:
    void screen();

    std::string text_;
    Location origin_;
    std::vector<int> tabbed_lines_;
};

InputError too_many_values(const Location& where);
InputError nested_too_deeply(const Location& where);

}  // namespace gridwave
