#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <map>
#include <set>

#include "networks/import/steps.hpp"

namespace gridwave::importing {
namespace {

constexpr std::size_t comment_width = 100;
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

FlowMap branch_keys(const GridBranch& branch, const Grid& grid) {
    FlowMap keys;
    const bool is_line = branch.type == BranchType::line;
    const bool is_breaker = branch.type == BranchType::breaker;
    keys.word("type", is_line ? "line" : is_breaker ? "breaker" : "transformer");
    keys.word("from", grid.buses[branch.from].name).word("to", grid.buses[branch.to].name);
    if (!is_breaker) {
        keys.number("r", branch.z.real()).number("x", branch.z.imag()).unless(0, "b", branch.b);
        keys.unless(1, "tap", branch.tap).unless(0, "shift", branch.shift);
    }
    return keys.state(branch.closed);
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

FlowMap unit_keys(const GridUnit& unit, const Grid& grid) {
    FlowMap keys = keys_at(is_classical(unit) ? classical_type : unit.type, unit.bus, grid);
    keys.number("rating", unit.rating, "MVA").map("dispatch", dispatch_keys(unit, grid));
    if (unit.type == machine_type) add_machine_keys(unit, keys);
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
    const auto branch = [&](const GridBranch& item) { return branch_keys(item, grid); };
    const auto load = [&](const GridLoad& item) {
        return keys_at("load", item.bus, grid)
            .map("dispatch", power_keys(item.demand()))
            .all(item.keys)
            .state(item.closed);
    };
    const auto shunt = [&](const GridShunt& item) {
        FlowMap keys = keys_at("shunt", item.bus, grid);
        return keys.unless(0, "g", item.y.real()).unless(0, "b", item.y.imag()).state(item.closed);
    };
    return heading(grid) + model_lines(grid) + bus_lines(grid) + "\ncomponents:\n" +
           component_lines("Generating units", grid.units, unit) +
           component_lines("Loads", grid.loads, load) +
           component_lines("Shunts", grid.shunts, shunt) +
           component_lines("Branches", grid.branches, branch) + controller_lines(grid);
}

}  // namespace gridwave::importing
