#pragma once

#include <array>

#include "components/parameter.hpp"
#include "networks/run/findings.hpp"
#include "tools/studies/study.hpp"

// A sweep's table as CSV. Every row is one line.
namespace gridwave::studies {

/// What became of a scenario.
struct Outcome {
    enum Status { ok, failed, diverged, no_steady_state, invalid };
    static constexpr std::array<std::string_view, 5> words{"ok", "failed", "diverged",
                                                           "no_steady_state", "invalid"};
    Status status = ok;
    std::string message;
    std::vector<double> measures;  ///< none if the run did not reach its end
    double failed_expectations = absent;
    /// The places in a search's range on either side of the limit, if it found one.
    std::optional<std::array<std::int64_t, 2>> passing_and_failing;

    void add_to_message(std::string_view text);
    /// The first of each kind goes into the message.
    void add_findings(const std::vector<Finding>& findings);
};

std::string table_header(const Study& study);

/// `index` counts from 0, and the table's numbers from 1.
std::string table_row(const Study& study, std::int64_t index, const Outcome& outcome);

/// The status in a line of the table, if that is the whole row at `index`.
std::optional<Outcome::Status> row_status(const Study& study, std::int64_t index,
                                          std::string_view line);

/// The kinds of findings in a line of the table, which is all that a resumed sweep knows of it.
std::vector<std::string> row_findings(std::string_view line);

/// Throws InputError if two columns would have one name.
void refuse_repeated_columns(const Study& study, const Location& where);

}  // namespace gridwave::studies
