#include "tools/api/added_events.hpp"

#include <algorithm>

#include "networks/case/events.hpp"
#include "networks/case/parameters.hpp"

namespace gridwave {

void AddedEvents::add(const Case& source, double now, const std::vector<Event>& events) {
    if (!ahead_) ahead_ = source;
    forget_changes_before(now);
    std::vector<Event>& list = ahead_->events;
    const auto place = std::ranges::upper_bound(list, events.front().at, {}, &Event::at);
    const auto first = list.insert(place, events.begin(), events.end());
    try {
        check_events(*ahead_);
    } catch (const InputError&) {
        list.erase(first, first + std::ssize(events));
        throw;
    }
    added_.insert(added_.end(), events.begin(), events.end());
}

void AddedEvents::forget_changes_before(double now) {
    std::vector<Event> kept;
    for (const Event& event : ahead_->events) {
        const auto* change = std::get_if<Change>(&event.action);
        if (event.at >= now || std::holds_alternative<Switching>(event.action)) {
            kept.push_back(event);
        } else if (change != nullptr) {
            Component& component = ahead_->components[change->component];
            if (is_dispatched(component, component.type->parameters[change->parameter])) continue;
            component.values[change->parameter] = change->value;
        }
    }
    ahead_->events = std::move(kept);
}

Case AddedEvents::merged_into(Case source) const {
    source.events.insert(source.events.end(), added_.begin(), added_.end());
    std::ranges::stable_sort(source.events, {}, &Event::at);
    return source;
}

}  // namespace gridwave
