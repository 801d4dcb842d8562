#pragma once

#include "tools/results/foreign_options.hpp"

namespace gridwave {

/// An absolute tolerance such as `1e-3` or `0.5 MW`. Throws InputError in the name of `option`.
SignalSetting parse_tolerance(const std::string& option, const std::string& pattern,
                              std::string_view text);

/// A signal's absolute tolerance, and the unit in which its errors are reported.
struct StatedTolerance {
    double value = 0;  ///< in the signal's own unit
    std::string unit;
    double size = 1;  ///< of `unit`, in the signal's own
};

/// As `setting_for`, but a tolerance with a unit is only for the signals that can be in that unit.
std::optional<StatedTolerance> tolerance_for(const std::string& name, const SignalInfo& signal,
                                             const std::vector<SignalSetting>& settings);

/// Whether a setting can be the tolerance of a signal.
bool suits(const SignalSetting& setting, const std::string& name, const SignalInfo& signal);

}  // namespace gridwave
