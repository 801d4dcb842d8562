#pragma once

#include <optional>

#include "networks/case/case.hpp"

namespace gridwave {

/// The events that a run has been given on top of those of its case.
class AddedEvents {
public:
    /// Checks `events`, which have one time, as if the case had listed them last. Throws
    /// InputError, and then adds none. `now` is the run's time.
    void add(const Case& source, double now, const std::vector<Event>& events);

    [[nodiscard]] bool empty() const { return added_.empty(); }

    /// `source` as if it had listed them.
    [[nodiscard]] Case merged_into(Case source) const;

private:
    void forget_changes_before(double now);

    std::vector<Event> added_;
    /// The case with its past changes made, so that a check is no slower after many of them.
    std::optional<Case> ahead_;
};

}  // namespace gridwave
