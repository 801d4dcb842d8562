#include "tools/studies/forks.hpp"

#include <algorithm>
#include <tuple>

#include "networks/case/signals.hpp"

namespace gridwave::studies {
namespace {

auto fields(const Switching& a) { return std::tie(a.component, a.close, a.phases); }
auto fields(const Change& a) { return std::tie(a.component, a.parameter, a.value, a.over); }
auto fields(const Fault& a) {
    return std::tie(a.bus, a.phases, a.ground, a.r, a.r_ground, a.duration, a.path);
}
auto fields(const Expectation& a) {
    return std::tie(a.signal.of_bus, a.signal.owner, a.signal.quantity, a.from, a.to, a.min, a.max);
}

bool same_event(const Event& a, const Event& b) {
    const auto same_action = [&]<class Action>(const Action& action) {
        const Action* other = std::get_if<Action>(&b.action);
        return other && fields(action) == fields(*other);
    };
    return a.at == b.at && std::visit(same_action, a.action);
}

/// The last step up to which two scenarios of one network are the same run; -1 if none.
std::int64_t shared_until(const Case& a, const Gauges& gauges, const Scenario& other) {
    const Case& b = *other.source;
    if (metered_signals(a) != metered_signals(b)) return -1;
    const Clock clock(a.settings.step, a.base.frequency);
    std::int64_t until =
        std::min(clock.step_from(a.settings.stop) - 1, gauges.alike_until(other.gauges));
    const auto [in_a, in_b] = std::ranges::mismatch(a.events, b.events, same_event);
    if (in_a != a.events.end()) until = std::min(until, clock.instant(in_a->at).step);
    if (in_b != b.events.end()) until = std::min(until, clock.instant(in_b->at).step);
    for (const auto& [mine, theirs] : {std::tie(a, b), std::tie(b, a)}) {
        for (std::size_t k = 0; k < mine.expectations.size(); ++k) {
            const Expectation& expectation = mine.expectations[k];
            if (k < theirs.expectations.size() &&
                fields(expectation) == fields(theirs.expectations[k])) {
                continue;
            }
            until = std::min(until, clock.instant(expectation.from).step - 1);
        }
    }
    return until;
}

std::int64_t shared_until(const Run& run, const Scenario& scenario) {
    return shared_until(run.simulation.source(), run.gauges, scenario);
}

bool leads_to(const std::optional<Run>& snapshot, const Scenario& scenario) {
    return snapshot && snapshot->simulation.step() <= shared_until(*snapshot, scenario);
}

Run continued(Run run, const Scenario& scenario) {
    run.simulation.continue_as(scenario.source);
    run.gauges.continue_as(scenario.gauges);
    return run;
}

}  // namespace

void Forks::settle(const Scenario& scenario) {
    network_ = scenario.network;
    unsettled_ = nullptr;
    origin_ = earliest_ = latest_ = std::nullopt;
    try {
        origin_ = Run{Simulation(scenario.source), scenario.gauges};
    } catch (const Error&) {
        unsettled_ = std::current_exception();
    }
}

Run Forks::start(const Scenario& scenario, const Scenario* next) {
    const bool follows_another = scenario.network == network_;
    if (!follows_another) settle(scenario);
    if (unsettled_) std::rethrow_exception(unsettled_);

    // A snapshot is worth taking as far as a neighbour of this scenario goes along with it.
    std::int64_t fork = -1;
    if (next && next->network == network_) {
        fork = shared_until(*scenario.source, scenario.gauges, *next);
    } else if (follows_another) {
        fork = shared_until(latest_ ? *latest_ : *origin_, scenario);
    }
    const std::optional<Run>& nearest = leads_to(latest_, scenario)     ? latest_
                                        : leads_to(earliest_, scenario) ? earliest_
                                                                        : origin_;
    Run run = continued(*nearest, scenario);
    if (fork <= run.simulation.step()) return run;
    try {
        advance_(run, fork);
    } catch (const Error&) {
        return continued(*origin_, scenario);  // to fail as it would by itself
    }
    if (&nearest == &origin_) earliest_ = run;
    latest_ = run;
    return run;
}

}  // namespace gridwave::studies
