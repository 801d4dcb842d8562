#include "networks/analysis/undisturbed.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/control/steady_wiring.hpp"
#include "engine/linear/growth.hpp"
#include "networks/analysis/modes.hpp"
#include "networks/analysis/operating_point.hpp"

namespace gridwave {
namespace {

/// Their modes take some hundredths of a second.
constexpr std::size_t most_checked_states = 200;
/// Slower growth (1/s) takes over ten minutes to double, and may be round-off.
constexpr double least_growth = 1e-3;

/// Fixed sources and positive resistances are stable as they stand.
bool may_be_unstable(const Circuit& circuit) {
    return circuit.has_controls() ||
           std::ranges::any_of(
               circuit.units,
               [](const Unit& unit) { return unit.type->frame != Frame::imposed; }) ||
           std::ranges::any_of(circuit.branches,
                               [](const Branch& branch) { return branch.paths[alpha_beta].r < 0; });
}

/// At least as many as the modes would have.
std::size_t count_states(const Circuit& circuit) {
    std::size_t count = 0;
    for (const Unit& unit : circuit.units) count += unit.type->states.size();
    for (const Block& block : circuit.blocks) count += block.type->states.size();
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        count += path.l != 0 || path.c > 0 ? 2 : 0;
    }
    return count;
}

std::optional<GrowingMode> fastest_of_all_modes(const OperatingPoint& start) {
    const Modes quick = modes_at(start, false);
    if (quick.modes.empty() || quick.modes[0].eigenvalue.real() < least_growth) return {};
    const Modes found = modes_at(start, true);
    const Mode& mode = found.modes[0];
    return GrowingMode{mode.eigenvalue, found.states[mode.participation.at(0).state]};
}

std::string growth_text(const GrowingMode& mode) {
    const double frequency = std::abs(mode.eigenvalue.imag()) / two_pi;
    return fmt::format("a mode{} grows at {:.3g}/s, mainly in {}",
                       frequency > 1e-6 ? fmt::format(" of {:.3g} Hz", frequency) : "",
                       mode.eigenvalue.real(), mode.state);
}

std::optional<Finding> growing_mode(const Case& source) {
    const auto mode = fastest_of_all_modes(operating_point(source, {}));
    if (!mode) return {};
    const std::string& state = mode->state;
    return Finding{
        Finding::unstable_start, state.substr(0, state.find('.')), 0,
        fmt::format("the initial steady state is unstable, although no event in this run excites "
                    "it: {}; 'gridwave modes' lists it",
                    growth_text(*mode))};
}

}  // namespace

bool is_disturbed(const Case& source, const Circuit& circuit) {
    const SteadyWiring wiring(circuit);
    for (int device = device_of_block(circuit, 0); device < circuit.device_count(); ++device) {
        if (!wiring.settles(device) || Device(circuit, device).block->type->clock >= 0) return true;
    }
    return source.settings.start == Start::zero ||
           (!source.events.empty() && source.events.front().at < source.settings.stop) ||
           std::ranges::any_of(circuit.units,
                               [](const Unit& unit) { return unit.bridge || unit.waveform; });
}

RestVerdict verdict_at_rest(const Case& source) {
    const OperatingPoint start = operating_point(source, {});
    const Circuit& circuit = start.assembly.circuit();
    const bool small = count_states(circuit) <= 2 * most_checked_states;
    const auto mode = small ? fastest_of_all_modes(start) : search_for_growth(circuit, start.point);
    if (mode) return {true, "the case is unstable at rest: " + growth_text(*mode)};
    return {false, small ? "the case is stable at rest"
                         : "a search of the case's linear model finds no mode that grows"};
}

StartReview review_start(const Simulation& run) {
    const Circuit& circuit = run.assembly().circuit();
    if (is_disturbed(run.source(), circuit) || !may_be_unstable(circuit)) return {};
    try {
        if (count_states(circuit) <= most_checked_states) return {growing_mode(run.source())};
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch)
        // It has no modes to be found, so it stays unchecked.
    }
    return {{},
            "nothing disturbs this run, so it does not show that the system is stable; add an "
            "event, or use 'gridwave modes'"};
}

void StartReview::pass_on(Simulation& run, Sink& sink) const {
    if (unstable) run.report(*unstable);
    if (!unchecked.empty()) sink.event({0, unchecked, true});
}

}  // namespace gridwave
