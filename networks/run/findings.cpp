#include "networks/run/findings.hpp"

#include <utility>

namespace gridwave {

std::string_view kind_name(Finding::Kind kind) {
    switch (kind) {
        case Finding::lost_synchronism:
            return "lost_synchronism";
        case Finding::frequency_runaway:
            return "frequency_runaway";
        case Finding::overvoltage:
            return "overvoltage";
        case Finding::overcurrent:
            return "overcurrent";
        case Finding::interrupted_current:
            return "interrupted_current";
        case Finding::numerical_oscillation:
            return "numerical_oscillation";
        case Finding::no_zero_sequence_data:
            return "no_zero_sequence_data";
        case Finding::closed_out_of_step:
            return "closed_out_of_step";
        case Finding::unstable_start:
            return "unstable_start";
        case Finding::starts_in_limit:
            return "starts_in_limit";
        case Finding::out_of_range:
            return "out_of_range";
        case Finding::trip:
            return "trip";
    }
    return "";
}

void Findings::add(Finding finding) {
    if (finding.kind == Finding::trip || known_.emplace(finding.kind, finding.owner).second)
        all_.push_back(std::move(finding));
}

void Findings::log_new(std::vector<LoggedEvent>& log) {
    for (; logged_ < all_.size(); ++logged_) {
        const auto& [kind, owner, time, text] = all_[logged_];
        log.push_back({time, text, true, std::string(kind_name(kind)), owner});
    }
    for (LoggedEvent& advice : std::exchange(advice_, {})) log.push_back(std::move(advice));
}

}  // namespace gridwave
