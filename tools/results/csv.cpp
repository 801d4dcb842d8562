#include "tools/results/csv.hpp"

#include <algorithm>
#include <array>

#include "engine/error.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

bool looks_like_formula(std::string_view text) {
    const auto start = text.find_first_not_of("' ");
    return start != std::string_view::npos &&
           std::string_view("=+-@\t\r").find(text[start]) != std::string_view::npos &&
           !parse_number(text);
}

/// Fortran writes `0.5D+01`, and drops the letter before an exponent of three digits: `0.5-100`.
std::optional<double> fortran_number(std::string_view cell) {
    const auto at = cell.find_last_of("+-");
    if (at == std::string_view::npos || cell.find('.') > at) return {};
    std::string text(cell);
    if (text[at - 1] == 'D' || text[at - 1] == 'd') {
        text[at - 1] = 'e';
    } else if (cell.size() == at + 4) {
        text.insert(at, 1, 'e');
    }
    return parse_number(text);
}

}  // namespace

std::string csv_cell(std::string_view text) {
    std::string cell = (looks_like_formula(text) ? "'" : "") + std::string(text);
    if (cell.find_first_of(",;\"\t\r\n") == std::string::npos) return cell;
    std::string quoted = "\"";
    for (const char letter : cell) quoted.append(letter == '"' ? 2 : 1, letter);
    return quoted + '"';
}

std::optional<double> csv_number(std::string_view cell) {
    const auto comma = cell.find(',');
    if (comma == std::string_view::npos) {
        const auto number = parse_number(cell);
        return number ? number : fortran_number(cell);
    }
    std::string with_point(cell);
    with_point[comma] = '.';
    return parse_number(with_point);
}

CsvRows::CsvRows(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {
    constexpr std::string_view excel_hint = "sep=";
    if (text.starts_with(excel_hint) && text.find('\n') == excel_hint.size() + 1) {
        separator_ = text[excel_hint.size()];
        rest_.remove_prefix(excel_hint.size() + 2);
        ++next_line_;
    } else {
        separator_ = likely_separator();
    }
}

/// The right separator splits off numbers. Commas may be decimal, so they come after the others.
char CsvRows::likely_separator() const {
    constexpr std::array candidates{'\t', ';', ',', ' '};
    constexpr int rows_tried = 200;
    std::array<int, candidates.size()> scores{};
    for (std::size_t k = 0; k < candidates.size(); ++k) {
        CsvRows trial = *this;
        trial.separator_ = candidates[k];
        try {
            for (int row = 0; row < rows_tried && trial.next(); ++row) {
                if (trial.cells_.size() > 1 && trial.numbers() > 0) ++scores[k];
            }
        } catch (const InputError&) {
            continue;  // the quotes do not pair up with this separator
        }
    }
    const int best = std::ranges::max(scores);
    for (std::size_t k = 0; k < candidates.size(); ++k) {
        if (2 * scores[k] > best) return candidates[k];
    }
    return ',';
}

void CsvRows::skip_spaces() {
    const std::string_view spaces = separator_ == '\t' ? " " : " \t";
    rest_.remove_prefix(std::min(rest_.find_first_not_of(spaces), rest_.size()));
}

std::string CsvRows::read_quoted() {
    std::string cell;
    for (bool first = true; rest_.starts_with('"'); first = false) {
        const auto end = rest_.find('"', 1);
        if (end == std::string_view::npos) {
            throw InputError(Location::in(file_, line_), "a quote is opened and never closed");
        }
        if (!first) cell += '"';
        cell += rest_.substr(1, end - 1);
        rest_.remove_prefix(end + 1);
    }
    next_line_ += static_cast<int>(std::ranges::count(cell, '\n'));
    return cell;
}

std::string CsvRows::read_cell() {
    skip_spaces();
    std::string cell = read_quoted();
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != separator_ && rest_[end] != '\n') ++end;
    cell += rest_.substr(0, end);
    rest_.remove_prefix(end);
    const std::string_view text = trim(cell);
    return std::string(text.substr(text.starts_with('\'') && looks_like_formula(text) ? 1 : 0));
}

bool CsvRows::next() {
    cells_.clear();
    while (cells_.empty() && !rest_.empty()) {
        line_ = next_line_;
        for (bool more = true; more;) {
            cells_.push_back(read_cell());
            more = rest_.starts_with(separator_);
            rest_.remove_prefix(rest_.empty() ? 0 : 1);
        }
        ++next_line_;
        while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    }
    return !cells_.empty();
}

std::size_t CsvRows::numbers() const {
    return static_cast<std::size_t>(std::ranges::count_if(
        cells_, [](const std::string& cell) { return csv_number(cell).has_value(); }));
}

}  // namespace gridwave
