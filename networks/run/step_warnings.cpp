#include "networks/run/step_warnings.hpp"

#include <fmt/format.h>

#include "components/network/line_models.hpp"
#include "engine/differences.hpp"
#include "engine/instruction_sets.hpp"
#include "engine/lanes.hpp"
#include "networks/run/step_advice.hpp"

namespace gridwave {
namespace {

/// It warns below the first, and suggests a step that meets the second.
constexpr double warned_carrier_steps = 4, wanted_carrier_steps = 10;

double step_for(double frequency, double steps_a_period, double step) {
    return shortened_step(step, [&](double h) { return h * frequency * steps_a_period < 1.001; });
}

void review_carriers(const Circuit& circuit, double step, std::vector<std::string>& warnings) {
    const Unit* fastest = nullptr;
    std::size_t count = 0;
    for (const Unit& unit : circuit.units) {
        if (!unit.bridge || unit.bridge->carrier * step * warned_carrier_steps < 1.001) continue;
        ++count;
        if (!fastest || unit.bridge->carrier > fastest->bridge->carrier) fastest = &unit;
    }
    if (!fastest) return;
    const double carrier = fastest->bridge->carrier;
    const std::string what =
        fmt::format("the ripple of its {:g} kHz carrier{}", carrier / 1e3, and_others(count));
    warnings.push_back(too_coarse(circuit.owners[fastest->owner], step, what,
                                  step_for(carrier, wanted_carrier_steps, step)));
}

void review_lines(const Assembly& assembly, double step, std::vector<std::string>& warnings) {
    const Component* longest = nullptr;
    double its_time = 0;
    std::size_t count = 0;
    for (int index = 0; index < std::ssize(assembly.components()); ++index) {
        const double time = assembly.footprint(index).travel_time.value_or(step);
        if (lasts_a_step(time, step)) continue;
        ++count;
        if (longest != nullptr && time <= its_time) continue;
        longest = &assembly.components()[index];
        its_time = time;
    }
    if (longest == nullptr) return;
    const std::string remedy =
        its_time > 0 ? fmt::format("use a step of {:.3g} us or less", 0.995 * its_time * 1e6)
                     : "give 'x', 'b' and any 'x0' and 'b0' values above 0";
    warnings.push_back(longest->where.prefix(fmt::format(
        "{}: its travel time of {:.3g} us is under one step, so it is run as a π section{}; {} for "
        "its waves, or say 'model: pi'",
        longest->name, its_time * 1e6,
        count > 1 ? fmt::format(", like {} shorter line{}", count - 1, count > 2 ? "s" : "") : "",
        remedy)));
}

/// In rad/s, for the free shaft. Power iteration starts from the shape in which all masses oppose.
double highest_torsional_mode(const std::vector<double>& inertias,
                              const std::vector<double>& springs, double omega) {
    constexpr int rounds = 100;
    std::vector<double> angles(inertias.size());
    for (std::size_t n = 0; n < angles.size(); ++n) angles[n] = n % 2 == 0 ? 1 : -1;
    double squared = 0;
    for (int round = 0; round < rounds; ++round) {
        std::vector<double> pulls(angles.size());
        for (std::size_t n = 0; n < springs.size(); ++n) {
            const double torque = springs[n] * (angles[n] - angles[n + 1]);
            pulls[n] += omega * torque / (2 * inertias[n]);
            pulls[n + 1] -= omega * torque / (2 * inertias[n + 1]);
        }
        squared = std::ranges::max(pulls);
        for (std::size_t n = 0; n < angles.size(); ++n) angles[n] = pulls[n] / squared;
    }
    return std::sqrt(squared);
}

/// The explicit step makes a mode of ω grow at ω⁴h³/4, and a shaft has little damping to spare.
void review_shafts(const Assembly& assembly, double step, std::vector<std::string>& warnings) {
    constexpr double warned_growth = 0.02, wanted_growth = 0.002;
    double highest = 0;
    const Owner* owner = nullptr;
    for (std::size_t index = 0; index < assembly.components().size(); ++index) {
        const Component& machine = assembly.components()[index];
        const int springs = machine.type->find("shaft.springs");
        if (springs < 0 || !(machine.values[springs] > 0)) continue;
        const double mode =
            highest_torsional_mode(*machine.lists.at(machine.type->find("shaft.inertias")),
                                   *machine.lists.at(springs), assembly.circuit().omega());
        if (mode <= highest) continue;
        highest = mode;
        owner = &assembly.circuit().owners[index];
    }
    const auto growth = [&](double h) { return square(square(highest * h)) / (4 * h); };
    if (owner == nullptr || growth(step) < warned_growth) return;
    const std::string what =
        fmt::format("its shaft's mode of {:.4g} Hz, to which it adds a growth of {:.2g}/s",
                    highest / two_pi, growth(step));
    warnings.push_back(too_coarse(*owner, step, what, shortened_step(step, [&](double h) {
        return growth(h) < wanted_growth;
    })));
}

/// The rates of a block's states as a run has them, which for a sampled block are over a period.
void rates_in_run(const BlockType& type, std::span<const double> constants, std::vector<double> x,
                  const BlockSetting& setting, std::span<double> rates) {
    if (!type.step) {
        const double period = type.period(constants.data());
        std::vector<double> next = x, signals(type.signals.size());
        type.ticker(constants.data(), setting)
            ->tick({.period = period,
                    .constants = {constants.data()},
                    .states = {next.data()},
                    .signals = {signals.data()}});
        for (std::size_t k = 0; k < x.size(); ++k) rates[k] = (next[k] - x[k]) / period;
        return;
    }
    const auto lanes = static_cast<std::size_t>(lane_count());
    const std::size_t inputs = constants.size() + x.size();
    std::vector<Lanes<8>> room(inputs + x.size() + type.signals.size() + type.work_rows);
    double* const first = view_as<double>(room.data());
    const auto row = [&](std::size_t k) { return first + k * lanes; };
    for (std::size_t k = 0; k < inputs; ++k)
        std::fill_n(row(k), lanes, k < constants.size() ? constants[k] : x[k - constants.size()]);
    type.step({1, row(0), row(constants.size()), row(inputs), row(inputs + x.size())});
    for (std::size_t k = 0; k < x.size(); ++k) rates[k] = *row(inputs + k);
}

struct FastState {
    double rate = 0;  ///< at which it decays of itself, in 1/s
    std::string name;
};

/// At its first guess, with 1 for each input that a wire will bring.
FastState fastest_state(const Block& block, const BlockSetting& setting) {
    const BlockType& type = *block.type;
    std::vector<double> constants = block.constants, x(type.states.size());
    if (type.derive) type.derive(constants.data(), setting);
    std::ranges::replace_if(
        constants, [](double value) { return !given(value); }, 1.0);
    if (type.start) type.start(constants.data(), x.data(), true);
    Differences differences(Differences::second_order, x.size());
    FastState fastest;
    for (std::size_t k = 0; k < x.size(); ++k) {
        if (type.states[k].role == StateRole::kept) continue;
        const double rate = -differences.by(x[k], [&](std::span<double> rates) {
            rates_in_run(type, constants, x, setting, rates);
        })[k];
        if (rate > fastest.rate && std::isfinite(rate)) fastest = {rate, type.states[k].name};
    }
    return fastest;
}

std::string too_fast(const FastState& state) {
    const bool slow = state.rate < 1001;
    return fmt::format(
        "its state '{}', which has a time constant of {:.3g} {} and may turn unstable", state.name,
        (slow ? 1e3 : 1e6) / state.rate, slow ? "ms" : "us");
}

/// The explicit step is unstable for a time constant of one step, and rings for long just above
/// that. A sampled state is unstable for one of half a period.
void review_blocks(const Circuit& circuit, double step, std::vector<std::string>& warnings) {
    constexpr double warned_steps = 1.2;
    FastState fastest;
    const Owner* owner = nullptr;
    for (const Block& block : circuit.blocks) {
        const BlockType& type = *block.type;
        if (type.opaque()) continue;
        FastState state = fastest_state(block, {circuit.omega(), step});
        const Owner& its = circuit.owners[block.owner];
        if (type.step) {
            if (state.rate <= fastest.rate) continue;
            fastest = std::move(state);
            owner = &its;
        } else if (const double period = type.period(block.constants.data());
                   state.rate * period > 2.001) {
            warnings.push_back(its.where.prefix(
                fmt::format("{}: a period of {} {} {}; shorten it to that time constant or less",
                            its.name, step_text(period), is_too_coarse, too_fast(state))));
        }
    }
    if (owner == nullptr || fastest.rate * step * warned_steps < 1) return;
    const double better = shortened_step(step, [&](double h) { return fastest.rate * h < 0.501; });
    warnings.push_back(too_coarse(*owner, step, too_fast(fastest), better));
}

}  // namespace

std::vector<std::string> step_warnings(const Case& source, ControllerReview& controllers) {
    std::vector<std::string> warnings;
    Assembly assembly(source);
    if (auto warning = controllers.warning(source, assembly)) warnings.push_back(*warning);
    review_blocks(assembly.circuit(), source.settings.step, warnings);
    review_carriers(assembly.circuit(), source.settings.step, warnings);
    review_lines(assembly, source.settings.step, warnings);
    review_shafts(assembly, source.settings.step, warnings);
    return warnings;
}

std::vector<std::string> step_warnings(const Case& source) {
    ControllerReview controllers;
    return step_warnings(source, controllers);
}

}  // namespace gridwave
