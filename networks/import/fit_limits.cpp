// A regulator must be able to rest at what the power flow asks of its machine. Each is solved on
// its own, so this needs to know nothing of a model but which of its keys are limits.
#include <fmt/format.h>

#include <map>

#include "engine/steady/block_guess.hpp"
#include "networks/case/slot_parts.hpp"
#include "networks/import/steps.hpp"
#include "networks/run/flow.hpp"

namespace gridwave::importing {
namespace {

// The room that a regulator needs on either side of its start, in pu. The steady state of a run
// differs a little with its step, and the slack unit takes up all of that.
constexpr double field_room = 0.02, turbine_room = 1e-4, slack_room = 2e-3;

using MachineSignals = std::map<std::string, double, std::less<>>;

/// One regulator at its machine's operating point.
class RegulatorAtRest {
public:
    RegulatorAtRest(const ComponentType& type, const Slot& slot, const MachineSignals& machine,
                    double room, double frequency)
        : type_(type), slot_(slot), machine_(machine), room_(room), frequency_(frequency) {}

    /// Whether it can rest there with these values. A success is the next search's first guess.
    bool holds(const std::vector<double>& values) {
        if (type_.check && type_.check(values)) return false;
        const BlockType& block = *type_.block;
        const int reference = reference_row(type_, slot_);
        const auto output = std::ranges::find(block.signals, slot_.output);
        const auto state = std::ranges::find(block.states, slot_.output, &BlockState::name);
        const Outlet outlet =
            output != block.signals.end()
                ? Outlet{Outlet::signal, 0, static_cast<int>(output - block.signals.begin())}
                : Outlet{Outlet::state, 0, static_cast<int>(state - block.states.begin())};
        std::vector<double> constants = constants_of(values), x = states_;
        if (!x.empty()) constants[reference] = reference_;
        const double wanted = machine_.find(slot_.output)->second;
        for (const double shift : {0.0, room_, -room_}) {
            if (!settle_alone(block, constants, reference, outlet, wanted + shift, x)) return false;
        }
        states_ = std::move(x);
        reference_ = constants[reference];
        return true;
    }

    [[nodiscard]] std::vector<double> constants_of(std::vector<double> values) const {
        for (std::size_t k = 0; k < values.size(); ++k) {
            if (!type_.parameters[k].is_input()) continue;
            const std::string_view input = type_.parameters[k].key.substr(input_group.size());
            const auto signal = machine_.find(sensed_quantity(input));
            if (signal != machine_.end()) values[k] = signal->second;
            if (!given(values[k])) values[k] = 0;
        }
        values.resize(type_.block->constant_count);
        if (type_.block->derive) type_.block->derive(values.data(), {two_pi * frequency_, 0});
        return values;
    }

private:
    const ComponentType& type_;
    const Slot& slot_;
    const MachineSignals& machine_;
    double room_, frequency_;
    std::vector<double> states_;
    double reference_ = 0;
};

/// Moves the fewest limits by the least. Returns false if no limits let it rest.
bool widen_limits(RegulatorAtRest& regulator, ModelValues& model, std::string& moves) {
    std::vector<double>& values = model.values();
    // In some models a limit of 0 stands for one that is derived.
    const std::vector<double> derived = regulator.constants_of(values);
    for (const DyrField& field : model.order().fields) {
        if (field.limit != 0 && std::isfinite(derived[field.row]))
            values[field.row] = derived[field.row];
    }
    const std::vector<double> stated = values;
    std::vector<const DyrField*> limits;
    for (const DyrField& field : model.order().fields) {
        if (field.limit != 0 && given(stated[field.row])) limits.push_back(&field);
    }
    const auto opens_with = [&](double width) {
        for (const DyrField* field : limits) {
            const Range& range = model.type().parameters[field->row].range;
            const double wide = stated[field->row] + field->limit * width;
            if (wide > range.low && wide <= range.high) values[field->row] = wide;
        }
        return regulator.holds(values);
    };
    if (!opens_with(1) && !opens_with(30) && !opens_with(1000)) return false;
    for (const DyrField* field : limits) {
        const double wide = std::exchange(values[field->row], stated[field->row]);
        if (!regulator.holds(values)) values[field->row] = wide;
    }
    for (const DyrField* field : limits) {
        double& limit = values[field->row];
        double enough = limit, short_of_it = stated[field->row];
        if (enough == short_of_it) continue;
        constexpr double resolution = 1e-5;
        while (std::abs(enough - short_of_it) > resolution * std::max(1.0, std::abs(enough))) {
            limit = (enough + short_of_it) / 2;
            (regulator.holds(values) ? enough : short_of_it) = limit;
        }
        limit = field->limit * std::ceil(field->limit * enough / resolution) * resolution;
        moves += fmt::format("{}{} from {:g} to {:g}", moves.empty() ? "" : ", ", field->name,
                             stated[field->row], limit);
    }
    return true;
}

void fit_regulator(const GridUnit& unit, ModelValues& model, const Slot& slot,
                   const MachineSignals& machine, Grid& grid) {
    if (model.type().block->opaque()) return;
    const bool is_exciter = &slot == &exciter_slot;
    const double room = is_exciter                         ? field_room
                        : unit.holds == Holds::v_and_angle ? slack_room
                                                           : turbine_room;
    RegulatorAtRest regulator(model.type(), slot, machine, room, grid.frequency);
    if (regulator.holds(model.values())) return;
    if (std::string moves; widen_limits(regulator, model, moves)) {
        if (moves.empty()) return;
        grid.notes.add(fmt::format("{}'s limits are widened to include the initial operating point",
                                   is_exciter ? "an exciter" : "a governor"),
                       fmt::format("{} ({})", unit.name, moves));
        return;
    }
    const std::string_view typical = is_exciter ? typical_exciter_type : typical_governor_type;
    if (model.type().name == typical) return;
    LedgerEntry& entry = grid.ledger[model.entry.value()];
    entry.fate = Fate::replaced;
    grid.notes.add(fmt::format("{} cannot rest at the initial operating point whatever its limits, "
                               "so it is replaced by a typical {}",
                               entry.model, slot.key),
                   unit.name);
    model = ModelValues(typical);
    fit_regulator(unit, model, slot, machine, grid);
}

/// The signals of each machine at the start, which its regulators have no part in.
std::map<std::string, MachineSignals> machines_at_rest(Grid grid) {
    for (GridUnit& unit : grid.units) {
        unit.dynamics.exciter = unit.dynamics.governor = unit.dynamics.stabiliser = std::nullopt;
        if (unit.type == machine_type) continue;
        // An inverter is not yet fitted to its output, and a source gives the same power flow.
        unit.type = source_type;
        unit.z = 0;
        unit.keys.clear();
    }
    const Case bare = read_back(write_case(grid), grid.file);
    std::map<std::string, MachineSignals> machines;
    for (const Flow::OfUnit& solved : solve_flow(bare).units) {
        MachineSignals& signals = machines[bare.components[solved.component].name];
        signals.insert(solved.signals.begin(), solved.signals.end());
        signals.insert(
            {{"speed_deviation", 0}, {"frequency", grid.frequency}, {"v1", signals["v"]}});
    }
    return machines;
}

}  // namespace

void fit_limits(Grid& grid) {
    // Typical regulators suit typical machines on ratings of our choosing.
    if (grid.ledger.empty()) return;
    std::map<std::string, MachineSignals> machines;
    try {
        machines = machines_at_rest(grid);
    } catch (const SolveError&) {
        return;  // the import's last word will be that there is no steady state
    }
    for (GridUnit& unit : grid.units) {
        Dynamics& data = unit.dynamics;
        if (data.exciter)
            fit_regulator(unit, *data.exciter, exciter_slot, machines[unit.name], grid);
        if (data.governor)
            fit_regulator(unit, *data.governor, governor_slot, machines[unit.name], grid);
    }
}

}  // namespace gridwave::importing
