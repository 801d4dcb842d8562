#include <fmt/format.h>

#include <algorithm>

#include "components/protection/relay.hpp"
#include "networks/case/commands.hpp"
#include "networks/case/connections.hpp"
#include "networks/case/libraries.hpp"
#include "networks/case/limits.hpp"
#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/plant_control.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/slot_parts.hpp"
#include "networks/case/traces.hpp"

namespace gridwave {
namespace {

int add_bus(const std::string& name, double voltage, const Location& where, CaseNames& names,
            Case& result) {
    const auto index = static_cast<int>(result.buses.size());
    names.add(name, {true, index}, where);
    result.buses.push_back({name, voltage, where});
    return index;
}

/// The component with its type, and no values yet.
Component typed_component(const YamlNode& entry, const Case& source) {
    if (entry.is_null()) {
        reject(entry.key_where(), entry.key, "there is no such component for null to remove");
    }
    const YamlNode* word = entry.find("type");
    if (!word) {
        map_items(entry, entry.key);
        reject(entry.key_where(), entry.key,
               "the key 'type' is missing; 'gridwave components' lists the types");
    }
    const ComponentType& type =
        component_type(read_word(*word, entry.key), word->where, entry.key, source.models);
    Component component{entry.key, &type, {}, entry.key_where()};
    for (const UserModel& model : source.models) {
        if (model.type.get() == &type) component.own_type = model.type;
    }
    return component;
}

/// Adds a component for each controller in a machine's slot, and returns their entries.
std::vector<YamlNode> add_parts(std::span<const YamlNode> entries, Case& result) {
    std::vector<YamlNode> parts;
    for (int host = 0; host < std::ssize(entries); ++host) {
        for (const Slot& slot : machine_slots) {
            const YamlNode* item = entries[host].find(slot.key);
            if (!item || !fills_slot(*result.components[host].type, *item)) continue;
            const YamlNode& entry = parts.emplace_back(part_entry(entries[host], *item, result));
            result.components[host].parts.push_back(static_cast<int>(result.components.size()));
            Component& part = result.components.emplace_back(typed_component(entry, result));
            part.host = host;
            adopt_library(entry, part, result);
            check_fit(part, entry, result);
        }
    }
    return parts;
}

/// Fills in one component's values from its entry.
class ComponentReader {
public:
    ComponentReader(const YamlNode& entry, Component& component, CaseNames& names, Case& result)
        : component_(component), type_(*component.type), names_(names), result_(result) {
        for (const YamlNode& item : entry.items) {
            if (item.key == "type") continue;
            if (type_.block && collect_inputs(item)) continue;
            if (find_slot(type_, item.key) && (fills_slot(type_, item) || type_.find(item.key) < 0))
                continue;
            if (const auto colon = item.key.find(':'); colon != std::string::npos) {
                reject(item.key_where(), entry.key,
                       fmt::format("put a space after the colon, as in '{}: {}'",
                                   shortened(item.key.substr(0, colon)),
                                   shortened(item.key.substr(colon + 1))));
            }
            if (const auto dot = item.key.find('.'); dot != std::string::npos) {
                reject(item.key_where(), entry.key,
                       fmt::format("keys have no dots here; write {}: {{{}: ...}}",
                                   item.key.substr(0, dot), item.key.substr(dot + 1)));
            }
            collect_stated(type_, item.key, item, entry.key, stated_);
        }
        for (const auto& [alias, key] : type_.aliases) {
            // Of two from different places, the later overrides the earlier.
            const YamlNode *one = entry.find(alias), *other = entry.find(key);
            if (!one || !other || one->is_null() || other->is_null()) continue;
            if (one->where.file != other->where.file) continue;
            reject(one->key_where(), entry.key,
                   fmt::format("'{}' is another name for '{}'; give only one of them", alias, key));
        }
    }

    void read() {
        for (const Parameter& row : type_.parameters) {
            const double fallback = row.nominal ? result_.base.frequency : row.fallback;
            component_.values.push_back(row.kind == Kind::group ? 0 : fallback);
        }
        // Buses and the rating come first, since they are the base of the other values.
        for (const StatedKey& key : stated_) {
            if (sets_base(key)) component_.values[key.parameter] = value_of(key, result_.base);
        }
        if (!component_.members.empty() && !node_of("rating")) {
            component_.values[type_.find("rating")] = rating_of_members(result_, component_);
        }
        const Base base = base_of(result_, component_);
        if (const int rating = type_.find("rating"); rating >= 0 && component_.host >= 0) {
            component_.values[rating] = base.power / result_.base.power;
        }
        for (const StatedKey& key : stated_) {
            if (!sets_base(key)) component_.values[key.parameter] = value_of(key, base);
        }
        apply_presets();
        check_required();
        check_ends();
        check_length();
        read_trace(stated_, component_, result_);
        if (!type_.check) return;
        auto problem = type_.check(component_.values);
        if (!problem && type_.check_start) problem = type_.check_start(component_.values);
        if (problem) {
            reject(place_of(problem->key), component_.name, problem->message);
        }
    }

private:
    /// Takes the constants among a controller's inputs. Returns whether `item` is of its wiring.
    bool collect_inputs(const YamlNode& item) {
        if (item.key == "opens" || item.key == "closes" || item.key == "sheds") return true;
        if (item.key != "inputs") return item.key == "adds" || item.key == "sets";
        for (const YamlNode& input : map_items(item, component_.name)) {
            if (names_a_signal(input)) continue;
            collect_stated(type_, "inputs." + input.key, input, component_.name, stated_);
        }
        return true;
    }

    [[nodiscard]] bool sets_base(const StatedKey& key) const {
        const Kind kind = type_.parameters[key.parameter].kind;
        return kind == Kind::bus || kind == Kind::rating || kind == Kind::length ||
               kind == Kind::component || kind == Kind::components;
    }

    double value_of(const StatedKey& key, const Base& base) {
        const Parameter& row = type_.parameters[key.parameter];
        const YamlNode& node = *key.node;
        if (row.kind == Kind::group) return parse_flag(node.text).value_or(true) ? 1 : 0;
        if (row.kind == Kind::text) return 0;
        if (row.kind == Kind::list) return list_of(key, base);
        if (row.kind == Kind::bus) return bus_of(node);
        if (row.kind == Kind::component) return component_of(node, row.choices);
        if (row.kind == Kind::components) return read_members(node, names_, component_);
        return read_value(node, component_.name, row, base);
    }

    /// Returns how many numbers it has.
    double list_of(const StatedKey& key, const Base& base) {
        const Parameter& row = type_.parameters[key.parameter];
        Parameter each{.range = row.range, .unit = row.unit};
        if (row.unit == "s") each.kind = Kind::time;
        if (row.unit == "deg") each.kind = Kind::angle;
        std::vector<double> numbers;
        for (YamlNode item : one_or_many(*key.node)) {
            item.key = key.node->key;
            numbers.push_back(read_quantity(item, component_.name, each, base));
        }
        const auto count = static_cast<double>(numbers.size());
        component_.lists[key.parameter] = std::make_shared<std::vector<double>>(std::move(numbers));
        return count;
    }

    int bus_of(const YamlNode& node) {
        const std::string& name = read_word(node, component_.name);
        if (const auto known = names_.find(name); known && known->is_bus) return known->index;
        return add_bus(name, result_.base.voltage, node.where, names_, result_);
    }

    [[nodiscard]] int component_of(const YamlNode& node, std::string_view wanted) const {
        const std::string& owner = component_.name;
        const int index = names_.component(read_word(node, owner), node.where, owner);
        const std::string_view found = result_.components[index].type->name;
        const std::vector<std::string> types = split_choices(wanted);
        if (!types.empty() && std::find(types.begin(), types.end(), found) == types.end()) {
            reject(node.where, owner,
                   fmt::format("'{}' must name a {}, but '{}' is a {}", node.key, wanted, node.text,
                               found));
        }
        return index;
    }

    /// The node of this key, or of the first key in this group.
    [[nodiscard]] const YamlNode* node_of(std::string_view key) const {
        for (const StatedKey& each : stated_) {
            const std::string_view other = type_.parameters[each.parameter].key;
            if (other.starts_with(key) && (other == key || other[key.size()] == '.'))
                return each.node;
        }
        return nullptr;
    }

    [[nodiscard]] Location place_of(std::string_view key) const {
        const YamlNode* node = node_of(key);
        return node ? node->key_where() : component_.where;
    }

    [[nodiscard]] bool states_all(std::string_view keys) const {
        return std::ranges::all_of(split_choices(keys),
                                   [&](const std::string& key) { return node_of(key) != nullptr; });
    }

    void apply_presets() {
        for (const Preset& preset : type_.presets) {
            const int row = type_.find(preset.key);
            const double selector = row >= 0 ? component_.values[row] : absent;
            const bool applies = preset.choice.empty()
                                     ? (row >= 0 ? selector == 0 : !states_all(preset.key))
                                     : given(selector) && value_text(type_.parameters[row],
                                                                     selector) == preset.choice;
            if (!applies) continue;
            for (const auto& [key, value] : preset.values) {
                if (node_of(key)) continue;
                const int index = type_.find(key);
                component_.values.at(index) = value;
                if (type_.parameters[index].kind == Kind::frequency && relay_kind(type_)) {
                    component_.values[index] *= result_.base.frequency / relay_preset_frequency;
                }
            }
        }
    }

    void check_required() const {
        for (std::size_t k = 0; k < type_.parameters.size(); ++k) {
            const Parameter& row = type_.parameters[k];
            const double value = component_.values[k];
            if (row.is_input()) continue;  // a wire may yet bring it
            if (!row.required || (row.kind == Kind::group ? value != 0 : given(value))) continue;
            if (missing_group(component_, row.key) >= 0 || is_dispatched(component_, row)) continue;
            reject(place_of(row.key.substr(0, row.key.rfind('.'))), component_.name,
                   fmt::format("the key '{}' is missing; add it ({})", row.key, row.meaning));
        }
    }

    /// A value that was meant per kilometre must not pass for that of the whole line.
    void check_length() const {
        const auto per_length = [](const StatedKey& key) { return is_per_length(key.node->text); };
        if (base_of(result_, component_).length == 0) return;
        if (std::ranges::none_of(stated_, per_length)) {
            reject(place_of("length"), component_.name,
                   "'length' multiplies only values per length; write them as in 'x: 0.3 ohm/km'");
        }
        for (const StatedKey& stated : stated_) {
            const std::string_view key = type_.parameters[stated.parameter].key;
            constexpr std::array<std::string_view, 6> along{"r", "x", "b", "r0", "x0", "b0"};
            if (std::ranges::count(along, key) == 0 || per_length(stated) ||
                !(std::abs(component_.values[stated.parameter]) > 0)) {
                continue;
            }
            result_.file_warnings.push_back(stated.node->where.prefix(
                fmt::format("{}: '{}' is taken for the whole line, unlike its other values; if it "
                            "is per length, give it a unit that ends in '/km'",
                            component_.name, key)));
        }
    }

    void check_ends() const {
        const std::string first = type_.find("from") >= 0 ? "from" : "bus";
        const int from = type_.find(first);
        const int to = type_.find("to");
        if (from >= 0 && to >= 0 && component_.values[from] == component_.values[to]) {
            reject(place_of("to"), component_.name,
                   "'" + first + "' and 'to' are the same bus; name two different buses");
        }
    }

    Component& component_;
    const ComponentType& type_;
    CaseNames& names_;
    Case& result_;
    std::vector<StatedKey> stated_;
};

/// A bus that is only measured is dead for ever, so its name must be a mistake.
void check_sensed_buses(const Case& source) {
    std::vector<bool> connected(source.buses.size());
    std::vector<std::pair<const Component*, std::size_t>> sensed;
    for (const Component& component : source.components) {
        for (std::size_t k = 0; k < component.values.size(); ++k) {
            const Parameter& row = component.type->parameters[k];
            if (row.kind != Kind::bus || !given(component.values[k])) continue;
            const auto bus = static_cast<std::size_t>(component.values[k]);
            if (row.required || !component.type->is_device()) {
                connected[bus] = true;
            } else {
                sensed.emplace_back(&component, bus);
            }
        }
    }
    for (const auto& [component, bus] : sensed) {
        if (connected[bus]) continue;
        std::vector<std::string> known;
        for (std::size_t k = 0; k < connected.size(); ++k) {
            if (connected[k]) known.push_back(source.buses[k].name);
        }
        const std::string& name = source.buses[bus].name;
        reject(source.buses[bus].where, component->name,
               fmt::format("nothing is connected to the bus '{}' that it measures{}", name,
                           hint(name, known)));
    }
}

}  // namespace

const ComponentType& component_type(std::string_view name, const Location& where,
                                    std::string_view owner, std::span<const UserModel> models) {
    for (const ComponentType& type : component_types()) {
        if (type.name == name) return type;
    }
    for (const UserModel& model : models) {
        if (model.type->name == name) return *model.type;
    }
    std::vector<std::string> known;
    for (const UserModel& model : models) known.emplace_back(model.type->name);
    for (const ComponentType& type : component_types()) known.emplace_back(type.name);
    reject(where, owner, fmt::format("unknown type '{}'{}", shortened(name), hint(name, known)));
}

void read_buses(const YamlNode& section, CaseNames& names, Case& result) {
    for (const YamlNode& entry : map_items(section, "buses")) {
        if (entry.is_null())
            reject(entry.key_where(), entry.key, "there is no such bus for null to remove");
        const YamlNode* voltage =
            entry.is_scalar() ? &entry : MapReader(entry, entry.key, {"voltage"}).find("voltage");
        const std::string_view owner = entry.is_scalar() ? "buses" : std::string_view(entry.key);
        add_bus(entry.key,
                voltage ? read_base_quantity(*voltage, owner, Kind::voltage) : result.base.voltage,
                entry.key_where(), names, result);
    }
}

void read_components(const YamlNode& section, CaseNames& names, Case& result) {
    const auto entries = map_items(section, "components");
    if (entries.empty()) reject(section.where, "", "the case has no components; add at least one");
    if (entries.size() > limits::components) {
        reject(section.where, "",
               fmt::format("the case has {} components, and the limit is {}", entries.size(),
                           limits::components));
    }
    // All are named before any is read, because one may refer to a later one.
    for (const YamlNode& entry : entries) {
        names.add(entry.key, {false, static_cast<int>(result.components.size())},
                  entry.key_where());
        result.components.push_back(typed_component(entry, result));
        adopt_library(entry, result.components.back(), result);
    }
    const std::vector<YamlNode> parts = add_parts(entries, result);
    std::vector<const YamlNode*> all;
    for (const YamlNode& entry : entries) all.push_back(&entry);
    for (const YamlNode& entry : parts) all.push_back(&entry);
    // Plant controllers and relays take their bases from the components that they name.
    for (const bool names_others : {false, true}) {
        for (std::size_t k = 0; k < all.size(); ++k) {
            const ComponentType& type = *result.components[k].type;
            if ((is_plant_controller(type) || relay_kind(type) != nullptr) != names_others)
                continue;
            ComponentReader(*all[k], result.components[k], names, result).read();
        }
    }
    check_sensed_buses(result);
    read_connections(all, names, result);
    read_commands(all, names, result);
}

}  // namespace gridwave
