#include "networks/case/plant_control.hpp"

#include <fmt/format.h>

#include "engine/graph.hpp"
#include "networks/case/map_reader.hpp"

namespace gridwave {
namespace {

double key_value(const Component& component, std::string_view key) {
    const int row = component.type->find(key);
    return row < 0 ? absent : component.values[row];
}

bool states_dispatch(const Component& component) {
    return given(key_value(component, "dispatch.p")) || given(key_value(component, "dispatch.v"));
}

/// For each bus, the next bus along each branch and that branch.
using BusLinks = Buckets<std::pair<int, int>>;

BusLinks links_of(const Case& source) {
    std::vector<std::pair<int, std::pair<int, int>>> pairs;
    for (int index = 0; index < std::ssize(source.components); ++index) {
        const Component& component = source.components[index];
        int first = -1;
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            const Parameter& row = component.type->parameters[k];
            if (row.kind != Kind::bus || !row.required) continue;
            const auto bus = static_cast<int>(component.values[k]);
            if (first >= 0)
                pairs.insert(pairs.end(), {{first, {bus, index}}, {bus, {first, index}}});
            if (first < 0) first = bus;
        }
    }
    return {static_cast<int>(source.buses.size()), pairs};
}

class PlantWiring {
public:
    PlantWiring(Case& result, int index)
        : result_(result),
          index_(index),
          plant_(result.components[index]),
          rating_(key_value(plant_, "rating")) {}

    void connect(std::optional<BusLinks>& links) {
        check_references();
        const double bus = plant_.members.empty() || given(key_value(plant_, "bus"))
                               ? key_value(plant_, "bus")
                               : unit_bus();
        if (given(bus)) {
            sense("inputs.v", {true, static_cast<int>(bus), "v"});
            if (key_value(plant_, "fflag") != 0)
                sense("inputs.frequency", {true, static_cast<int>(bus), "frequency"});
        }
        if (const double branch = key_value(plant_, "branch"); given(branch)) {
            if (!links) links = links_of(result_);
            sense_branch(static_cast<int>(branch), bus, *links);
        }
        const bool sums_p = is_open("inputs.p"), sums_q = is_open("inputs.q");
        const double share = rating_ / rating_of_members(result_, plant_);
        for (const int member : plant_.members) {
            Component& unit = result_.components[member];
            const double weight = key_value(unit, "rating") / rating_;
            const auto [active, reactive] = references_of(unit);
            if (sums_p) add("inputs.p", {false, member, "p"}, weight);
            if (sums_q) add("inputs.q", {false, member, "q"}, weight);
            add("inputs.p_units", {false, member, "p"}, weight);
            if (unit.type->parameters[reactive].kind == Kind::reactive_power)
                add("inputs.q_units", {false, member, "q"}, weight);
            unit.connections.push_back(
                {{false, index_, "q_ext"}, reactive, share, true, plant_.where, true});
            if (key_value(plant_, "fflag") == 0) continue;
            unit.connections.push_back(
                {{false, index_, "p_ext"}, active, share, true, plant_.where, true});
        }
    }

private:
    [[noreturn]] void refuse(const std::string& message) const {
        reject(plant_.where, plant_.name, message);
    }

    [[nodiscard]] double unit_bus() const {
        return key_value(result_.components[plant_.members[0]], "bus");
    }

    /// A dispatch decides what its references are, so it leaves no room for a stated one.
    void check_references() const {
        const auto dispatched = [&](int member) {
            return states_dispatch(result_.components[member]);
        };
        const bool own = states_dispatch(plant_);
        if (!own && (plant_.members.empty() || !std::ranges::all_of(plant_.members, dispatched)))
            return;
        for (const std::string_view key : {"v_ref", "q_ref", "p_ref"}) {
            if (!given(key_value(plant_, key))) continue;
            refuse(
                fmt::format("'{}' contradicts {} 'dispatch', which decides it; remove one, or set "
                            "'{}' in an event",
                            key, own ? "its" : "its units'", key));
        }
    }

    [[nodiscard]] std::array<int, 2> references_of(const Component& unit) const {
        auto [active, reactive] = unit.type->references(unit.values);
        // A unit that holds a power factor takes no reactive order, as in the standard.
        if (reactive >= 0 && unit.type->parameters[reactive].kind == Kind::number)
            reactive = unit.type->find("q_ref");
        const auto takes = [&](int row) {
            return row >= 0 && unit.type->parameters[row].key.ends_with("_ref");
        };
        if (!takes(reactive)) {
            refuse(fmt::format(
                "'{}' has no 'q_ref' or 'v_ref' that it follows; take it out of 'units'",
                unit.name));
        }
        if (!takes(active) && key_value(plant_, "fflag") != 0) {
            refuse(fmt::format(
                "'{}' has no 'p_ref' that it follows; take it out of 'units', or give 'fflag: 0'",
                unit.name));
        }
        return {active, reactive};
    }

    /// Whether the case leaves an input to its default.
    [[nodiscard]] bool is_open(std::string_view input) const {
        const int row = plant_.type->find(input);
        const double value = plant_.values[row];
        return !plant_.setter(row) &&
               (!given(value) || value == plant_.type->parameters[row].fallback);
    }

    void add(std::string_view input, SignalName signal, double scale) {
        const int row = plant_.type->find(input);
        plant_.connections.push_back(
            {std::move(signal), row, scale, plant_.setter(row) != nullptr, plant_.where, true});
    }

    void sense(std::string_view input, SignalName signal, double scale = 1) {
        if (is_open(input)) add(input, std::move(signal), scale);
    }

    /// Whether `from` is fewer branches away from the units than `to`, without `branch` itself.
    [[nodiscard]] bool leads_away(int branch, int from, int to, const BusLinks& links) const {
        if (plant_.members.empty()) return true;
        std::vector<int> reached{static_cast<int>(unit_bus())};
        std::vector<bool> seen(result_.buses.size());
        for (std::size_t k = 0; k < reached.size(); ++k) {
            if (reached[k] == from || reached[k] == to) return reached[k] == from;
            for (const auto& [bus, through] : links[reached[k]]) {
                if (through == branch || seen[bus]) continue;
                seen[bus] = true;
                reached.push_back(bus);
            }
        }
        refuse(fmt::format("its units are not connected to '{}'", result_.components[branch].name));
    }

    void sense_branch(int index, double bus, const BusLinks& links) {
        const Component& branch = result_.components[index];
        const double from = key_value(branch, "from"), to = key_value(branch, "to");
        if (!given(from) || !given(to)) {
            refuse(fmt::format(
                "'branch' must name a line, a transformer or a breaker, but '{}' is a {}",
                branch.name, branch.type->name));
        }
        const bool forward = leads_away(index, static_cast<int>(from), static_cast<int>(to), links);
        const bool has_two_ends =
            std::ranges::count(branch.type->details, "p_to", &Quantity::name) > 0;
        const bool at_to = has_two_ends && (bus == to || (bus != from && !forward));
        const double scale = (forward != at_to ? 1 : -1) * key_value(branch, "rating") / rating_;
        sense("inputs.p", {false, index, at_to ? "p_to" : "p"}, scale);
        sense("inputs.q", {false, index, at_to ? "q_to" : "q"}, scale);
    }

    Case& result_;
    int index_;
    Component& plant_;
    double rating_;
};

}  // namespace

double read_members(const YamlNode& list, const CaseNames& names, Component& component) {
    const std::string& owner = component.name;
    for (const YamlNode& item : list.is_list() ? std::span(list.items) : std::span(&list, 1)) {
        const int index = names.component(read_word(item, owner), item.where, owner);
        const ComponentType& type = *names.source().components[index].type;
        if (type.references == nullptr) {
            reject(item.where, owner,
                   fmt::format("'{}' takes generating units, but '{}' is a {}", list.key, item.text,
                               type.name));
        }
        if (std::ranges::count(component.members, index) > 0) {
            reject(item.where, owner,
                   fmt::format("'{}' is named twice in '{}'", item.text, list.key));
        }
        component.members.push_back(index);
    }
    return static_cast<double>(component.members.size());
}

double rating_of_members(const Case& source, const Component& component) {
    double sum = 0;
    for (const int member : component.members)
        sum += key_value(source.components[member], "rating");
    return sum;
}

std::string members_yaml(const Case& source, const Component& component) {
    std::string text;
    for (const int member : component.members) {
        text += (text.empty() ? "" : ", ") + yaml_word(source.components[member].name);
    }
    return "[" + text + "]";
}

void imply_connections(Case& result) {
    std::optional<BusLinks> links;
    for (int index = 0; index < std::ssize(result.components); ++index) {
        Component& component = result.components[index];
        if (is_plant_controller(*component.type)) PlantWiring(result, index).connect(links);
        if (const double bus = key_value(component, "reec.bus"); given(bus)) {
            component.connections.push_back({{true, static_cast<int>(bus), "v"},
                                             component.type->find("reec.v_remote"),
                                             1,
                                             false,
                                             component.where,
                                             true});
        }
    }
}

}  // namespace gridwave
