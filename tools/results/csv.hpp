#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace gridwave {

/// The largest CSV file that is read.
inline constexpr std::size_t max_csv_bytes = 500'000'000;

/// Text as one cell of a CSV file: quoted where needed, and behind an apostrophe if a spreadsheet
/// would take it for a formula. A number such as `-0.5` stays a number.
std::string csv_cell(std::string_view text);

/// The number in a cell, with a decimal point or a decimal comma, or as Fortran writes it.
std::optional<double> csv_number(std::string_view cell);

/// Splits CSV text into rows. The separator is a comma, a semicolon, a tab or spaces, whichever
/// the text uses. Cells come trimmed and as they were before `csv_cell`.
class CsvRows {
public:
    /// `file` stands for the text in messages.
    CsvRows(std::string_view text, std::string file);
    CsvRows(std::string_view text, std::string file, char separator)
        : rest_(text), file_(std::move(file)), separator_(separator) {}

    /// Moves to the next row that is not empty, and drops its empty cells at the end. Throws
    /// InputError for a quote that is never closed.
    bool next();
    [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
    [[nodiscard]] int line() const { return line_; }
    [[nodiscard]] char separator() const { return separator_; }
    /// How many of the row's cells are numbers.
    [[nodiscard]] std::size_t numbers() const;

private:
    [[nodiscard]] char likely_separator() const;
    void skip_spaces();
    std::string read_quoted();
    std::string read_cell();

    std::string_view rest_;
    std::string file_;
    char separator_ = ',';
    std::vector<std::string> cells_;
    int line_ = 0;
    int next_line_ = 1;
};

}  // namespace gridwave
