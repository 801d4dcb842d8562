#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "components/meters.hpp"
#include "networks/case/names.hpp"
#include "networks/case/yaml_node.hpp"

namespace gridwave {

/// The signals that a name or a pattern (`inv.*`, `*.v`) stands for. Throws InputError, at `where`
/// and in the name of `owner`, if there are none.
std::vector<SignalName> resolve_signals(const CaseNames& names, std::string_view pattern,
                                        const Location& where = {}, std::string_view owner = {});

/// The same for a name that must be no pattern.
SignalName resolve_signal(const CaseNames& names, std::string_view name, const Location& where = {},
                          std::string_view owner = {});

/// What a case without `record.signals` records: all of each unit and controller, and each bus's
/// `v`.
std::vector<SignalName> default_signals(const Case& source);

/// The meter that a signal is, or null.
const MeterQuantity* meter_of(const Case& source, const SignalName& signal);

/// The meters among the recorded signals, and then those among the expectations.
std::vector<SignalName> metered_signals(const Case& source);

/// The base on which a meter is a value of its kind.
Base meter_base(const Case& source, const SignalName& signal);

/// A level of a signal, such as `0.5`, `500 kW` or `59.9 Hz`, in the unit that is recorded.
double read_level(const YamlNode& node, std::string_view owner, const Case& source,
                  const SignalName& asked, Range range = any_value);

}  // namespace gridwave
