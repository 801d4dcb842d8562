#include "networks/import/psse_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "networks/import/notes.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t max_psse_fields = 2000;

/// Fortran may write an exponent with D.
std::optional<double> fortran_number(std::string_view text) {
    const std::size_t exponent = text.find_first_of("dD");
    if (exponent == std::string_view::npos) return parse_number(text);
    std::string copy(text);
    copy[exponent] = 'e';
    return parse_number(copy);
}

/// Where the text in quotes ends. A quotation mark that more text follows at once, as in 'O'HARE',
/// belongs to the text if a later one stands before a comma.
std::size_t closing_quote(std::string_view text) {
    const std::size_t first = text.find(text[0], 1);
    if (first >= text.size() - 1 || text.find_first_of(",/", first) == first + 1) return first;
    if (text.find_first_of(" \t", first) == first + 1) {
        // As in 'KINGS' RD', if the very next mark ends a field.
        const std::size_t next = text.find_first_of(",'\"", first + 1);
        const bool ends = next != std::string_view::npos && text[next] == text[0] &&
                          trim(text.substr(next + 1)).starts_with(',');
        return ends ? next : first;
    }
    for (std::size_t at = first; (at = text.find(text[0], at + 1)) != std::string_view::npos;) {
        if (trim(text.substr(at + 1)).starts_with(',')) return at;
    }
    return first;
}

std::size_t bare_field_length(std::string_view text) {
    const std::string_view field = text.substr(0, text.find_first_of(" \t,/'\"", 1));
    return std::min(field.size(), field.find("\u00a0", 1));
}

}  // namespace

PsseLines::PsseLines(std::string_view text, const std::string& file)
    : rest_(text), where_(Location::in(file)) {
    // DOS editors end a file with Ctrl-Z, and others then add a line end.
    if (const std::string_view kept = trim(rest_); kept.ends_with('\x1a')) {
        rest_ = rest_.substr(0, rest_.rfind('\x1a'));
    }
}

std::optional<PsseLine> PsseLines::next() {
    if (rest_.empty()) return std::nullopt;
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++where_.line;
    return PsseLine{trim(line), where_};
}

std::optional<PsseLine> PsseLines::next_data() {
    while (auto line = next()) {
        const std::string_view text = line->text;
        if (!text.empty() && !text.starts_with("@!") && !text.starts_with("//")) return line;
    }
    return std::nullopt;
}

void PsseRecord::append(const PsseLine& line) {
    std::string_view rest = line.text;
    while (!rest.empty() && rest[0] != '/') {
        std::size_t length = 0;
        quoted_.push_back(rest[0] == '\'' || rest[0] == '"');
        if (quoted_.back()) {
            length = closing_quote(rest);
            if (length == std::string_view::npos) {
                throw InputError(line.where,
                                 "a quotation mark on this line is never closed; close it, or take "
                                 "it out of the name");
            }
            fields_.push_back(trim(rest.substr(1, length++ - 1)));
        } else {
            if (rest[0] != ',') length = bare_field_length(rest);
            fields_.push_back(rest.substr(0, length));
        }
        if (fields_.size() > max_psse_fields) {
            fail(fmt::format("the record has more than {} fields, which is the limit",
                             max_psse_fields));
        }
        rest = trim(rest.substr(length));
        if (rest.starts_with(',')) rest = trim(rest.substr(1));
    }
    slash_ = !rest.empty();
}

std::string_view PsseRecord::text(std::size_t field) const {
    return field < fields_.size() ? fields_[field] : std::string_view{};
}

std::string PsseRecord::id(std::size_t field) const {
    std::string result(text(field));
    for (char& c : result) {
        if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
    }
    return result.empty() ? "1" : result;
}

bool PsseRecord::is_number(std::size_t field) const {
    return fortran_number(text(field)).has_value();
}

double PsseRecord::number(std::size_t field, std::string_view name,
                          std::optional<double> fallback) const {
    if (text(field).empty()) {
        if (fallback) return *fallback;
        fail(fmt::format("{} (field {}) is missing, and has no default", name, field + 1));
    }
    if (const auto value = fortran_number(text(field))) return *value;
    fail(fmt::format("{} (field {}) must be a number, but is '{:.40}'", name, field + 1,
                     text(field)));
}

double PsseRecord::positive(std::size_t field, std::string_view name, double fallback) const {
    const double value = number(field, name, fallback);
    if (value > 0) return value;
    fail(fmt::format("{} (field {}) must be positive, but is {}", name, field + 1, value));
}

int PsseRecord::code(std::size_t field, std::string_view name, int fallback, int low,
                     int high) const {
    const double value = number(field, name, fallback);
    if (value >= low && value <= high && value == std::floor(value)) return static_cast<int>(value);
    fail(
        fmt::format("{} (field {}) must be a whole number from {} to {}, but is {}; check the "
                    "fields before it, and the version in the first line",
                    name, field + 1, low, high, value));
}

void PsseRecord::fail(const std::string& message) const {
    throw InputError(where_, printable(message));
}

}  // namespace gridwave::importing
