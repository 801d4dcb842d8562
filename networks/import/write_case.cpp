#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <map>
#include <set>

#include "components/network/star_legs.hpp"
#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t comment_width = 100;
constexpr Complex typical_stator{0.003, 0.15};
constexpr Complex typical_source_impedance{0.01, 0.2};

/// One YAML flow map, `{key: value, ...}`.
class FlowMap {
public:
    FlowMap& word(std::string_view key, std::string_view value) {
        text_ += fmt::format("{}{}: {}", text_.empty() ? "" : ", ", key, value);
        return *this;
    }

    FlowMap& number(std::string_view key, double value, std::string_view unit = {}) {
        if (!std::isfinite(value)) {
            throw InputError(
                fmt::format("'{}' of {} comes out as {}; the file's values are far out of range",
                            key, text(), value));
        }
        return word(key, fmt::format("{:.12g}{}{}", value + 0.0, unit.empty() ? "" : " ", unit));
    }

    FlowMap& unless(double fallback, std::string_view key, double value) {
        return value == fallback ? *this : number(key, value);
    }

    FlowMap& map(std::string_view key, const FlowMap& inner) { return word(key, inner.text()); }
    FlowMap& all(const YamlKeys& keys) {
        for (const auto& [key, value] : keys) word(key, value);
        return *this;
    }
    FlowMap& state(bool closed) { return closed ? *this : word("closed", "false"); }
    [[nodiscard]] std::string text() const { return "{" + text_ + "}"; }

private:
    std::string text_;
};

void add_end_shunt(FlowMap& keys, std::string_view end, Complex y) {
    if (y != 0.0) keys.map(end, FlowMap().unless(0, "g", y.real()).unless(0, "b", y.imag()));
}

/// What a winding's vector group leaves of its lag behind the first.
double extra_lag(const GridBranch& first, std::size_t winding, double lag) {
    return first.group.empty() ? lag : std::remainder(lag - 30 * first.group[winding].clock, 360);
}

FlowMap& add_pairs(FlowMap& keys, const StarLegs& legs) {
    const WindingPairs z = winding_pairs(legs);
    for (const auto& [pair, k] : {std::pair{"12", 0}, {"13", 2}, {"23", 1}}) {
        keys.number(fmt::format("r{}", pair), z[k].real() < 1e-14 ? 0 : z[k].real());
        keys.number(fmt::format("x{}", pair), z[k].imag());
    }
    return keys;
}

FlowMap three_winding_keys(std::span<const GridBranch> legs, const Grid& grid) {
    const GridBranch& first = legs[0];
    FlowMap keys;
    keys.word("type", three_winding_type).word("from", grid.buses[first.from].name);
    keys.word("to", grid.buses[legs[1].from].name).word("tertiary", grid.buses[legs[2].from].name);
    add_pairs(keys, {legs[0].z, legs[1].z, legs[2].z});
    if (!first.group_name.empty()) keys.word("group", first.group_name);
    for (std::size_t k = 0; k < 3; ++k) {
        keys.unless(1, fmt::format("tap{}", k + 1), legs[k].tap);
        keys.unless(0, fmt::format("shift{}", k + 1),
                    extra_lag(first, k, first.shift - legs[k].shift));
    }
    if (FlowMap zero; first.z0)
        keys.map("zero", add_pairs(zero, {*first.z0, *legs[1].z0, *legs[2].z0}));
    add_end_shunt(keys, "from_shunt", first.from_shunt);
    return keys.word("star", grid.buses[first.to].name).state(first.closed);
}

FlowMap branch_keys(const GridBranch& branch, const Grid& grid) {
    FlowMap keys;
    const bool is_line = branch.type == BranchType::line;
    const bool is_breaker = branch.type == BranchType::breaker;
    keys.word("type", is_line ? "line" : is_breaker ? "breaker" : "transformer");
    keys.word("from", grid.buses[branch.from].name).word("to", grid.buses[branch.to].name);
    if (is_breaker) return keys.state(branch.closed);
    keys.number("r", branch.z.real()).number("x", branch.z.imag()).unless(0, "b", branch.b);
    if (!branch.group_name.empty()) keys.word("group", branch.group_name);
    keys.unless(1, "tap", branch.tap).unless(0, "shift", extra_lag(branch, 1, branch.shift));
    if (branch.z0) keys.number("r0", branch.z0->real()).number("x0", branch.z0->imag());
    if (branch.b0 && is_line) keys.number("b0", *branch.b0);
    add_end_shunt(keys, "from_shunt", branch.from_shunt);
    add_end_shunt(keys, "to_shunt", branch.to_shunt);
    if (branch.distributed) keys.word("model", "distributed");
    return keys.state(branch.closed);
}

std::string branch_lines(const Grid& grid) {
    std::string text = grid.branches.empty() ? "" : "  # Branches\n";
    for (std::span rest(grid.branches); !rest.empty();) {
        const bool is_star = rest[0].type == BranchType::winding;
        const FlowMap keys = is_star ? three_winding_keys(rest, grid) : branch_keys(rest[0], grid);
        text += fmt::format("  {}: {}\n", rest[0].name, keys.text());
        rest = rest.subspan(is_star ? 3 : 1);
    }
    return text;
}

FlowMap keys_at(std::string_view type, std::size_t bus, const Grid& grid) {
    return FlowMap().word("type", type).word("bus", grid.buses[bus].name);
}

FlowMap power_keys(Complex power) {
    return FlowMap().number("p", power.real(), "MW").number("q", power.imag(), "Mvar");
}

FlowMap dispatch_keys(const GridUnit& unit, const Grid& grid) {
    if (unit.holds == Holds::p_and_q) return power_keys(unit.power);
    if (unit.holds == Holds::p_and_v) {
        return FlowMap().number("p", unit.power.real(), "MW").number("v", unit.v);
    }
    return FlowMap().number("v", unit.v).number("angle", grid.buses[unit.bus].angle);
}

/// SEXS and TGOV1 are faster without a type, as the machine's own groups of keys.
void add_regulator(std::string_view slot, const std::optional<ModelValues>& values, bool built_in,
                   FlowMap& keys) {
    if (!values) return;
    const std::string_view type = values->type().name;
    FlowMap inner;
    if (!built_in || (type != typical_exciter_type && type != typical_governor_type))
        inner.word("type", type);
    keys.map(slot, inner.all(values->keys()));
}

bool is_classical(const GridUnit& unit) {
    const auto& machine = unit.dynamics.machine;
    return unit.type == machine_type && machine && machine->type().name == classical_type;
}

void add_machine_keys(const GridUnit& unit, FlowMap& keys) {
    const Dynamics& data = unit.dynamics;
    if (data.machine) keys.all(data.machine->keys());
    if (data.machine && !is_classical(unit) && (*data.machine)["s12"] > 0)
        keys.word("saturation", data.machine->type().name);
    add_regulator("governor", data.governor, !is_classical(unit), keys);
    add_regulator("exciter", data.exciter, true, keys);
    add_regulator("stabiliser", data.stabiliser, false, keys);
}

/// Those of the user's models that a machine has.
std::string model_lines(const Grid& grid) {
    std::set<const ComponentType*> used;
    for (const GridUnit& unit : grid.units) {
        const Dynamics& data = unit.dynamics;
        for (const auto* each : {&data.exciter, &data.governor, &data.stabiliser}) {
            if (*each) used.insert(&(*each)->type());
        }
    }
    std::string text;
    for (const UserModel& model : grid.models) {
        if (used.contains(model.type.get())) text += model.yaml;
    }
    return text.empty() ? text : "\nmodels:\n" + text;
}

std::string controller_lines(const Grid& grid) {
    std::string text = grid.controllers.empty() ? "" : "  # Controllers and relays\n";
    for (const auto& [name, entry] : grid.controllers)
        text += fmt::format("  {}: {}\n", name, entry);
    return text;
}

/// A machine's zero sequence is its stator's leakage and three times its neutral's impedance.
void add_grounding(const GridUnit& unit, const Grid& grid, FlowMap& keys) {
    if (!unit.z0) return;
    const Complex z0 = *unit.z0 * unit.rating / grid.base_power;
    if (unit.type == source_type) {
        keys.number("r0", std::max(z0.real(), 0.0)).number("x0", std::max(z0.imag(), 0.0));
    } else if (unit.type == machine_type) {
        Complex stator = typical_stator;
        if (std::optional<ModelValues> machine = unit.dynamics.machine) {
            stator = {(*machine)["ra"], (*machine)[is_classical(unit) ? "xdp" : "xl"]};
        }
        const Complex neutral = (z0 - stator) / 3.0;
        keys.map("neutral", FlowMap()
                                .number("r", std::max(neutral.real(), 0.0))
                                .number("x", std::max(neutral.imag(), 0.0)));
    }
}

/// A converter that holds a voltage in the power flow supports it in a run. Without the
/// ride-through its droop would wind up in a fault.
void add_voltage_support(const GridUnit& unit, FlowMap& keys) {
    const double q = unit.power.imag(), room = 1e-3 * unit.rating;
    const double least = std::min(std::max(unit.q_min, -unit.rating), q - room);
    const double most = std::max(std::min(unit.q_max, unit.rating), q + room);
    keys.map("voltage_droop", FlowMap().number("v_ref", unit.v)).map("ride_through", {});
    keys.map("limits", FlowMap().number("q_min", least, "Mvar").number("q_max", most, "Mvar"));
}

FlowMap unit_keys(const GridUnit& unit, const Grid& grid) {
    FlowMap keys = keys_at(is_classical(unit) ? classical_type : unit.type, unit.bus, grid);
    keys.number("rating", unit.rating, "MVA").map("dispatch", dispatch_keys(unit, grid));
    if (unit.type == machine_type) add_machine_keys(unit, keys);
    add_grounding(unit, grid, keys);
    if (unit.is_load && unit.type == follower_type) {
        // A fast PLL would chase the unit's own voltage in a fault, and never come back.
        keys.number("i_max", 1.1).map("pll", FlowMap().number("kp", 10).number("ki", 25));
        keys.map("bridge", FlowMap().number("dc_voltage", 2.4));
        if (unit.regulates) add_voltage_support(unit, keys);
    }
    if (unit.type == source_type) {
        const Complex z = unit.z.imag() > 0 ? unit.z : typical_source_impedance;
        keys.number("r", std::max(z.real(), 0.0)).number("x", z.imag());
    }
    return keys.all(unit.keys);
}

std::string wrapped_comment(std::string_view sentence) {
    std::string text;
    for (std::string_view lead = "# - "; !sentence.empty(); lead = "#   ") {
        const std::size_t room = comment_width - lead.size();
        std::size_t end = sentence.size() <= room ? sentence.size() : sentence.rfind(' ', room);
        if (end == std::string_view::npos) end = std::min(sentence.find(' '), sentence.size());
        text += fmt::format("{}{}\n", lead, sentence.substr(0, end));
        sentence.remove_prefix(std::min(end + 1, sentence.size()));
    }
    return text;
}

double commonest_kv(const Grid& grid) {
    std::map<double, int> counts;
    for (const GridBus& bus : grid.buses) ++counts[bus.kv];
    return std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })
        ->first;
}

std::string heading(const Grid& grid) {
    const std::string file = std::filesystem::path(grid.file).filename().string();
    std::string text =
        fmt::format("# Imported from {}. Substituted or left out:\n", printable(file));
    for (const std::string& note : grid.notes.sentences(std::numeric_limits<std::size_t>::max())) {
        text += wrapped_comment(note);
    }
    FlowMap base;
    base.number("power", grid.base_power, "MVA").number("voltage", commonest_kv(grid), "kV");
    base.number("frequency", grid.frequency, "Hz");
    return text + fmt::format("format: 1\nbase: {}\n", base.text()) +
           "simulation: {step: 50 us, stop: 1 s}\n"
           "record: {every: 1 ms, signals: [gen*.p, gen*.q, gen*.v, gen*.f, b*.v]}\n";
}

std::string bus_lines(const Grid& grid) {
    const std::vector<bool> used = grid.used_buses();
    std::string text = "\nbuses:\n";
    for (std::size_t k = 0; k < used.size(); ++k) {
        if (!used[k]) continue;
        const GridBus& bus = grid.buses[k];
        text += fmt::format("  {}: {}{}{}\n", bus.name,
                            FlowMap().number("voltage", bus.kv, "kV").text(),
                            bus.label.empty() ? "" : "  # ", printable(bus.label));
    }
    return text;
}

template <class Item, class Keys>
std::string component_lines(std::string_view title, const std::vector<Item>& items, Keys keys) {
    std::string text = items.empty() ? "" : fmt::format("  # {}\n", title);
    for (const Item& item : items) text += fmt::format("  {}: {}\n", item.name, keys(item).text());
    return text;
}

}  // namespace

std::string write_case(const Grid& grid) {
    const auto unit = [&](const GridUnit& item) { return unit_keys(item, grid); };
    const auto load = [&](const GridLoad& item) {
        FlowMap keys = keys_at("load", item.bus, grid);
        keys.map("dispatch", power_keys(item.demand()));
        if (!item.grounded) keys.word("connection", "ungrounded");
        return keys.all(item.keys).state(item.closed);
    };
    const auto shunt = [&](const GridShunt& item) {
        FlowMap keys = keys_at("shunt", item.bus, grid);
        keys.unless(0, "g", item.y.real()).unless(0, "b", item.y.imag());
        if (item.y0) {
            keys.unless(item.y.real(), "g0", std::max(item.y0->real(), 0.0));
            keys.unless(item.y.imag(), "b0", item.y0->imag());
        }
        return keys.state(item.closed);
    };
    return heading(grid) + model_lines(grid) + bus_lines(grid) + "\ncomponents:\n" +
           component_lines("Generating units", grid.units, unit) +
           component_lines("Loads", grid.loads, load) +
           component_lines("Shunts", grid.shunts, shunt) + branch_lines(grid) +
           controller_lines(grid);
}

}  // namespace gridwave::importing
