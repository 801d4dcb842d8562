#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/error.hpp"

namespace gridwave::importing {

/// A line of a PSS/E file. It views the file's text.
struct PsseLine {
    std::string_view text;
    Location where;
};

/// The lines of a text, one at a time.
class PsseLines {
public:
    PsseLines(std::string_view text, const std::string& file);

    /// The next line, whatever it holds.
    std::optional<PsseLine> next();
    /// The next line that is neither blank nor a comment.
    std::optional<PsseLine> next_data();
    /// The line that was read last.
    [[nodiscard]] const Location& where() const { return where_; }

private:
    std::string_view rest_;
    Location where_;
};

/// PSS/E's free format: fields between commas or blanks, up to a slash. Fields count from 0, and
/// one that is empty or missing takes its default.
class PsseRecord {
public:
    explicit PsseRecord(const PsseLine& line) : where_(line.where) { append(line); }

    void append(const PsseLine& line);
    [[nodiscard]] bool ends_with_slash() const { return slash_; }
    [[nodiscard]] std::size_t size() const { return fields_.size(); }
    [[nodiscard]] const Location& where() const { return where_; }

    /// Without quotes and padding.
    [[nodiscard]] std::string_view text(std::size_t field) const;
    /// In capitals, and "1" by default.
    [[nodiscard]] std::string id(std::size_t field) const;
    [[nodiscard]] bool is_number(std::size_t field) const;
    [[nodiscard]] bool is_quoted(std::size_t field) const {
        return field < quoted_.size() && quoted_[field];
    }
    /// `name` is what the PSS/E manual calls the field. Without a default it is required.
    [[nodiscard]] double number(std::size_t field, std::string_view name,
                                std::optional<double> fallback = std::nullopt) const;
    [[nodiscard]] double positive(std::size_t field, std::string_view name, double fallback) const;
    /// A whole number from `low` to `high`.
    [[nodiscard]] int code(std::size_t field, std::string_view name, int fallback, int low,
                           int high) const;
    [[nodiscard]] bool in_service(std::size_t field) const {
        return code(field, "the status", 1, 0, 1) == 1;
    }

    [[noreturn]] void fail(const std::string& message) const;

private:
    std::vector<std::string_view> fields_;
    std::vector<bool> quoted_;
    Location where_;
    bool slash_ = false;
};

}  // namespace gridwave::importing
