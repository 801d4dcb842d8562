#include "networks/run/together.hpp"

#include <deque>

#include "engine/stepping/gang.hpp"
#include "networks/run/segment.hpp"

namespace gridwave {
namespace {

/// Forming a gang costs about as much as this many of its steps save.
constexpr std::int64_t fewest_gang_steps = 16;

/// Takes a run through its events and faults, until it could join a gang.
void advance_alone(Segment& segment) {
    for (std::int64_t patience = 0;
         !segment.done() && segment.steps_for_a_gang() < fewest_gang_steps; ++patience) {
        segment.advance(1 + patience / 8);
    }
}

/// Advances `leader` and those that can go with it.
void advance_gang(Segment& leader, std::deque<Segment>& segments) {
    std::vector<Stepper::Cruiser> cruisers;
    std::int64_t steps = leader.steps_for_a_gang();
    for (Segment& segment : segments) {
        if (segment.done() || std::ssize(cruisers) == lane_count()) continue;
        if (&segment != &leader &&
            !segment.cruiser().stepper->can_cruise_with(*leader.cruiser().stepper))
            continue;
        cruisers.push_back(segment.cruiser());
        steps = std::min(steps, segment.steps_for_a_gang());
    }
    if (std::ssize(cruisers) >= Gang::fewest) {
        Stepper::cruise_together(cruisers, steps);
    } else {
        leader.advance(steps);
    }
}

}  // namespace

void advance_together(std::span<Advance> calls) {
    std::deque<Segment> segments;
    for (const Advance& call : calls) segments.emplace_back(*call.run, call.end, *call.sink);
    while (true) {
        for (Segment& segment : segments) advance_alone(segment);
        const auto leader = std::ranges::find_if_not(segments, &Segment::done);
        if (leader == segments.end()) break;
        advance_gang(*leader, segments);
    }
    for (std::size_t k = 0; k < calls.size(); ++k) calls[k].error = segments[k].finish();
}

}  // namespace gridwave
