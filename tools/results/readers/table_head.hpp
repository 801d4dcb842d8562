#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/results/csv.hpp"
#include "tools/results/readers/headings.hpp"

namespace gridwave {

struct ColumnHead : Heading {
    std::string written;  ///< the whole heading
    std::string group;    ///< the cell above it
};

/// What stands above the samples of a table.
struct TableHead {
    std::vector<ColumnHead> columns;
    /// The cells at the start of each row that hold an instrument's settings, and no sample.
    std::size_t margin = 0;

    /// Where the first column counts samples, the time of a count is start + count · increment.
    struct Clock {
        double start = 0;
        double increment = 1;
        bool counts_are_written = true;  ///< otherwise the rows lack that column, and count from 0
    };
    std::optional<Clock> clock;
};

/// Reads past titles, an instrument's settings, the header and a row of units, and leaves `rows`
/// before the first sample. Without a header, columns go by number. Throws InputError.
TableHead read_table_head(CsvRows& rows, const std::string& file);

/// Whether a row starts with the `#` of a comment, and not with a spreadsheet's `#N/A`.
bool is_comment(const std::vector<std::string>& cells);

}  // namespace gridwave
