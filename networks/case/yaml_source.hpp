#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/error.hpp"

namespace gridwave {

/// One piece of a YAML text. Its views last until the next one is read.
struct YamlEvent {
    enum class Type { scalar, alias, list, map, close };

    Type type = Type::scalar;
    Location where;
    std::string_view text;  ///< of a scalar, or the name in an alias
    std::string_view anchor;
    std::string_view tag;
    bool plain = false;  ///< a scalar without quotes
    bool flow = false;   ///< a map in braces
};

/// The events that LibYAML finds in a UTF-8 text.
class YamlSource {
public:
    /// Without `has_lines`, messages give only `origin`.
    YamlSource(std::string_view text, Location origin, bool has_lines);
    ~YamlSource();
    YamlSource(const YamlSource&) = delete;
    YamlSource& operator=(const YamlSource&) = delete;

    /// Nothing at the end. Throws a syntax error in words that name the likely cause.
    std::optional<YamlEvent> next();

private:
    struct Parser;

    [[nodiscard]] Location place(std::size_t line, std::size_t column) const;
    [[nodiscard]] InputError explain() const;

    std::string text_;
    Location origin_;
    bool has_lines_;
    std::unique_ptr<Parser> parser_;
};

InputError too_many_values(const Location& where);
InputError nested_too_deeply(const Location& where);

}  // namespace gridwave
