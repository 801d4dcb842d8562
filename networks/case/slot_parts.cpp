#include "networks/case/slot_parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "components/meters.hpp"
#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/units.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

const YamlNode* stated_item(const YamlNode& entry, std::string_view key) {
    const YamlNode* item = entry.find(key);
    return item && !item->is_null() ? item : nullptr;
}

void wire_inputs(int index, const YamlNode& entry, Case& result) {
    Component& part = result.components[index];
    const ComponentType& type = *part.type;
    const YamlNode* stated = stated_item(entry, "inputs");
    for (int row = 0; row < std::ssize(type.parameters); ++row) {
        if (!type.parameters[row].is_input() || part.setter(row) != nullptr) continue;
        const std::string_view input = type.parameters[row].key.substr(input_group.size());
        if (stated && stated_item(*stated, input)) continue;
        if (input == stabiliser_slot.output && !given(part.values[row])) part.values[row] = 0;
        if (type.reads && !type.reads(part.values, input)) continue;
        if (const auto signal = slot_signal(result.components[part.host], part.host, input)) {
            part.connections.push_back({.from = *signal, .parameter = row, .where = part.where});
        }
    }
}

/// A stabiliser adds to its exciter's input `vs`, or else to the voltage reference.
void wire_stabiliser(int index, Case& result) {
    const Component& part = result.components[index];
    const int exciter = part_in(result.components, part.host, exciter_slot);
    Component& target = result.components[exciter < 0 ? part.host : exciter];
    const ComponentType& type = *target.type;
    if (exciter < 0 && target.values[type.find(exciter_slot.key)] == 0) {
        reject(part.where, part.name, "a stabiliser acts through an exciter; give the machine one");
    }
    int row = type.find(exciter < 0 ? exciter_slot.reference : "inputs.vs");
    if (row < 0) row = reference_row(type, exciter_slot);
    if (row < 0) {
        reject(part.where, part.name,
               fmt::format("the exciter '{}' has no place for it; give that model an input 'vs'",
                           type.name));
    }
    const SignalName output{false, index, std::string(stabiliser_slot.output)};
    const auto brings_it = [&](const Connection& other) {
        return own_signal(result.components, other.from) == output;
    };
    if (std::ranges::any_of(target.connections, brings_it)) return;
    target.connections.push_back(
        {.from = output, .parameter = row, .adds = true, .where = part.where});
}

}  // namespace

bool fills_slot(const ComponentType& type, const YamlNode& item) {
    if (find_slot(type, item.key) == nullptr || item.is_null()) return false;
    if (item.is_scalar()) {
        const auto flag = parse_flag(item.text);
        return !flag || (*flag && type.find(item.key) < 0);
    }
    return stated_item(item, "type") != nullptr || type.find(item.key) < 0;
}

YamlNode part_entry(const YamlNode& machine, const YamlNode& item, const Case& source) {
    const Slot& slot = *std::ranges::find(machine_slots, item.key, &Slot::key);
    YamlNode entry = item;
    entry.key = machine.key + "." + item.key;
    if (item.is_scalar() && !parse_flag(item.text)) {
        entry.shape = YamlNode::Shape::map;
        entry.items.push_back(item);
        entry.items[0].key = "type";
    }
    const YamlNode* word = stated_item(entry, "type");
    if (word == nullptr) {
        reject(item.key_where(), machine.key,
               fmt::format("'{}' needs a 'type', which is one of {}", item.key,
                           fmt::join(types_for(slot, source.models), ", ")));
    }
    const ComponentType& type =
        component_type(read_word(*word, entry.key), word->where, entry.key, source.models);
    if (const YamlNode* rating = stated_item(entry, "rating")) {
        reject(rating->key_where(), entry.key, "it has its machine's 'rating'; remove this one");
    }
    if (const YamlNode* taken = stated_item(machine, slot.target);
        taken && slot.target != slot.reference) {
        reject(taken->key_where(), machine.key,
               fmt::format("give either '{}' or an {}, not both", slot.target, slot.key));
    }
    const int row = type.block ? reference_row(type, slot) : -1;
    const YamlNode* reference = row < 0 ? nullptr : stated_item(machine, slot.reference);
    if (reference == nullptr) return entry;
    const std::string_view key = type.parameters[row].key;
    if (const YamlNode* twice = stated_item(entry, key)) {
        reject(twice->key_where(), entry.key,
               fmt::format("'{}' is the same as the machine's '{}'; give only one of them", key,
                           slot.reference));
    }
    entry.items.push_back(*reference);
    entry.items.back().key = key;
    return entry;
}

void check_fit(const Component& part, const YamlNode& entry, const Case& source) {
    const Slot& slot = slot_of(part);
    if (fits(*part.type, slot)) return;
    reject(entry.find("type")->where, part.name,
           fmt::format("'{}' is no {}, since it is no controller with an output '{}'; those that "
                       "fit are {}",
                       part.type->name, slot.key, slot.output,
                       fmt::join(types_for(slot, source.models), ", ")));
}

void connect_part(int index, const YamlNode& entry, Case& result) {
    wire_inputs(index, entry, result);
    Component& part = result.components[index];
    Component& machine = result.components[part.host];
    const Slot& slot = slot_of(part);
    if (&slot == &stabiliser_slot) return wire_stabiliser(index, result);
    const int target = machine.type->find(slot.target);
    if (const Connection* other = machine.setter(target)) {
        reject(
            other->where, machine.name,
            fmt::format("its {} already sets '{}'; remove one of the two", slot.key, slot.target));
    }
    machine.connections.push_back({.from = {false, index, std::string(slot.output)},
                                   .parameter = target,
                                   .where = part.where});
    // The machine's own copy is the first guess at the steady state.
    const int row = reference_row(*part.type, slot), own = machine.type->find(slot.reference);
    if (row >= 0 && part.type->parameters[row].kind == machine.type->parameters[own].kind &&
        stated_item(entry, part.type->parameters[row].key)) {
        machine.values[own] = part.values[row];
    }
}

std::string_view sensed_quantity(std::string_view input) {
    if (input.ends_with("_1") || input.ends_with("_2")) input.remove_suffix(2);
    return input;
}

std::optional<SignalName> slot_signal(const Component& machine, int index, std::string_view input) {
    input = sensed_quantity(input);
    const ComponentType& type = *machine.type;
    if (std::ranges::count(type.signals, input, &Quantity::name) > 0 ||
        (std::ranges::count(type.details, input, &Quantity::name) > 0 && !lacks(machine, input))) {
        return SignalName{false, index, std::string(input)};
    }
    if (find_meter(bus_meters(), input) == nullptr) return std::nullopt;
    return SignalName{true, static_cast<int>(machine.values[type.find("bus")]), std::string(input)};
}

std::vector<std::string> types_for(const Slot& slot, std::span<const UserModel> models) {
    std::vector<std::string> names;
    for (const UserModel& model : models) {
        if (fits(*model.type, slot)) names.emplace_back(model.type->name);
    }
    for (const ComponentType& type : component_types()) {
        if (fits(type, slot)) names.emplace_back(type.name);
    }
    return names;
}

}  // namespace gridwave
