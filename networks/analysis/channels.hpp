#pragma once

#include <algorithm>

#include "networks/analysis/operating_point.hpp"
#include "networks/analysis/range.hpp"

// A transfer matrix, found from the linear model or from the run.

namespace gridwave {

struct Channels {
    std::vector<Change> inputs;  ///< with their values at the equilibrium
    std::vector<SignalName> outputs;
    std::vector<double> frequencies;
};

/// By input, output and frequency.
using Gains = std::vector<std::vector<std::vector<Complex>>>;

inline Gains zero_gains(const Channels& channels) {
    return {channels.inputs.size(),
            {channels.outputs.size(), std::vector<Complex>(channels.frequencies.size())}};
}

/// What a change of an input is small against: its value, but at least 1 unless it is an element's
/// value or a time, which must keep its sign.
inline double input_size(const Case& source, const Change& input) {
    const Kind kind = source.components[input.component].type->parameters[input.parameter].kind;
    const bool keeps_sign = kind == Kind::resistance || kind == Kind::reactance ||
                            kind == Kind::conductance || kind == Kind::susceptance ||
                            kind == Kind::time;
    return std::max(std::abs(input.value), keeps_sign && input.value != 0 ? 0.0 : 1.0);
}

inline std::string input_name(const Case& source, const Change& input) {
    const Component& component = source.components[input.component];
    return component.name + "." + std::string(component.type->parameters[input.parameter].key);
}

/// Whether a signal is the value of one phase.
bool alternates(const Assembly& assembly, const SignalName& signal);

struct LinearGains {
    Gains gains;
    std::vector<double> levels;  ///< of the outputs at the equilibrium
};

/// Throws InputError for an output that is not constant at the equilibrium, and for an input in
/// which the equations are not smooth.
LinearGains linear_gains(const OperatingPoint& operating, const Channels& channels);

/// Injects one tone at a time into the run of a case, on all cores. Its outputs must start near
/// `levels`. Throws SolveError if a response does not settle.
Gains scanned_gains(const Case& standing, const Channels& channels,
                    const std::vector<double>& levels, double amplitude, const Progress& progress);

}  // namespace gridwave
