#include "engine/steady/control_equations.hpp"

#include <fmt/format.h>

namespace gridwave {

ControlEquations::ControlEquations(Circuit& circuit, Unknowns& unknowns, double step)
    : circuit_(circuit),
      unknowns_(unknowns),
      wiring_(unknowns.islands.wiring),
      sensors_(circuit, unknowns.topology, step) {}

void ControlEquations::number_unknowns(const Equilibrium& guess) {
    first_input_ = static_cast<int>(unknowns_.x.size());
    for (const SteadyWiring::Input& input : wiring_.inputs()) {
        unknowns_.add(constants_at(circuit_, guess, input.device)[input.constant],
                      Device(circuit_, input.device).owner_index());
    }
    for (int index = 0; index < std::ssize(circuit_.blocks); ++index) {
        const int device = device_of_block(circuit_, index);
        if (!wiring_.settles(device)) continue;
        const Block& block = circuit_.blocks[index];
        OfBlock& place = blocks_.emplace_back(OfBlock{device, {}, guess.blocks[index].states});
        for (std::size_t k = 0; k < place.start.size(); ++k) {
            const StateRole role = block.type->states[k].role;
            place.columns.push_back(
                role == StateRole::kept ? -1 : unknowns_.add(place.start[k], block.owner));
            if (role == StateRole::angle) unknowns_.reach.back() = 0.5;
        }
        place.first_match = static_cast<int>(unknowns_.x.size());
        for (const Match& match : block.matches) {
            const double value = block.constants[match.constant];
            free({device, match.constant}, unknowns_.add(value, block.owner));
        }
    }
}

void ControlEquations::attach(int device, std::span<const double> x, LocalEquations& local) const {
    for (const int input : wiring_.inputs_of(device)) {
        local.take(first_input_ + input, x[first_input_ + input]);
    }
    for (const auto& [wire, input] : wiring_.links_from(device)) {
        local.rows.push_back(first_input_ + input);
    }
}

void ControlEquations::put_inputs(int device, std::span<const double> in, double* constants) const {
    const std::span<const int> inputs = wiring_.inputs_of(device);
    auto value = in.last(inputs.size()).begin();
    for (const int input : inputs) constants[wiring_.inputs()[input].constant] = *value++;
}

void ControlEquations::put_outputs(int device, const double* constants, const double* states,
                                   const double* signals, std::span<double> out) const {
    const auto links = wiring_.links_from(device);
    auto row = out.last(links.size()).begin();
    for (const auto& [wire, input] : links) {
        const Outlet::Kind kind = wire->from.kind;
        const double* values = kind == Outlet::signal  ? signals
                               : kind == Outlet::state ? states
                                                       : constants;
        *row++ = wire->scale * values[wire->from.index];
    }
}

void ControlEquations::add_block(const OfBlock& block, std::span<const double> x,
                                 Linearised& system) const {
    const Block& source = *Device(circuit_, block.device).block;
    const auto freed = freed_in(block.device);
    const int node = wiring_.turns_with(block.device);
    LocalEquations local;
    unknowns_.take_slip(unknowns_.island_of(node), x, local);
    const bool drifts = freed.size() == source.matches.size();
    for (const int column : block.columns) {
        if (column >= 0) unknowns_.take_state(column, drifts, x, local, system);
    }
    for (int k = 0; k < std::ssize(source.matches); ++k)
        local.rows.push_back(block.first_match + k);
    for (const auto& [place, column] : freed) local.take(column, x[column]);
    attach(block.device, x, local);

    std::vector<double> constants = source.constants, states = block.start, rates(states.size());
    std::vector<double> signals(source.type->signals.size());
    local.add_to(system, [&](std::span<const double> in, std::span<double> out) {
        auto value = in.begin() + 1;
        for (std::size_t k = 0; k < states.size(); ++k) {
            if (block.columns[k] >= 0) states[k] = *value++;
        }
        for (const auto& [place, column] : freed) constants[place.second] = *value++;
        put_inputs(block.device, in, constants.data());
        source.type->evaluate(constants.data(), states.data(), rates.data(), signals.data());
        subtract_turning(*source.type, in[0], states.data(), rates.data());
        auto row = out.begin();
        for (std::size_t k = 0; k < states.size(); ++k) {
            if (block.columns[k] >= 0) *row++ = rates[k];
        }
        for (const auto& [constant, signal] : source.matches) {
            *row++ = signals[signal] - constants[constant];
        }
        put_outputs(block.device, constants.data(), states.data(), signals.data(), out);
    });
}

void ControlEquations::add_sensor(const SteadyWiring::Link& link, std::span<const double> x,
                                  Linearised& system) const {
    const int sensor = link.wire->from.index;
    LocalEquations local{.rows = {first_input_ + link.input}};
    for (const int node : sensors_.nodes(sensor)) unknowns_.take_voltage(node, x, local);
    unknowns_.take_slip(unknowns_.island_of(sensors_.nodes(sensor)[0]), x, local);
    local.add_to(system, [&](std::span<const double> in, std::span<double> out) {
        out[0] = link.wire->scale * sensors_.read(sensor, in, in.back());
    });
}

void ControlEquations::linearise(std::span<const double> x, Linearised& system) const {
    int row = first_input_;
    for (const SteadyWiring::Input& input : wiring_.inputs()) {
        system.residuals[row] -= x[row];
        system.jacobian.push_back({row, row, -1});
        const auto freed = free_.find({input.device, input.constant});
        if (freed != free_.end()) {
            system.residuals[row] += x[freed->second];
            system.jacobian.push_back({row, freed->second, 1});
        } else if (input.setter == nullptr) {
            system.residuals[row] += Device(circuit_, input.device).constants()[input.constant];
        }
        ++row;
    }
    for (const OfBlock& block : blocks_) add_block(block, x, system);
    for (const SteadyWiring::Link& link : wiring_.links_from_sensors()) {
        if (link.wire->from.kind == Outlet::sensor) add_sensor(link, x, system);
    }
}

void ControlEquations::store(Equilibrium& point) {
    const std::vector<double>& x = unknowns_.x;
    for (const SteadyWiring::Input& input : wiring_.inputs()) point.of(input.device).inputs.clear();
    int column = first_input_;
    for (const SteadyWiring::Input& input : wiring_.inputs()) {
        point.of(input.device).inputs.emplace_back(input.constant, x[column++]);
    }
    for (const OfBlock& block : blocks_) {
        for (std::size_t k = 0; k < block.columns.size(); ++k) {
            if (block.columns[k] >= 0) point.of(block.device).states[k] = x[block.columns[k]];
        }
        for (const auto& [place, freed] : freed_in(block.device)) {
            circuit_.blocks[block.device - circuit_.units.size()].constants[place.second] =
                x[freed];
        }
    }
}

std::vector<int> ControlEquations::integrators(const Linearised& system) const {
    std::vector<double> diagonal(system.residuals.size());
    for (const auto& [row, column, value] : system.jacobian) {
        if (row == column) diagonal[row] += value;
    }
    std::vector<int> found;
    for (const OfBlock& block : blocks_) {
        const BlockType& type = *Device(circuit_, block.device).block->type;
        for (std::size_t k = 0; k < block.columns.size(); ++k) {
            if (type.states[k].role != StateRole::settles) continue;
            if (diagonal[block.columns[k]] == -inertness) found.push_back(block.columns[k]);
        }
    }
    return found;
}

std::optional<SolveError> ControlEquations::explain(int row) const {
    for (const OfBlock& block : blocks_) {
        const auto column = std::ranges::find(block.columns, row);
        if (column == block.columns.end()) continue;
        const Device device(circuit_, block.device);
        const BlockState& state = device.block->type->states[column - block.columns.begin()];
        return no_steady_state(
            {device.owner().name, state.where.line > 0 ? state.where : device.owner().where},
            fmt::format("its state '{}' does not come to rest; look at its references and limits, "
                        "and at whether its outputs can bring its rate to zero{}",
                        state.name,
                        state.where.line > 0
                            ? ". A first guess, as in x(0) = 1, may help, and a state that never "
                              "rests belongs under 'rotating' or 'accumulating'"
                            : ""));
    }
    const int index = row - first_input_;
    if (index < 0 || index >= std::ssize(wiring_.inputs())) return std::nullopt;
    const Wire& wire = *wiring_.inputs()[index].wires[0];
    const int device = wire.from.device >= 0 ? wire.from.device : wire.device;
    return no_steady_state({Device(circuit_, device).owner().name, wire.where},
                           fmt::format("no value of '{}' was found that agrees with the rest; look "
                                       "for a division by zero, a jump or a limit behind it",
                                       wire.name));
}

}  // namespace gridwave
