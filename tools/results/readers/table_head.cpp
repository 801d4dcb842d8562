#include "tools/results/readers/table_head.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/time_cells.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

constexpr std::size_t most_rows_above_table = 1000;
constexpr std::size_t most_cells_above_table = 1'000'000;

using Cells = std::vector<std::string>;

const std::string& cell_at(const Cells& cells, std::size_t place) {
    static const std::string empty;
    return place < cells.size() ? cells[place] : empty;
}

bool is_numeric(const std::string& cell) { return csv_number(cell) || time_in_cell(cell); }

std::string without_comment_mark(const std::string& cell) {
    const auto start = std::min(cell.find_first_not_of("#%"), cell.size());
    return std::string(trim(std::string_view(cell).substr(start)));
}

bool is_time_heading(const std::string& cell) {
    const Heading heading = split_heading(without_comment_mark(cell));
    const auto end =
        heading.doubtful ? lower_case(heading.name).find(heading.joint) : std::string::npos;
    return is_time_name(trim(heading.name.substr(0, end))) ||
           (!heading.name.empty() && seconds_in(heading.unit));
}

struct HeadRow {
    Cells cells;
    int line = 0;
    std::size_t numbers = 0;

    [[nodiscard]] bool names_time() const {
        return cells.size() > 1 && std::ranges::any_of(cells, is_time_heading);
    }
};

std::vector<HeadRow> first_rows(CsvRows rows) {
    std::vector<HeadRow> found;
    std::size_t cells = 0;
    while (found.size() <= most_rows_above_table &&
           (cells < most_cells_above_table || found.size() < 5) && rows.next()) {
        const auto numbers = std::ranges::count_if(rows.cells(), is_numeric);
        found.push_back({rows.cells(), rows.line(),
                         is_comment(rows.cells()) ? 0 : static_cast<std::size_t>(numbers)});
        cells += rows.cells().size();
    }
    return found;
}

/// The first column that holds numbers in the samples. A row above them has a word there, even if
/// it has numbers further on, as `time,30,31` has.
std::optional<std::size_t> key_column(const std::vector<HeadRow>& rows) {
    std::optional<std::size_t> key;
    int rows_left = 3;
    for (auto row = rows.rbegin(); row != rows.rend() && rows_left > 0; ++row) {
        if (row->numbers < 2) continue;
        const auto first = static_cast<std::size_t>(std::ranges::find_if(row->cells, is_numeric) -
                                                    row->cells.begin());
        key = std::min(first, key.value_or(first));
        --rows_left;
    }
    return key;
}

std::size_t first_sample(const std::vector<HeadRow>& rows, std::size_t key) {
    constexpr std::size_t most_title_rows = 20;
    const auto is_header = [](const HeadRow& row) { return row.numbers == 0 && row.names_time(); };
    // Numbers above the first header are a title, such as a date.
    const auto top = std::span(rows).first(std::min(rows.size(), most_title_rows));
    const auto header = std::ranges::find_if(top, is_header);
    bool headed = header != top.end();
    for (auto k = headed ? static_cast<std::size_t>(header - top.begin()) : 0; k < rows.size();
         ++k) {
        const HeadRow& row = rows[k];
        if (row.numbers > (headed ? 0 : 1) && is_numeric(cell_at(row.cells, key))) return k;
        if (row.numbers == 0) {
            headed = headed || row.cells.size() > 1;
            continue;
        }
        // Right under the header, this is a sample with a mistyped time, which must not be lost.
        const bool is_under_header = k > 0 && is_header(rows[k - 1]) && !row.names_time() &&
                                     row.cells.size() == rows[k - 1].cells.size();
        if (is_under_header && k + 1 < rows.size() && rows[k + 1].numbers > row.numbers) return k;
    }
    return rows.size();
}

std::string unit_in(const std::string& cell) {
    const Heading heading = split_heading(cell);
    return heading.name.empty() ? heading.unit : cell;
}

bool is_unit_row(const HeadRow& row, const HeadRow& above) {
    const auto is_time_unit = [](const auto& cell) {
        return seconds_in(unit_in(cell)).has_value();
    };
    const auto is_unit = [](const auto& cell) { return known_unit(unit_in(cell)).has_value(); };
    const auto is_no_name = [&](const auto& cell) {
        return is_no_unit(cell) || split_heading(cell).name.empty() || is_unit(cell);
    };
    if (row.names_time()) return false;
    if (std::ranges::any_of(row.cells, is_time_unit)) return true;
    if (above.names_time() && std::ranges::any_of(row.cells, is_no_name)) return true;
    // A lone `V` or `F` is as likely a name.
    return above.cells.size() >= row.cells.size() && std::ranges::all_of(row.cells, is_no_name);
}

/// The cells of a header or of a row of units, with one for each of `width` columns if possible.
Cells fitted(Cells cells, std::size_t width, char separator) {
    const bool commented = cells[0].starts_with('#') || cells[0].starts_with('%');
    const bool mark_alone = commented && without_comment_mark(cells[0]).empty();
    if (mark_alone && (separator == ' ' || cells.size() > width)) {
        cells.erase(cells.begin());
    } else if (commented && !mark_alone) {
        cells[0] = without_comment_mark(cells[0]);
    }
    if (cells.size() == width || (separator != ' ' && !commented)) return cells;

    // NumPy writes a header as it was typed, whatever separates the numbers.
    std::string text;
    for (const std::string& cell : cells) text += cell + ' ';
    std::erase(text, '"');
    const auto other = text.find_first_of(",;");
    if (other == std::string::npos && cells.size() > 1 && separator != ' ') return cells;
    CsvRows again(text, "", other == std::string::npos ? ' ' : text[other]);
    if (!again.next()) return cells;
    Cells joined;
    for (const std::string& cell : again.cells()) {
        if (!joined.empty() && !cell.empty() && split_heading(cell).name.empty()) {
            joined.back() += " " + cell;
        } else {
            joined.push_back(cell);
        }
    }
    return joined.size() == width ? joined : cells;
}

/// The cells of the row in which an oscilloscope gives this setting for each channel.
Cells instrument_setting(std::span<const HeadRow> rows, std::string_view name) {
    for (const HeadRow& row : rows) {
        if (same_word(cell_at(row.cells, 0), name)) return row.cells;
    }
    return {};
}

void set_unit(ColumnHead& column, const std::string& unit) {
    if (is_no_unit(unit)) return;
    column.unit = unit;
    column.doubtful = false;
}

void take_instrument_units(std::span<const HeadRow> rows, std::vector<ColumnHead>& columns) {
    const Cells vertical = instrument_setting(rows, "Vertical Units");
    const Cells horizontal = instrument_setting(rows, "Horizontal Units");
    for (std::size_t k = 0; k < columns.size(); ++k) {
        const std::string& cell = k == 0 ? cell_at(horizontal, 1) : cell_at(vertical, k);
        if (!columns[k].unit.empty() || cell == cell_at(vertical, 0)) continue;
        set_unit(columns[k], cell.substr(cell.find(':') + 1));  // Siglent writes `CH1:V`
    }
}

/// Under `t/ms`, the ending of `P/hp` is a unit beyond doubt. So is any ending of the time's name.
void settle_doubts(std::vector<ColumnHead>& columns) {
    const auto time = std::ranges::find_if(columns, is_time_heading, &ColumnHead::written);
    if (time == columns.end() || time->joint.empty() || time->joint == "(") return;
    for (ColumnHead& column : columns) {
        if (!column.doubtful || column.joint != time->joint) continue;
        column.name =
            std::string(trim(column.name.substr(0, lower_case(column.name).rfind(column.joint))));
        column.doubtful = false;
    }
}

std::vector<ColumnHead> column_heads(const Cells& headings, const Cells& units,
                                     const Cells& groups) {
    std::vector<ColumnHead> columns;
    for (std::size_t k = 0; k < headings.size(); ++k) {
        columns.push_back({split_heading(headings[k]), headings[k], cell_at(groups, k)});
    }
    settle_doubts(columns);
    for (std::size_t k = 0; k < columns.size(); ++k) {
        ColumnHead& column = columns[k];
        if (column.unit.empty() && column.name.size() > 1 && k == 0 && seconds_in(column.name)) {
            column.unit = column.name;
        }
        if (column.name.empty()) column.name = std::to_string(k + 1);
        set_unit(column, unit_in(cell_at(units, k)));
    }
    return columns;
}

/// Rigol: `X,CH1,Start,Increment` over `Sequence,Volt,-0.001,2e-6`.
std::optional<TableHead> counted_head(const std::vector<HeadRow>& rows, const std::string& file) {
    if (rows.size() < 2 || rows[0].cells.size() < 4) return {};
    Cells headings = rows[0].cells;
    const std::size_t width = headings.size() - 2;
    if (!same_word(headings[width], "Start") || !same_word(headings.back(), "Increment")) return {};
    const auto start = csv_number(cell_at(rows[1].cells, width));
    const auto increment = csv_number(cell_at(rows[1].cells, width + 1));
    if (!start || !increment || *increment <= 0) {
        throw InputError(
            Location::in(file, rows[1].line),
            "the time needs a number under 'Start', and one above 0 under 'Increment'");
    }
    headings.resize(width);
    TableHead head{.columns = column_heads(headings, rows[1].cells, {}),
                   .clock = TableHead::Clock{*start, *increment}};
    head.columns[0].unit = "s";
    return head;
}

/// Rigol's DHO: `CH1V,CH2V,t0 = -0.001, tInc = 2e-6` over the channels alone.
std::optional<TableHead> uncounted_head(const std::vector<HeadRow>& rows, const std::string& file) {
    if (rows.empty() || rows[0].cells.size() < 3) return {};
    Cells headings = rows[0].cells;
    const std::size_t width = headings.size() - 2;
    if (!headings[width].starts_with("t0") || !headings.back().starts_with("tInc")) return {};
    const auto seconds = [](std::string_view setting) {
        setting = trim(setting.substr(setting.find('=') + 1));
        const auto time = time_in_cell(setting);
        return time ? time->seconds : csv_number(setting);
    };
    const auto start = seconds(headings[width]);
    const auto increment = seconds(headings.back());
    if (!start || !increment || *increment <= 0) {
        throw InputError(Location::in(file, rows[0].line),
                         "the time needs a number after 't0 =', and one above 0 after 'tInc ='");
    }
    headings.resize(width);
    headings.insert(headings.begin(), "time");
    return TableHead{.columns = column_heads(headings, {}, {}),
                     .clock = TableHead::Clock{*start, *increment, false}};
}

/// Tektronix's TDS and TBS: three columns of settings, and beside them the time and one channel.
std::optional<TableHead> side_by_side_head(const std::vector<HeadRow>& rows) {
    constexpr std::size_t margin = 3;
    if (rows.empty() || rows[0].cells.size() != margin + 2) return {};
    const Cells& first = rows[0].cells;
    if (first[0] != "Record Length" || is_numeric(first[2]) || !is_numeric(first[3])) return {};
    const Cells source = instrument_setting(rows, "Source");
    TableHead head{column_heads({"time", cell_at(source, 1)}, {}, {}), margin};
    take_instrument_units(rows, head.columns);
    return head;
}

/// The header is the last row of names above the samples, or the last but one above a row of units.
TableHead plain_head(std::span<const HeadRow> above, std::size_t width, std::size_t key,
                     char separator, const std::string& file) {
    std::vector<HeadRow> named;
    for (const HeadRow& row : above) {
        HeadRow fit{fitted(row.cells, width, separator), row.line, row.numbers};
        const bool is_setting = fit.numbers > 0 && !fit.names_time() &&
                                !cell_at(fit.cells, key).empty() &&
                                (fit.numbers < 2 || fit.cells.size() != width);
        // Any title has spaces, and so has a comment.
        const bool is_title = (separator == ' ' || is_comment(row.cells)) &&
                              fit.cells.size() != width && !fit.names_time();
        if (fit.cells.size() > 1 && !is_setting && !is_title) named.push_back(std::move(fit));
    }
    Cells units;
    if (named.size() > 1 && is_unit_row(named.back(), named[named.size() - 2])) {
        units = std::move(named.back().cells);
        named.pop_back();
    }
    if (named.empty()) named.push_back({Cells(width)});
    const HeadRow& header = named.back();
    if (separator == ' ' && header.cells.size() > width && width > 0) {
        throw InputError(Location::in(file, header.line),
                         fmt::format("this header has {} words and the table {} columns; put names "
                                     "that have spaces in quotes",
                                     header.cells.size(), width));
    }
    const bool grouped = named.size() > 1 && named[named.size() - 2].cells.size() == width;
    TableHead head{
        column_heads(header.cells, units, grouped ? named[named.size() - 2].cells : Cells{})};
    take_instrument_units(above, head.columns);
    return head;
}

}  // namespace

bool is_comment(const std::vector<std::string>& cells) {
    const std::string& first = cells.front();
    return first == "#" || first.starts_with("# ") || (cells.size() == 1 && first.starts_with('#'));
}

TableHead read_table_head(CsvRows& rows, const std::string& file) {
    const std::vector<HeadRow> top = first_rows(rows);
    if (auto head = side_by_side_head(top)) return std::move(*head);
    if (auto head = counted_head(top, file)) {
        rows.next();
        rows.next();
        return std::move(*head);
    }
    if (auto head = uncounted_head(top, file)) {
        rows.next();
        return std::move(*head);
    }
    const auto key = key_column(top);
    const std::size_t start = first_sample(top, key.value_or(0));
    std::size_t width = 0;
    for (const HeadRow& row : std::span(top).subspan(start)) {
        // A row that is too wide must be reported, and so must not widen the table.
        if (row.numbers > 0 && width < 2) width = row.cells.size();
    }
    TableHead head =
        plain_head(std::span(top).first(start), width, key.value_or(0), rows.separator(), file);
    if (head.columns.size() < 2) {
        throw InputError(file + ": this is neither a result nor a CSV table of time and signals");
    }
    for (std::size_t k = 0; k < start; ++k) rows.next();
    return head;
}

}  // namespace gridwave
