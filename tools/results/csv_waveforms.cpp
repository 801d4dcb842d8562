// Another tool's waveforms, from CSV as people save it.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/csv.hpp"
#include "tools/results/selection.hpp"
#include "tools/results/waveforms.hpp"

namespace gridwave {
namespace {

constexpr double missing_sample = std::numeric_limits<double>::quiet_NaN();
constexpr int most_rows_above_table = 1000;

struct CsvColumn {
    std::string heading;  ///< as written
    std::string name;
    std::string unit;
    std::vector<double> values;
    std::string fault;  ///< the first cell that is not a number: an error if the column is used
};

/// In lower case, with `_` for a space.
std::string folded(std::string_view text) {
    std::string result = lower_case(std::string(text));
    std::ranges::replace(result, ' ', '_');
    return result;
}

/// "P (MW)" and "P [MW]" as name and unit.
std::pair<std::string, std::string> split_unit(std::string_view text) {
    const bool closes = text.ends_with(')') || text.ends_with(']');
    const auto open = closes ? text.rfind(text.back() == ')' ? '(' : '[') : std::string_view::npos;
    if (open == std::string_view::npos) return {std::string(text), ""};
    return {std::string(trim(text.substr(0, open))),
            std::string(trim(text.substr(open + 1, text.size() - open - 2)))};
}

std::string unit_in(const std::string& cell) {
    auto [name, unit] = split_unit(cell);
    return name.empty() ? unit : cell;
}

bool is_unit_row(const std::vector<std::string>& cells) {
    const auto is_time = [](const std::string& cell) {
        return seconds_in(unit_in(cell)).has_value();
    };
    const auto is_no_name = [](const std::string& cell) {
        constexpr std::array<std::string_view, 12> units{"",   "-",  "%",  "pu",   "p.u.", "hz",
                                                         "kv", "ka", "mw", "mvar", "deg",  "rad"};
        return std::ranges::count(units, folded(split_unit(cell).first)) > 0;
    };
    return std::ranges::any_of(cells, is_time) || std::ranges::all_of(cells, is_no_name);
}

/// Reads past titles, the header and a row of units, and leaves `rows` before the first sample.
/// The header is the last row of words above the numbers. Without one, columns go by number.
std::vector<CsvColumn> read_header(CsvRows& rows, const std::string& file) {
    std::vector<std::string> headings;
    std::vector<std::string> units;
    CsvRows ahead = rows;
    for (int row = 0; ahead.next() && ahead.numbers() < 2 && row < most_rows_above_table; ++row) {
        const auto& cells = ahead.cells();
        if (ahead.numbers() > 0) continue;
        if (!headings.empty() && units.empty() && is_unit_row(cells)) {
            units = cells;
        } else if (cells.size() > 1) {
            headings = cells;
            units.clear();
        } else {
            continue;
        }
        rows = ahead;
    }
    if (headings.empty() && ahead.numbers() < 2) {
        throw InputError(file + ": this is neither a result nor a CSV table of time and signals");
    }
    std::vector<CsvColumn> columns(headings.empty() ? ahead.cells().size() : headings.size());
    for (std::size_t k = 0; k < columns.size(); ++k) {
        CsvColumn& column = columns[k];
        if (k < headings.size()) column.heading = headings[k];
        std::tie(column.name, column.unit) = split_unit(column.heading);
        // In "v(out)" the brackets belong to the name.
        if (!column.unit.empty() && !seconds_in(column.unit) && column.heading.ends_with(')') &&
            column.heading[column.name.size()] != ' ') {
            column = {column.heading, column.heading};
        }
        if (column.name.empty()) column.name = std::to_string(k + 1);
        const std::string unit = k < units.size() ? unit_in(units[k]) : "";
        if (!unit.empty() && unit != "-") column.unit = unit;
    }
    return columns;
}

std::size_t find_time(const std::vector<CsvColumn>& columns, const std::string& wanted,
                      const std::string& file) {
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const CsvColumn& column : columns) names.push_back(column.name);
    if (!wanted.empty()) {
        if (const auto found = find_column(names, wanted)) return *found;
        return select_signals(names, {wanted}, file).front();
    }
    for (std::size_t k = 0; k < names.size(); ++k) {
        const std::string name = folded(names[k].substr(names[k].starts_with('#') ? 1 : 0));
        const auto start = std::min(name.find_first_not_of('_'), name.size());
        const auto end = std::min(name.find('_', start), name.size());
        const std::string word = name.substr(start, end - start);
        const bool plain = end == name.size() || seconds_in(name.substr(end + 1));
        if (plain && (word == "time" || word == "t")) return k;
    }
    return 0;
}

double time_scale(const CsvColumn& column, const std::string& file) {
    if (column.unit.empty()) {
        const std::string name = folded(column.name);
        return seconds_in(name.substr(name.rfind('_') + 1)).value_or(1);
    }
    if (const auto scale = seconds_in(column.unit)) return *scale;
    throw InputError(fmt::format(
        "{}: the time column '{}' is in '{}'; it must be in s, ms, us or ns, or choose another "
        "with --map time=COLUMN",
        file, column.name, column.unit));
}

/// Turns rows into samples, and watches for what would make them mean something else.
class SampleReader {
public:
    SampleReader(std::vector<CsvColumn>& columns, std::size_t time, const std::string& file)
        : columns_(columns), time_(time), file_(file) {}

    void add(const std::vector<std::string>& cells, int line) {
        line_ = line;
        if (cells.size() > columns_.size()) {
            throw InputError(here(), fmt::format("this row has {} cells and the table {} columns; "
                                                 "decimal commas need semicolons between the cells",
                                                 cells.size(), columns_.size()));
        }
        for (std::size_t k = 0; k < columns_.size(); ++k) {
            columns_[k].values.push_back(k < cells.size() ? number(cells[k], columns_[k])
                                                          : missing_sample);
        }
        check_time();
    }

private:
    [[nodiscard]] Location here() const { return Location::in(file_, line_); }

    double number(const std::string& cell, CsvColumn& column) {
        if (const auto value = csv_number(cell)) {
            check_decimal_mark(cell);
            return *value;
        }
        constexpr std::array<std::string_view, 7> gaps{"",     "nan", "-nan", "inf",
                                                       "-inf", "n/a", "na"};
        if (column.fault.empty() && std::ranges::find(gaps, folded(cell)) == gaps.end()) {
            column.fault = here().prefix(
                fmt::format("'{:.40}' in column '{}' is not a plain number; write it like -1234.5, "
                            "with no unit or thousands separator",
                            cell, column.name));
        }
        return missing_sample;
    }

    void check_decimal_mark(const std::string& cell) {
        const auto at = cell.find_first_of(".,");
        if (at == std::string::npos) return;
        if (decimal_mark_ == 0) decimal_mark_ = cell[at];
        if (decimal_mark_ == cell[at]) return;
        throw InputError(here(), fmt::format("'{}' is ambiguous, because earlier numbers have '{}' "
                                             "as their decimal mark; use one mark, and no "
                                             "thousands separator",
                                             cell, decimal_mark_));
    }

    void check_time() const {
        const CsvColumn& time = columns_[time_];
        if (!time.fault.empty()) throw InputError(time.fault);
        const double now = time.values.back();
        if (std::isnan(now)) {
            throw InputError(here(), "this row has no time in column '" + time.name + "'");
        }
        if (time.values.size() > 1 && now < time.values[time.values.size() - 2]) {
            throw InputError(here(),
                             fmt::format("the time in column '{}' goes back to {}; sort the "
                                         "rows, or choose another with --map time=COLUMN",
                                         time.name, now));
        }
    }

    std::vector<CsvColumn>& columns_;
    std::size_t time_;
    const std::string& file_;
    int line_ = 0;
    char decimal_mark_ = 0;
};

SignalInfo column_info(const CsvColumn& column) {
    const auto dot = column.name.find('.');
    return {.owner = dot == std::string::npos ? "" : column.name.substr(0, dot),
            .quantity = column.name.substr(dot + 1),
            .unit = column.unit,
            .si_unit = column.unit};
}

void check_names_differ(std::vector<std::string> names, const std::string& file) {
    std::ranges::sort(names);
    if (const auto twin = std::ranges::adjacent_find(names); twin != names.end()) {
        throw InputError(fmt::format("{}: two columns are named '{}'; rename one", file, *twin));
    }
}

}  // namespace

std::optional<double> seconds_in(std::string_view unit) {
    constexpr std::array<std::pair<std::string_view, double>, 9> units{{{"s", 1},
                                                                        {"sec", 1},
                                                                        {"seconds", 1},
                                                                        {"ms", 1e-3},
                                                                        {"msec", 1e-3},
                                                                        {"us", 1e-6},
                                                                        {"\u00B5s", 1e-6},
                                                                        {"\u03BCs", 1e-6},
                                                                        {"ns", 1e-9}}};
    const std::string lower = folded(unit);
    for (const auto& [name, seconds] : units) {
        if (name == lower) return seconds;
    }
    return {};
}

std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name) {
    auto found = std::ranges::find(names, name);
    if (found == names.end()) found = std::ranges::find(names, folded(name), folded);
    if (found == names.end()) {
        const auto [bare, unit] = split_unit(name);
        if (!unit.empty()) found = std::ranges::find(names, folded(bare), folded);
    }
    if (found == names.end()) return {};
    return static_cast<std::size_t>(found - names.begin());
}

Waveforms read_csv_waveforms(std::string_view text, const std::string& file,
                             const std::string& time_column) {
    CsvRows rows(text, file);
    const auto columns = std::make_shared<std::vector<CsvColumn>>(read_header(rows, file));
    const std::size_t time = find_time(*columns, time_column, file);
    const double scale = time_scale((*columns)[time], file);
    SampleReader reader(*columns, time, file);
    // Rows that are mostly left out would otherwise fill far more memory than the file's size.
    for (std::size_t cells = 0; rows.next(); cells += columns->size()) {
        if (cells > text.size() + 1'000'000 || cells > 100'000'000) {
            throw InputError(Location::in(file, rows.line()), "the table has too many cells");
        }
        reader.add(rows.cells(), rows.line());
    }

    Waveforms waveforms{.file = file, .from_csv = true, .time = std::move((*columns)[time].values)};
    if (waveforms.time.empty()) throw InputError(file + ": the table has no rows of numbers");
    for (double& instant : waveforms.time) instant *= scale;
    columns->erase(columns->begin() + static_cast<std::ptrdiff_t>(time));
    for (const CsvColumn& column : *columns) waveforms.names.push_back(column.name);
    check_names_differ(waveforms.names, file);
    waveforms.info = [columns](std::size_t k) { return column_info((*columns)[k]); };
    waveforms.values = [columns](std::size_t k, Rows wanted) {
        const CsvColumn& column = (*columns)[k];
        if (!column.fault.empty()) throw InputError(column.fault);
        const auto part = std::span(column.values).subspan(wanted.first, wanted.count);
        return std::vector<double>(part.begin(), part.end());
    };
    return waveforms;
}

}  // namespace gridwave
