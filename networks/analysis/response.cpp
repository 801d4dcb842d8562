#include "networks/analysis/response.hpp"

#include <fmt/format.h>

#include <set>

#include "networks/analysis/admittance.hpp"
#include "networks/analysis/linear_channels.hpp"
#include "networks/analysis/modes.hpp"
#include "networks/analysis/parameter_names.hpp"
#include "networks/case/signals.hpp"

namespace gridwave {
namespace {

void check_request(const ResponseRequest& request) {
    const bool by_signals = !request.inputs.empty() && !request.outputs.empty();
    if (request.admittance.empty() ? !by_signals
                                   : !request.inputs.empty() || !request.outputs.empty()) {
        throw InputError("give either an input and an output, or an admittance");
    }
    if (request.admittance.empty() && !request.without.empty()) {
        throw InputError("only a bus's admittance can leave a component out");
    }
    constexpr double lowest = 1e-6, highest = 1e9;
    const auto fits = [&](double frequency) { return frequency >= lowest && frequency <= highest; };
    if (request.frequencies.empty() || !std::ranges::all_of(request.frequencies, fits)) {
        throw InputError("the frequencies must be from 1 µHz to 1 GHz");
    }
    if (!(request.amplitude >= 1e-8 && request.amplitude <= 0.5)) {
        throw InputError("the amplitude is a fraction of the input's value, from 1e-8 to 0.5");
    }
}

/// A scan of an unstable system would run long, and then fail. Large ones are left to do that.
void require_stability(const OperatingPoint& operating, const std::string& condition) {
    constexpr std::size_t most_branches = 1000;
    if (operating.assembly.circuit().branches.size() > most_branches) return;
    const Modes found = modes_at(operating, false);
    if (found.stable()) return;
    throw SolveError(
        fmt::format("a scan needs a stable system, and {}a mode at {:.4g} Hz grows at {:.4g}/s; "
                    "without a scan, the linear response can still be found",
                    condition, found.modes[0].frequency(), found.modes[0].eigenvalue.real()));
}

}  // namespace

Channels named_channels(const OperatingPoint& operating, const ResponseRequest& request) {
    const CaseNames names(operating.standing);
    Channels channels;
    std::set<std::string> inputs, outputs;
    for (const std::string& name : request.inputs) {
        Change input = numeric_parameter(names, name, false);
        input.value = operating.assembly.components()[input.component].values[input.parameter];
        if (!std::isfinite(input.value)) {
            throw InputError(fmt::format("'{}' has no value to vary about; give it one", name));
        }
        if (inputs.insert(name).second) channels.inputs.push_back(input);
    }
    for (const std::string& pattern : request.outputs) {
        for (const SignalName& signal : resolve_signals(names, pattern, {}, "output")) {
            if (meter_of(operating.standing, signal)) {
                throw InputError(
                    fmt::format("'{}' is a meter, whose one-cycle window would hide the response; "
                                "choose an instantaneous signal, such as p, q, v or f",
                                operating.standing.name_of(signal)));
            }
            if (pattern.find('*') != std::string::npos && alternates(operating.assembly, signal))
                continue;
            if (outputs.insert(operating.standing.name_of(signal)).second)
                channels.outputs.push_back(signal);
        }
    }
    if (channels.outputs.empty() && !request.outputs.empty())
        throw InputError("none of the outputs is constant at equilibrium");
    return channels;
}

std::vector<Response> find_response(const Case& source, const ResponseRequest& request,
                                    const Progress& progress) {
    check_request(request);
    OperatingPoint operating = operating_point(source, request.at);
    std::optional<AdmittanceTest> test;
    if (!request.admittance.empty()) test.emplace(operating, request.admittance, request.without);
    Channels channels = test ? test->channels() : named_channels(operating, request);
    channels.frequencies = request.frequencies;
    const LinearGains linear = linear_gains(operating, channels);

    std::vector<Response> responses;
    const auto add = [&](Gains gains, bool scanned) {
        if (test) gains = test->admittance(gains, linear.levels);
        for (std::size_t in = 0; in < gains.size(); ++in) {
            for (std::size_t out = 0; out < gains[in].size(); ++out) {
                responses.push_back({test ? test->bus_name() + ".v_" + "dq"[in]
                                          : input_name(operating.standing, channels.inputs[in]),
                                     test ? request.admittance + ".i_" + "dq"[out]
                                          : operating.standing.name_of(channels.outputs[out]),
                                     scanned, std::move(gains[in][out])});
            }
        }
    };
    add(linear.gains, false);
    if (!request.scan) return responses;
    require_stability(operating, test ? "with '" + test->bus_name() + "' held by a source " : "");
    add(scanned_gains(operating.standing, channels, linear.levels, request.amplitude, progress),
        true);
    return responses;
}

}  // namespace gridwave
