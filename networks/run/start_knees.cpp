#include "networks/run/start_knees.hpp"

#include <fmt/format.h>

namespace gridwave {
namespace {

/// The peak of a core's flux, or of an arrester's voltage.
double peak_of(const Circuit& circuit, const Element& element, const Equilibrium& point) {
    const Path& path = element.is_core() ? circuit.branches[element.inductor].paths[alpha_beta]
                                         : circuit.branches[element.branch].paths[zero_sequence];
    const Complex far = path.to == ground ? 0 : point.voltages[path.to];
    const double speed = element.is_core() ? 1 + point.slips[path.from] / circuit.omega() : 1;
    return abs(point.voltages[path.from] - far) / speed;
}

const std::string& name_of(const Circuit& circuit, const Element& element) {
    return circuit.owners[circuit.branches[element.branch].owner].name;
}

}  // namespace

std::vector<Finding> knees_at_start(const Circuit& circuit, const Equilibrium& point) {
    // An arrester's curve has no corner. This many times its least current is 0.1 % of its rating.
    constexpr double noticeable = 20;
    std::vector<Finding> findings;
    for (const Element& element : circuit.elements) {
        const double peak = peak_of(circuit, element, point);
        if (!(element.curve.at(peak).current > noticeable * element.curve.least)) continue;
        const std::string& name = name_of(circuit, element);
        findings.push_back(
            {Finding::starts_in_limit, name, 0,
             element.is_core()
                 ? fmt::format("{} saturates in the steady state, with a flux of {:.4g} pu beyond "
                               "its knee of {:g}",
                               name, peak, element.curve.knee)
                 : fmt::format("{} conducts in the steady state, with {:.4g} pu across it", name,
                               peak)});
    }
    return findings;
}

std::vector<std::string> unused_residuals(const Circuit& circuit, const Equilibrium& point) {
    std::vector<std::string> warnings;
    for (const Element& element : circuit.elements) {
        if (element.residual == std::array<double, 3>{} || peak_of(circuit, element, point) == 0)
            continue;
        warnings.push_back(name_of(circuit, element) +
                           ": 'core.residual' has no effect, since it is live in the steady state; "
                           "start with its breaker open, or use 'start: zero'");
    }
    return warnings;
}

}  // namespace gridwave
