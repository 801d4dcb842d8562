#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "networks/run/recording.hpp"

namespace gridwave {

/// Something that a run has noticed about itself, and that its reader must know.
struct Finding {
    /// A new kind also needs its name in findings.cpp, and a row in docs/findings.md.
    enum Kind {
        lost_synchronism,
        frequency_runaway,
        overvoltage,
        overcurrent,
        interrupted_current,
        numerical_oscillation,
        no_zero_sequence_data,
        closed_out_of_step,
        unstable_start,
        starts_in_limit,
        out_of_range,
        trip,
    };

    Kind kind{};
    std::string owner;  ///< the component or bus
    double time = 0;
    std::string text;  ///< a sentence that names the owner, and not the time
};

/// As results and tables spell it.
std::string_view kind_name(Finding::Kind kind);

/// The findings of a run. It is part of the run's value, so a fork takes it along.
class Findings {
public:
    /// Only the first of a kind for each owner counts, but every trip does.
    void add(Finding finding);
    /// A warning about the step, which is logged with the findings but is none.
    void advise(double time, std::string text) { advice_.push_back({time, std::move(text), true}); }
    /// In the order in which they were made.
    [[nodiscard]] const std::vector<Finding>& all() const { return all_; }
    /// Appends those that have not been logged yet, as warnings.
    void log_new(std::vector<LoggedEvent>& log);

private:
    std::vector<Finding> all_;
    std::set<std::pair<Finding::Kind, std::string>> known_;
    std::vector<LoggedEvent> advice_;
    std::size_t logged_ = 0;
};

}  // namespace gridwave
