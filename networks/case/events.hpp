#pragma once

#include <vector>

#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// The events that one entry of `events:` stands for, such as `{at: 1 s, open: [a, b]}`.
std::vector<Event> read_event(const CaseNames& names, const YamlNode& entry);

/// Plays through a case's events, which must be in order of time. Throws InputError for a
/// switching that does nothing, a ramp from no value, or values that a model cannot take together.
void check_events(const Case& source);

/// Whether two events are changes from one `set`, which take effect together.
bool in_one_set(const Event& a, const Event& b);

/// The poles that are closed after a switching, if these were before it.
inline PhaseSet switched(PhaseSet closed, const Switching& switching) {
    return switching.close ? closed | switching.phases : closed & ~switching.phases;
}

PhaseSet read_phases(const YamlNode& node, std::string_view owner);

/// As a case writes them: "a", "bc", "abc".
std::string phase_letters(PhaseSet phases);

}  // namespace gridwave
