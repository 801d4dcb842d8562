#include "engine/steady/islands.hpp"

#include <fmt/format.h>

#include <map>
#include <set>
#include <utility>

#include "engine/graph.hpp"

namespace gridwave {
namespace {

/// A unit's own idea of its behaviour, and typical droops for what controllers may add to it.
Behaviour controlled_behaviour(const Circuit& circuit, int index, const SteadyWiring& wiring) {
    constexpr double typical_droop = 0.05;
    const Unit& unit = circuit.units[index];
    Behaviour b = unit.type->behaviour(unit.constants.data());
    if (wiring.input_at(index, b.active_reference) >= 0 && !b.stiff) {
        if (b.droop == 0) b.droop = 1 / (typical_droop * circuit.omega());
        const auto [device, constant] =
            wiring.reference_behind(circuit, {index, b.active_reference}, true);
        if (device >= 0 && device != index) b.p = Device(circuit, device).constants()[constant];
    }
    const int reactive = wiring.input_at(index, b.reactive_reference);
    if (reactive >= 0 && wiring.inputs()[reactive].setter != nullptr && b.solves_voltage) {
        b.solves_voltage = false;
        b.q_weight = typical_droop;
    }
    return b;
}

Duty duty_of(const Circuit& circuit, int index, const Topology& topology,
             const SteadyWiring& wiring) {
    const Unit& unit = circuit.units[index];
    Duty duty{controlled_behaviour(circuit, index, wiring), unit.dispatch};
    duty.open = topology.node(topology.slot(unit.terminal)) == unit.terminal;
    if (duty.open && duty.dispatch.stated()) {
        // Behind an open breaker it waits at no load.
        const Dispatch idling{.v = duty.dispatch.v.value_or(1),
                              .angle = duty.dispatch.angle.value_or(0)};
        duty.dispatch = duty.behaviour.synchronises ? Dispatch{} : idling;
    }
    if (duty.behaviour.solves_voltage && !duty.dispatch.stated())
        duty.dispatch.v = duty.behaviour.v;
    return duty;
}

std::vector<int> group_slots(const Circuit& circuit, const Topology& topology,
                             const std::vector<Duty>& duties) {
    DisjointSets joined(topology.size() + 1);
    for (const Branch& branch : circuit.branches) {
        const Path& path = branch.paths[alpha_beta];
        if (path.present() && path.to != ground) {
            joined.join(topology.slot(path.from), topology.slot(path.to));
        }
    }
    std::vector<bool> live(topology.size() + 1);
    for (const Unit& unit : circuit.units) {
        if (!unit.type->consumer()) continue;
        // A load of no power has no branch.
        joined.join(topology.slot(unit.terminal), topology.slot(unit.driven));
    }
    for (const Unit& unit : circuit.units) {
        if (!unit.type->consumer()) live[joined.find(topology.slot(unit.terminal))] = true;
    }
    for (std::size_t k = 0; k < duties.size(); ++k) {
        const Unit& unit = circuit.units[k];
        if (duties[k].behaviour.synchronises && live[joined.find(topology.slot(unit.sensed))]) {
            joined.join(topology.slot(unit.terminal), topology.slot(unit.sensed));
        }
    }
    std::vector<int> groups(topology.size() + 1);
    for (int slot = 0; slot <= topology.size(); ++slot) groups[slot] = joined.find(slot);
    return groups;
}

class DutySettler {
public:
    DutySettler(const Circuit& circuit, const Topology& topology, Islands& islands)
        : circuit_(circuit), topology_(topology), islands_(islands), duties_(islands.duties) {}

    void share_dispatches() {
        for (int index = 0; index < std::ssize(circuit_.shared_dispatches); ++index) {
            for (const int unit : circuit_.shared_dispatches[index].units) {
                if (!duties_[unit].open) duties_[unit].shared = index;
            }
        }
        for (int index = 0; index < std::ssize(circuit_.shared_dispatches); ++index) {
            const SharedDispatch& shared = circuit_.shared_dispatches[index];
            std::vector<int> units = shared.units;
            std::erase_if(units, [&](int unit) { return duties_[unit].shared != index; });
            if (units.empty()) continue;
            std::ranges::sort(units);
            const auto rating = [&](int unit) { return circuit_.units[unit].rating; };
            const int holder = std::ranges::max(units, {}, rating);
            if (islands_.of_slot[topology_.slot(shared.node)] !=
                islands_.of_slot[slot_of(holder)]) {
                throw no_steady_state(circuit_.owners[shared.owner],
                                      "its units are not connected to the bus of its dispatch");
            }
            double total = 0;
            for (const int unit : units) total += rating(unit);
            for (const int unit : units) {
                Duty& duty = duties_[unit];
                duty.dispatch = shared.held;
                if (duty.dispatch.p) *duty.dispatch.p /= total;
                if (duty.dispatch.q) *duty.dispatch.q /= total;
                duty.holds_shared = unit == holder;
                if (unit == holder) continue;
                // Its powers are then counted from the holder's.
                duty.shares_p_with = duty.shares_q_with = holder;
                if (duty.dispatch.p) duty.dispatch.p = 0;
                if (duty.dispatch.q) duty.dispatch.q = 0;
            }
        }
    }

    void dispatch_idle_units() {
        const auto idles = [&](int unit) {
            return duties_[unit].behaviour.idles && !duties_[unit].dispatch.stated();
        };
        // A unit that is told its power cannot carry an island.
        std::vector<bool> fed(islands_.list.size());
        for (int unit = 0; unit < std::ssize(duties_); ++unit) {
            const Duty& duty = duties_[unit];
            const bool follows = duty.dispatch.q || duty.behaviour.v_weight == 0;
            if (!idles(unit) && !follows) fed[islands_.of_slot[slot_of(unit)]] = true;
        }
        for (int unit = 0; unit < std::ssize(duties_); ++unit) {
            if (!idles(unit)) continue;
            const int island = islands_.of_slot[slot_of(unit)];
            duties_[unit].dispatch = fed[island]
                                         ? Dispatch{.p = 0, .q = 0}
                                         : Dispatch{.v = duties_[unit].behaviour.v, .angle = 0};
            fed[island] = true;
        }
    }

    void choose_leaders() {
        for (int unit = 0; unit < std::ssize(duties_); ++unit) {
            if (circuit_.units[unit].type->consumer()) continue;
            const Duty& duty = duties_[unit];
            const int index = islands_.of_slot[slot_of(unit)];
            Island& island = islands_.list[index];
            island.linear = island.linear && duty.behaviour.stiff && !duty.dispatch.stated();
            island.droops = island.droops || (!duty.dispatch.p && duty.behaviour.droop > 0);
            if (duty.holds_angle()) {
                fix_frequency(island, unit);
            } else if (!island.slip && rank(unit) > rank(island.leader)) {
                island.leader = unit;
            }
        }
        for (Island& island : islands_.list) {
            Duty& leader = duties_[island.leader];
            // It only waits for a dead bus, which has no frequency to find.
            if (leader.open && leader.behaviour.synchronises && !island.slip) island.slip = 0;
            if (island.slip || island.droops || !leader.dispatch.p || !leader.dispatch.v) continue;
            leader.promised_p = std::exchange(leader.dispatch.p, std::nullopt);
            leader.dispatch.angle = 0;
            island.slip = leader.behaviour.slip;
        }
    }

    void share_buses() {
        std::map<int, int> voltage_holders, angle_holders;
        for (int unit = 0; unit < std::ssize(duties_); ++unit) {
            Duty& duty = duties_[unit];
            if (duty.shared >= 0 && !duty.holds_shared) continue;
            const int slot = topology_.slot(held_node(circuit_, duty, unit));
            const int driver = topology_.driver(slot);
            if (driver >= 0 && driver != unit) {
                yield_to_ideal_source(unit, driver);
                continue;
            }
            if (duty.dispatch.v) {
                const auto [first, added] = voltage_holders.emplace(slot, unit);
                if (!added) {
                    require_same(unit, first->second, *duties_[first->second].dispatch.v);
                    duty.shares_q_with = first->second;
                }
            }
            if (duty.dispatch.angle) {
                const auto [first, added] = angle_holders.emplace(slot, unit);
                if (!added) {
                    require_same_angle(unit, first->second);
                    duty.shares_p_with = first->second;
                }
            }
        }
    }

    void free_references() {
        std::set<std::pair<int, int>> taken;
        for (int unit = 0; unit < std::ssize(duties_); ++unit) {
            Duty& duty = duties_[unit];
            const Dispatch& d = duty.dispatch;
            const std::array own{d.p || d.angle ? duty.behaviour.active_reference : -1,
                                 d.q || d.v ? duty.behaviour.reactive_reference : -1};
            for (const int side : {0, 1}) {
                if (own[side] < 0) continue;
                const auto [device, constant] = duty.references[side] =
                    islands_.wiring.reference_behind(circuit_, {unit, own[side]}, side == 0);
                if (device < 0 || (device != unit && !taken.emplace(device, constant).second)) {
                    refuse_dispatch(unit, own[side], side, device >= 0);
                }
            }
        }
    }

private:
    [[noreturn]] void refuse_dispatch(int unit, int constant, int side, bool shared) const {
        const SteadyWiring& wiring = islands_.wiring;
        const Wire& setter = *wiring.inputs()[wiring.input_at(unit, constant)].setter;
        throw InputError(
            setter.where,
            fmt::format("{}: its dispatch needs {} reference to adjust, but '{}' sets it from a "
                        "controller {} remove the dispatch, or use 'adds'",
                        owner(unit).name, side == 0 ? "an active" : "a reactive", setter.name,
                        shared ? "whose reference serves another dispatch;"
                               : "that has none; name one under its model's 'references',"));
    }

    [[nodiscard]] int slot_of(int unit) const {
        return topology_.slot(circuit_.units[unit].terminal);
    }
    [[nodiscard]] const Owner& owner(int unit) const {
        return circuit_.owners[circuit_.units[unit].owner];
    }
    [[nodiscard]] std::tuple<bool, bool, double> rank(int unit) const {
        return {!duties_[unit].open, duties_[unit].dispatch.v.has_value(),
                circuit_.units[unit].rating};
    }

    void fix_frequency(Island& island, int unit) {
        const double slip = duties_[unit].behaviour.slip;
        if (!island.slip) {
            island.slip = slip;
            island.leader = unit;
            island.steered =
                duties_[unit].behaviour.stiff && !islands_.wiring.inputs_of(unit).empty();
        } else if (std::abs(*island.slip - slip) > 1e-9) {
            throw no_steady_state(
                owner(unit),
                fmt::format("it holds {:.9g} Hz, and '{}' in the same island {:.9g} Hz",
                            circuit_.frequency + slip / two_pi, owner(island.leader).name,
                            circuit_.frequency + *island.slip / two_pi));
        }
    }

    void require_same(int unit, int other, double voltage) const {
        if (std::abs(*duties_[unit].dispatch.v - voltage) <= 1e-9) return;
        throw no_steady_state(
            owner(unit), fmt::format("it regulates its bus to {:.9g} pu, and '{}' to {:.9g} pu",
                                     *duties_[unit].dispatch.v, owner(other).name, voltage));
    }

    void require_same_angle(int unit, int other) const {
        const double own = *duties_[unit].dispatch.angle;
        const double angle = duties_[other].dispatch.angle.value_or(duties_[other].behaviour.angle);
        if (std::abs(std::remainder(own - angle, two_pi)) <= 1e-9) return;
        throw no_steady_state(owner(unit),
                              fmt::format("it regulates its bus to {:.9g}°, and '{}' to {:.9g}°",
                                          own / degree, owner(other).name, angle / degree));
    }

    void yield_to_ideal_source(int unit, int source) {
        Dispatch& dispatch = duties_[unit].dispatch;
        if (!dispatch.v) return;
        require_same(unit, source,
                     duties_[source].dispatch.v.value_or(duties_[source].behaviour.v));
        if (dispatch.angle && !duties_[unit].promised_p) require_same_angle(unit, source);
        dispatch.v.reset();
        dispatch.q = 0;
        if (std::exchange(dispatch.angle, std::nullopt)) dispatch.p = 0;
    }

    const Circuit& circuit_;
    const Topology& topology_;
    Islands& islands_;
    std::vector<Duty>& duties_;
};

}  // namespace

SolveError no_steady_state(const Owner& owner, const std::string& reason) {
    return {owner.where, fmt::format("{}: no steady state: {}", owner.name, reason),
            ". Fix that, or use 'start: zero'"};
}

std::optional<SolveError> lack_of_balance(const Circuit& circuit, const Island& island) {
    if (island.slip || island.droops) return std::nullopt;
    return no_steady_state(
        circuit.owners[circuit.units[island.leader].owner],
        "its island has no source, governor or droop to balance the power, losses "
        "included; give one unit 'dispatch: {v, angle}'");
}

Islands::Islands(const Circuit& circuit, const Topology& topology)
    : wiring(circuit), of_slot(topology.size() + 1, -1) {
    for (int unit = 0; unit < std::ssize(circuit.units); ++unit) {
        duties.push_back(duty_of(circuit, unit, topology, wiring));
    }
    const std::vector<int> groups = group_slots(circuit, topology, duties);
    for (int unit = 0; unit < std::ssize(duties); ++unit) {
        int& island = of_slot[groups[topology.slot(circuit.units[unit].terminal)]];
        if (island >= 0 || circuit.units[unit].type->consumer()) continue;
        island = static_cast<int>(list.size());
        list.push_back({unit});
    }
    for (int slot = 0; slot < topology.size(); ++slot) of_slot[slot] = of_slot[groups[slot]];
    const auto draws_power_at = [&](int node) {
        if (const int island = of_slot[topology.slot(node)]; island >= 0)
            list[island].linear = false;
    };
    for (const Demand& demand : circuit.demands) draws_power_at(demand.node);
    for (const Unit& unit : circuit.units) {
        if (unit.type->consumer()) draws_power_at(unit.terminal);
    }
    DutySettler settler(circuit, topology, *this);
    settler.share_dispatches();
    settler.dispatch_idle_units();
    settler.choose_leaders();
    settler.share_buses();
    settler.free_references();
}

}  // namespace gridwave
