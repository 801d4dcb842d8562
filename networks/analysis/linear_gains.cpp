#include <fmt/format.h>

#include "engine/linear/control_rows.hpp"
#include "engine/linear/descriptor.hpp"
#include "engine/network/probe.hpp"
#include "networks/analysis/linear_channels.hpp"
#include "networks/run/signal_source.hpp"

namespace gridwave {
namespace {

/// An assembly's signals as functions of the linear model's variables.
class Instruments {
public:
    Instruments(const Assembly& assembly, const Variables& variables)
        : assembly_(assembly),
          variables_(variables),
          probes_(assembly.circuit(), Ports(assembly.circuit(), variables.topology())) {}

    /// For a bus's frequency this is its phase in turns, whose rate is the change in frequency.
    [[nodiscard]] double read(const SignalSource& source, const Values& values) const {
        const auto& [kind, owner, index, site, reading, outlet, element] = source;
        const Circuit& circuit = assembly_.circuit();
        if (kind == SignalSource::parameter) return assembly_.components()[owner].values[index];
        if (kind == SignalSource::of_device)
            return outlet_value(circuit, variables_, outlet, values);
        const int place = variables_.voltage(site.node);
        const Complex voltage = vector_at(values, place);
        if (reading == Reading::f) {
            return arg(voltage * conj(vector_at(variables_.at_rest(), place))) / two_pi;
        }
        const Complex current = variables_.current(circuit, probe_at(site, probes_), values);
        return read_instant(reading, {voltage}, {current * site.scale});
    }

private:
    const Assembly& assembly_;
    const Variables& variables_;
    SwitchProbes probes_;
};

bool is_bus_frequency(const SignalSource& source) {
    return source.kind == SignalSource::instant && source.reading == Reading::f;
}

SignalSource steady_output(const OperatingPoint& operating, const SignalName& signal) {
    const SignalSource source = locate_signal(operating.assembly, signal);
    const auto refuse = [&](const char* cause) {
        throw InputError(fmt::format("'{}' {}", operating.standing.name_of(signal), cause));
    };
    if (alternates(operating.assembly, signal)) {
        refuse("alternates; choose a signal that is constant at equilibrium, such as p, q or v");
    }
    if (source.element >= 0) refuse("has no linear model; choose a signal such as p, q or v");
    if (source.kind == SignalSource::parameter &&
        !std::isfinite(operating.assembly.components()[source.owner].values[source.index])) {
        refuse("has no value");
    }
    if (source.kind == SignalSource::of_device && source.outlet.kind == Outlet::state) {
        const Circuit& circuit = operating.assembly.circuit();
        const auto& [kind, index, state] = source.outlet;
        const Device device(circuit, index);
        int node = ground;
        if (device.unit != nullptr) {
            if (std::ranges::count(device.unit->type->angles, state) > 0)
                node = device.unit->driven;
        } else if (const StateRole role = device.block->type->states[state].role;
                   role != StateRole::settles && role != StateRole::kept) {
            node = SteadyWiring(circuit).turns_with(index);
        }
        if (node != ground && std::abs(operating.point.slips[node]) > 1e-9) {
            refuse("drifts, since its island is off the base frequency; choose its 'f' instead");
        }
    }
    return source;
}

/// The right-hand sides at the equilibrium, and then the outputs.
std::vector<double> sides_and_outputs(const Assembly& assembly, const Variables& variables,
                                      const std::vector<SignalSource>& outputs) {
    std::vector<double> all = right_hand_sides(assembly.circuit(), variables);
    const Instruments instruments(assembly, variables);
    for (const SignalSource& output : outputs) {
        all.push_back(instruments.read(output, variables.at_rest()));
    }
    return all;
}

/// The derivatives of `sides_and_outputs` by an input: its column of B, and then that of D.
std::vector<double> input_slopes(const OperatingPoint& operating, const Variables& variables,
                                 const std::vector<SignalSource>& outputs, const Change& input) {
    const auto refuse = [&] {
        throw InputError(
            fmt::format("the model's structure changes as '{}' passes {:g}, so there is no linear "
                        "response to it there; give it another value with --set",
                        input_name(operating.standing, input), input.value));
    };
    Assembly assembly = operating.assembly;
    const auto at = [&](double value) {
        Assembly::Effect ignored;
        assembly.set(input.component, input.parameter, value);
        assembly.rewire(input.component, ignored);
        if (!variables.fits(assembly.circuit())) refuse();
        return sides_and_outputs(assembly, variables, outputs);
    };
    const double nudge = 1e-5 * input_size(operating.standing, input);
    const auto below = at(input.value - nudge), middle = at(input.value);
    std::vector<double> slopes = at(input.value + nudge);
    for (std::size_t k = 0; k < slopes.size(); ++k) {
        const double rise = slopes[k] - below[k], bend = slopes[k] + below[k] - 2 * middle[k];
        if (!(std::abs(bend) <= 0.1 * std::abs(rise) + 1e-6)) refuse();
        slopes[k] = rise / (2 * nudge);
    }
    return slopes;
}

}  // namespace

bool alternates(const Assembly& assembly, const SignalName& signal) {
    const SignalSource source = locate_signal(assembly, signal);
    return source.kind == SignalSource::instant && source.reading >= Reading::va;
}

ChannelSlopes channel_slopes(const OperatingPoint& operating, const Variables& variables,
                             const Channels& channels) {
    const Instruments instruments(operating.assembly, variables);
    ChannelSlopes result;
    std::vector<SignalSource> outputs;
    for (const SignalName& signal : channels.outputs) {
        const SignalSource& output = outputs.emplace_back(steady_output(operating, signal));
        result.is_rate.push_back(is_bus_frequency(output));
        result.of_outputs.push_back(variables.slopes(
            [&](const Values& values) { return std::vector{instruments.read(output, values)}; }));
        const bool turns = is_bus_frequency(output) && variables.voltage(output.site.node) >= 0;
        result.levels.push_back(turns ? variables.speed(output.site.node) / two_pi
                                      : instruments.read(output, variables.at_rest()));
    }
    for (const Change& input : channels.inputs) {
        result.of_inputs.push_back(input_slopes(operating, variables, outputs, input));
    }
    return result;
}

LinearGains linear_gains(const OperatingPoint& operating, const Channels& channels) {
    const Variables variables(operating.assembly.circuit(), operating.point);
    const auto [slopes, output_slopes, is_rate, levels] =
        channel_slopes(operating, variables, channels);
    LinearGains result{zero_gains(channels), levels};
    const auto matrix = descriptor_matrix(operating.assembly.circuit(), variables);
    std::vector<std::vector<Complex>> moves(slopes.size());
    for (std::size_t tone = 0; tone < channels.frequencies.size(); ++tone) {
        const Complex s{0, two_pi * channels.frequencies[tone]};
        for (std::size_t in = 0; in < slopes.size(); ++in) {
            moves[in].assign(slopes[in].begin(), slopes[in].begin() + variables.size());
        }
        const bool regular = solve_descriptor(variables, matrix, s, moves);
        for (std::size_t in = 0; in < slopes.size(); ++in) {
            for (std::size_t out = 0; out < output_slopes.size(); ++out) {
                Complex gain = slopes[in][variables.size() + out];
                for (const auto& slope : output_slopes[out])
                    gain += slope.value * moves[in][slope.column];
                if (!regular || !std::isfinite(norm(gain))) {
                    throw SolveError(fmt::format(
                        "the response is unbounded at {:g} Hz, where a mode has no damping",
                        channels.frequencies[tone]));
                }
                result.gains[in][out][tone] = is_rate[out] ? s * gain : gain;
            }
        }
    }
    return result;
}

}  // namespace gridwave
