#include "networks/run/together.hpp"

#include <deque>

#include "engine/stepping/gang.hpp"
#include "networks/run/leg.hpp"

namespace gridwave {
namespace {

/// Forming a gang costs about as much as this many of its steps save.
constexpr std::int64_t fewest_gang_steps = 16;

/// Takes a run through its events and faults, until it could join a gang.
void advance_alone(Leg& leg) {
    for (std::int64_t patience = 0; !leg.done() && leg.steps_for_a_gang() < fewest_gang_steps;
         ++patience) {
        leg.advance(1 + patience / 8);
    }
}

/// Advances `leader` and those that can go with it.
void advance_gang(Leg& leader, std::deque<Leg>& legs) {
    std::vector<Stepper::Cruiser> cruisers;
    std::int64_t steps = leader.steps_for_a_gang();
    for (Leg& leg : legs) {
        if (leg.done() || std::ssize(cruisers) == lane_count()) continue;
        if (&leg != &leader && !leg.cruiser().stepper->can_cruise_with(*leader.cruiser().stepper))
            continue;
        cruisers.push_back(leg.cruiser());
        steps = std::min(steps, leg.steps_for_a_gang());
    }
    if (std::ssize(cruisers) >= Gang::fewest) {
        Stepper::cruise_together(cruisers, steps);
    } else {
        leader.advance(steps);
    }
}

}  // namespace

void advance_together(std::span<Advance> calls) {
    std::deque<Leg> legs;
    for (const Advance& call : calls) legs.emplace_back(*call.run, call.end, *call.sink);
    while (true) {
        for (Leg& leg : legs) advance_alone(leg);
        const auto leader = std::ranges::find_if_not(legs, &Leg::done);
        if (leader == legs.end()) break;
        advance_gang(*leader, legs);
    }
    for (std::size_t k = 0; k < calls.size(); ++k) calls[k].error = legs[k].finish();
}

}  // namespace gridwave
