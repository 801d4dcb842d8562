// Another tool's waveforms, from a table as people and instruments save it.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/readers.hpp"
#include "tools/results/readers/table_head.hpp"
#include "tools/results/readers/time_cells.hpp"
#include "tools/results/readers/unit_names.hpp"
#include "tools/results/selection.hpp"

namespace gridwave {
namespace {

struct TableColumn : ColumnHead {
    std::vector<double> values;
    std::size_t numbers = 0;  ///< how many of its cells are
    std::size_t words = 0;
    // The first cell that cannot be read, which is an error only if the column is used so.
    std::string fault_as_signal, fault_as_time;
    std::string doubt_if_grouped;  ///< about its first number like `1,000`
    std::string warning;
    std::optional<CellTime> first_date;

    [[nodiscard]] double seconds() const { return seconds_in(unit).value_or(1); }
    [[nodiscard]] bool is_text() const { return words > numbers; }
    [[nodiscard]] bool rises() const {
        return fault_as_time.empty() && values.size() > 1 &&
               std::ranges::adjacent_find(values, std::not_fn(std::less{})) == values.end();
    }
    [[nodiscard]] bool counts_rows() const {
        const auto skips = [](double a, double b) { return b != a + 1; };
        return values.size() > 1 && (values[0] == 0 || values[0] == 1) && unit.empty() &&
               words == 0 && std::ranges::adjacent_find(values, skips) == values.end();
    }
};

bool is_gap(const std::string& cell) {
    constexpr std::array<std::string_view, 10> gaps{"",     "nan", "-nan", "inf",      "+inf",
                                                    "-inf", "n/a", "na",   "infinity", "#n/a"};
    return std::ranges::any_of(gaps, [&](auto gap) { return same_word(gap, cell); });
}

/// Whether the mark at `at` may separate thousands, as in `12,345`.
bool may_group_thousands(std::string_view cell, std::size_t at) {
    const std::size_t first = cell.find_first_of("0123456789");
    return first < at && at - first <= 3 && cell[first] != '0' && cell.size() == at + 4 &&
           std::ranges::all_of(cell.substr(at + 1), is_digit);
}

/// Turns rows into samples, and watches for what would make them mean something else.
class SampleReader {
public:
    SampleReader(const TableHead& head, char separator, const std::string& file)
        : margin_(head.margin), separator_(separator), file_(file) {
        for (const ColumnHead& column : head.columns) columns.push_back({column});
    }

    void add(const std::vector<std::string>& row, int line) {
        if (is_comment(row)) return;
        const auto cells = std::span(row).subspan(std::min(margin_, row.size()));
        if (cells.size() > columns.size()) {
            throw InputError(Location::in(file_, line),
                             fmt::format("this row has {} cells and the table {} columns; "
                                         "decimal commas need semicolons between the cells",
                                         cells.size(), columns.size()));
        }
        lines.push_back(line);
        for (std::size_t k = 0; k < columns.size(); ++k) {
            columns[k].values.push_back(k < cells.size() ? number(cells[k], columns[k])
                                                         : missing_sample);
        }
    }

    /// Where nothing shows what the mark in `1,000` or `1.000` is, only a point between commas or
    /// spaces is surely decimal. Between tabs it nearly always is.
    void finish() {
        if (marks_shown_.contains(decimal_mark_)) return;
        for (TableColumn& column : columns) {
            if (column.doubt_if_grouped.empty()) continue;
            if (decimal_mark_ == ',' || separator_ == ';') {
                column.fault_as_signal = column.fault_as_time =
                    column.doubt_if_grouped +
                    "; save the numbers without that separator, or with more decimals";
            } else if (separator_ == '\t') {
                column.warning = column.doubt_if_grouped + "; it is taken for a decimal mark";
            }
        }
    }

    std::vector<TableColumn> columns;
    std::vector<int> lines;  ///< of each sample

private:
    [[nodiscard]] Location here() const { return Location::in(file_, lines.back()); }

    double number(const std::string& cell, TableColumn& column) {
        if (const auto value = csv_number(cell)) {
            check_decimal_mark(cell, column);
            ++column.numbers;
            return *value;
        }
        if (is_gap(cell)) return missing_sample;
        ++column.words;
        const auto keep_fault = [&](std::string& fault) {
            if (!fault.empty()) return;
            fault = here().prefix(
                fmt::format("'{:.40}' in column '{}' is not a plain number; write it like -1234.5, "
                            "with no unit or thousands separator",
                            cell, column.name));
        };
        keep_fault(column.fault_as_signal);
        if (const auto time = time_in_cell(cell)) {
            note_shown_mark(std::string_view(cell).substr(0, cell.find_last_of("0123456789") + 1));
            return elapsed(*time, column) / column.seconds();
        }
        keep_fault(column.fault_as_time);
        return missing_sample;
    }

    /// Dates count from the first, to the nanosecond.
    static double elapsed(const CellTime& time, TableColumn& column) {
        if (!time.day) return time.seconds;
        const CellTime first = column.first_date.value_or(time);
        column.first_date = first;
        const std::chrono::duration<double> days = *time.day - first.day.value_or(*time.day);
        return std::round((days.count() + time.seconds - first.seconds) * 1e9) / 1e9;
    }

    void check_decimal_mark(const std::string& cell, TableColumn& column) {
        const auto at = cell.find_first_of(".,");
        if (at == std::string::npos) return;
        if (decimal_mark_ == 0) decimal_mark_ = cell[at];
        if (decimal_mark_ != cell[at]) {
            throw InputError(here(),
                             fmt::format("'{}' is ambiguous, because earlier numbers have '{}' as "
                                         "their decimal mark; use one mark, and no thousands "
                                         "separator",
                                         cell, decimal_mark_));
        }
        if (marks_shown_.contains(decimal_mark_)) return;
        note_shown_mark(cell);
        if (!column.doubt_if_grouped.empty()) return;
        column.doubt_if_grouped = here().prefix(fmt::format(
            "'{}' in column '{}' is ambiguous, since its '{}' may be a decimal mark or a thousands "
            "separator",
            cell, column.name, decimal_mark_));
    }

    void note_shown_mark(std::string_view number) {
        const auto at = number.find_first_of(".,");
        if (at != std::string::npos && !may_group_thousands(number, at))
            marks_shown_.insert(number[at]);
    }

    std::size_t margin_;
    char separator_;
    const std::string& file_;
    char decimal_mark_ = 0;
    std::set<char> marks_shown_;  ///< those that some number or time shows to be decimal
};

std::vector<std::string> column_names(const std::vector<TableColumn>& columns) {
    std::vector<std::string> names, groups;
    for (const TableColumn& column : columns) {
        names.push_back(column.name);
        groups.push_back(column.group);
    }
    // `P (MW)` and `P (pu)` keep their units, which tell them apart.
    std::map<std::string, std::set<std::string_view>> spellings;
    for (const TableColumn& column : columns) spellings[column.name].insert(column.written);
    for (std::size_t k = 0; k < names.size(); ++k) {
        if (spellings[names[k]].size() > 1 && !columns[k].written.empty())
            names[k] = columns[k].written;
    }
    make_names_differ(names, groups);
    return names;
}

/// By its name, then by its unit, and else the first column that is neither text nor a row number.
std::size_t guess_time(const std::vector<TableColumn>& columns, Waveforms& table) {
    const auto place = [&](auto found) {
        return static_cast<std::size_t>(found - columns.begin());
    };
    const auto is_named = [](const TableColumn& column) { return is_time_name(column.name); };
    const auto is_in_seconds = [](const TableColumn& column) {
        return column.rises() && (seconds_in(column.unit) || column.words > 0);
    };
    // `T (Nm)` is a torque.
    auto found = std::ranges::find_if(columns, [&](const TableColumn& column) {
        return is_named(column) && (column.unit.empty() || seconds_in(column.unit));
    });
    if (found == columns.end() && !seconds_in(columns[0].unit)) {
        found = std::ranges::find_if(columns, is_in_seconds);
    }
    if (found == columns.end()) found = std::ranges::find_if(columns, is_named);
    const TableColumn& first = columns[0];
    if (found != columns.end()) {
        if (found->written == "T" && place(found) > 0 && first.rises() && !first.counts_rows()) {
            table.notes.push_back(fmt::format(
                "{}: the column 'T' is taken for the time, and not '{}'; --map time=COLUMN "
                "chooses another",
                table.file, first.name));
        }
        return place(found);
    }

    const bool is_index = first.counts_rows() && is_counter_name(first.name);
    const bool is_pandas_index =
        first.counts_rows() && first.written.empty() && !columns[1].written.empty();
    if ((is_index || is_pandas_index || first.is_text()) && columns.size() > 2 &&
        columns[1].rises()) {
        table.notes.push_back(
            fmt::format("{}: the column '{}' is taken for the time in seconds; --map time=COLUMN "
                        "chooses another",
                        table.file, columns[1].name));
        return 1;
    }
    if (is_index) {
        throw InputError(
            fmt::format("{}: the column '{}' numbers the rows, and no column is named "
                        "as the time; choose one with --map time=COLUMN",
                        table.file, first.name));
    }
    if (first.counts_rows()) {
        table.notes.push_back(fmt::format(
            "{}: the column '{}' is taken for the time in seconds, though it may only number the "
            "rows; --map time=COLUMN chooses another",
            table.file, first.name));
    }
    return 0;
}

std::size_t find_time(const std::vector<TableColumn>& columns, const TimeColumn& wanted,
                      Waveforms& table) {
    if (wanted.name.empty()) return guess_time(columns, table);
    if (const auto found = find_column(table.names, wanted.name)) return *found;
    if (!wanted.required) return guess_time(columns, table);
    return select_signals(table.names, {wanted.name}, table.file).front();
}

std::vector<double> time_axis(TableColumn column, const TableHead::Clock& clock,
                              const std::vector<int>& lines, const std::string& file) {
    if (!is_no_unit(column.unit) && !column.doubtful && !seconds_in(column.unit)) {
        throw InputError(fmt::format(
            "{}: the time column '{}' is in '{}'; it must be in s, ms, us or ns, or choose another "
            "with --map time=COLUMN",
            file, column.name, column.unit));
    }
    if (!column.fault_as_time.empty()) throw InputError(column.fault_as_time);
    const double scale = column.seconds() * clock.increment;
    double before = -std::numeric_limits<double>::infinity();
    for (std::size_t row = 0; row < column.values.size(); ++row) {
        const double written = column.values[row];
        column.values[row] = clock.start + written * scale;
        if (!std::isfinite(column.values[row])) {
            throw InputError(Location::in(file, lines[row]),
                             "this row has no time in column '" + column.name + "'");
        }
        if (written < before) {
            throw InputError(Location::in(file, lines[row]),
                             fmt::format("the time in column '{}' goes back to {}; sort the "
                                         "rows, or choose another with --map time=COLUMN",
                                         column.name, written));
        }
        before = written;
    }
    return std::move(column.values);
}

std::string doubt_about(const TableColumn& column, const std::string& file) {
    if (!column.doubtful) return column.warning;
    return fmt::format(
        "{}: the ending '{}' of the column '{}' is {}, so the column is read as "
        "having no unit",
        file, column.unit, column.name,
        column.joint.empty() ? "as likely part of its name as a unit" : "not a known unit");
}

ChannelTraits column_traits(const TableColumn& column, const std::string& file) {
    ChannelTraits traits{.note = doubt_about(column, file)};
    if (column.is_text()) {
        traits.left_out = "it holds text";
    } else if (column.numbers == 0) {
        traits.left_out = "it is empty";
    } else if (is_counter_name(column.name) && column.counts_rows()) {
        traits.left_out = "it numbers the rows";
    }
    return traits;
}

}  // namespace

Waveforms read_csv_waveforms(std::string_view text, const std::string& file,
                             const TimeColumn& time) {
    CsvRows rows(text, file);
    const TableHead head = read_table_head(rows, file);
    SampleReader reader(head, rows.separator(), file);
    // Rows that are mostly left out would otherwise fill far more memory than the file's size.
    for (std::size_t cells = 0; rows.next(); cells += head.columns.size()) {
        if (cells > text.size() + 1'000'000 || cells > max_waveform_cells) {
            throw InputError(Location::in(file, rows.line()), "the table has too many cells");
        }
        if (!head.clock || head.clock->counts_are_written) {
            reader.add(rows.cells(), rows.line());
        } else if (!is_comment(rows.cells())) {
            std::vector row{std::to_string(reader.lines.size())};
            row.insert(row.end(), rows.cells().begin(), rows.cells().end());
            reader.add(row, rows.line());
        }
    }
    if (reader.lines.empty()) throw InputError(file + ": the table has no rows of numbers");
    reader.finish();

    const auto columns = std::make_shared<std::vector<TableColumn>>(std::move(reader.columns));
    Waveforms table{.file = file, .foreign = true, .names = column_names(*columns)};
    const std::size_t place = head.clock ? 0 : find_time(*columns, time, table);
    table.time_column = table.names[place];
    if (auto doubt = doubt_about((*columns)[place], file); !doubt.empty())
        table.notes.push_back(std::move(doubt));
    table.time = time_axis(std::move((*columns)[place]), head.clock.value_or(TableHead::Clock{}),
                           reader.lines, file);
    columns->erase(columns->begin() + static_cast<std::ptrdiff_t>(place));
    table.names = column_names(*columns);
    for (const TableColumn& column : *columns) table.traits.push_back(column_traits(column, file));
    table.info = [columns](std::size_t k) {
        const TableColumn& column = (*columns)[k];
        return channel_info(column.name, column.doubtful ? "" : column.unit);
    };
    table.values = [columns](std::size_t k, Rows wanted) {
        const TableColumn& column = (*columns)[k];
        if (!column.fault_as_signal.empty()) throw InputError(column.fault_as_signal);
        const auto part = std::span(column.values).subspan(wanted.first, wanted.count);
        return std::vector<double>(part.begin(), part.end());
    };
    return table;
}

}  // namespace gridwave
