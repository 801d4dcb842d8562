#include "networks/case/plants.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/yaml_parser.hpp"
#include "networks/text/words.hpp"

// A plant is read as a case of its own, so that its values with units are on its own bases. It is
// then renamed and scaled, and joins the host as the text that a result would store for it.

namespace gridwave {
namespace {

constexpr auto placement_keys =
    std::to_array<std::string_view>({"plant", "bus", "rating", "dispatch", "closed"});

bool is_placement(const YamlNode& entry) {
    const YamlNode* plant = entry.find("plant");
    return plant != nullptr && !plant->is_null();
}

const YamlNode* stated_in(const YamlNode& map, std::string_view key) {
    const YamlNode* found = map.find(key);
    return found != nullptr && found->has_value() ? found : nullptr;
}

YamlNode& add_item(YamlNode& map, const std::string& key, YamlNode value) {
    value.key = key;
    if (value.key_line == 0) value.key_line = value.where.line;
    return map.items.emplace_back(std::move(value));
}

YamlNode word_at(const Location& where, std::string text) {
    return {YamlNode::Shape::scalar, std::move(text), {}, where};
}

/// The map under a key, which is made if it is missing.
YamlNode& map_under(YamlNode& parent, const std::string& key) {
    YamlNode* found = parent.find(key);
    if (found == nullptr) found = &add_item(parent, key, {.where = parent.where});
    map_items(*found, key);
    found->shape = YamlNode::Shape::map;
    return *found;
}

void move_to(YamlNode& node, const Location& where) {
    node.where = where;
    node.key_line = where.line;
    node.key_column = where.column;
    node.text_line = node.text_column = 0;
    for (YamlNode& item : node.items) move_to(item, where);
}

bool same_tree(const YamlNode& a, const YamlNode& b) {
    return trim(a.text) == trim(b.text) &&
           std::ranges::equal(a.items, b.items, [](const YamlNode& x, const YamlNode& y) {
               return x.key == y.key && same_tree(x, y);
           });
}

/// Whether a value holds a number whose meaning depends on a rating or a base voltage.
bool has_electrical_unit(const YamlNode& node) {
    const auto [number, unit] = split_quantity(node.text);
    const std::string word = lower_case(std::string(unit));
    constexpr auto endings =
        std::to_array<std::string_view>({"w", "var", "a", "v", "ohm", "ohms", "Ω", "ω", "h", "f"});
    const bool electrical =
        unit.ends_with('S') ||
        std::ranges::any_of(endings, [&](std::string_view end) { return word.ends_with(end); });
    return (!number.empty() && electrical) || std::ranges::any_of(node.items, has_electrical_unit);
}

/// Whether the host's change to a part is about the part as placed: by its units, or by its names.
bool needs_the_host(const YamlNode& change) {
    constexpr auto naming =
        std::to_array<std::string_view>({"inputs", "adds", "sets", "opens", "closes", "sheds",
                                         "units", "branch", "bus", "from", "to", "of"});
    return has_electrical_unit(change) || std::ranges::count(naming, change.key) > 0 ||
           change.text.find('/') != std::string::npos;
}

/// A plant brings its own control, so a plant controller loses a unit that one replaces, and goes
/// with the last of them.
void release_unit(YamlNode& components, const std::string& name) {
    const auto is_it = [&](const YamlNode& unit) { return unit.is_scalar() && unit.text == name; };
    for (YamlNode& entry : components.items) {
        YamlNode* units = entry.find("units");
        if (units == nullptr || !std::ranges::any_of(one_or_many(*units), is_it)) continue;
        std::erase_if(units->items, is_it);
        if (units->items.empty()) entry.key.clear();
    }
    std::erase_if(components.items,
                  [](const YamlNode& entry) { return entry.key.empty() && entry.find("units"); });
}

class Placement {
public:
    Placement(YamlNode entry, Document& host, const Base& base, const Settings& settings)
        : entry_(std::move(entry)),
          name_(entry_.key),
          prefix_(name_ + '/'),
          host_(host),
          base_(base),
          settings_(settings) {}

    /// Adds the plant's parts to the host, and returns the entry of its breaker.
    YamlNode place() {
        check_keys();
        Document document = plant_document();
        const std::vector<YamlNode> changes = take_changes(document.root);
        Case plant = check_case(document);
        for (const std::string& file : plant.included) {
            if (std::ranges::count(host_.included, file) == 0) host_.included.push_back(file);
        }
        const double rating = placed_rating(plant);
        fit(plant, rating);
        splice(plant, changes);
        return breaker(plant.buses[plant.plant->bus].name, rating);
    }

private:
    [[noreturn]] void refuse(const Location& where, const std::string& message) const {
        reject(where, name_, message);
    }

    /// A unit that the plant replaces keeps its own keys, unless they were written for the plant.
    void check_keys() const {
        const YamlNode *type = stated_in(entry_, "type"), *plant = entry_.find("plant");
        const auto origin = [](const YamlNode& node) {
            return node.where.file ? *node.where.file : std::string();
        };
        for (const YamlNode& item : entry_.items) {
            if (&item == type || std::ranges::count(placement_keys, item.key) > 0) continue;
            if (type != nullptr && (origin(item) == origin(*type) ||
                                    (item.where.line > 0 && origin(item) != origin(*plant)))) {
                continue;
            }
            refuse(item.key_where(),
                   fmt::format("a plant takes 'bus', 'rating', 'dispatch' and 'closed', and not "
                               "'{}'; change one of its parts under the name '{}PART'",
                               shortened(item.key), prefix_));
        }
        if (stated_in(entry_, "bus") == nullptr) {
            refuse(entry_.key_where(),
                   "the key 'bus' is missing; say where the plant is connected");
        }
    }

    /// The plant's file, with the host's frequency and step.
    [[nodiscard]] Document plant_document() const {
        const YamlNode& tree = *entry_.find("plant");
        if (!tree.is_map()) refuse(tree.where, "'plant' must name a file");
        Document document{tree, host_.file, host_.included, {}, host_.libraries};
        YamlNode& root = document.root;
        if (stated_in(root, "plant") == nullptr) {
            refuse(tree.where, "that case is no plant; give it 'plant: {bus: ..., rating: ...}'");
        }
        for (const char* key : {"events", "expect"}) {
            if (const YamlNode* found = stated_in(root, key); found && !found->items.empty()) {
                refuse(found->key_where(),
                       fmt::format("a plant cannot have '{}'; move them to the case", key));
            }
        }
        YamlNode& base = map_under(root, "base");
        if (const YamlNode* own = stated_in(base, "frequency")) {
            const double hertz = read_quantity(*own, "base", {.kind = Kind::frequency}, {});
            if (hertz != base_.frequency) {
                refuse(own->where,
                       fmt::format("the plant is for {:g} Hz, and the case for {:g} Hz; "
                                   "a plant with no frequency takes the case's",
                                   hertz, base_.frequency));
            }
        } else {
            std::erase_if(base.items, [](const YamlNode& item) { return item.key == "frequency"; });
            add_item(base, "frequency", word_at(tree.where, yaml_number(base_.frequency)));
        }
        if (const YamlNode* own = stated_in(root, "simulation")) require_settings(*own);
        std::erase_if(root.items, [](const YamlNode& item) {
            return item.key == "simulation" || item.key == "record";
        });
        if (const YamlNode* settings = host_.root.find("simulation"))
            root.items.push_back(*settings);
        add_item(map_under(root, "record"), "signals", {YamlNode::Shape::list, {}, {}, tree.where});
        return document;
    }

    void require_settings(const YamlNode& own) const {
        const YamlNode *step = stated_in(own, "step"), *run_up = stated_in(own, "run_up");
        if (step && read_time(*step, name_, base_) < settings_.step * (1 - 1e-9)) {
            refuse(step->where, fmt::format("the plant needs a step of at most {}; give the case "
                                            "that 'simulation.step'",
                                            shortened(step->text)));
        }
        if (run_up && read_time(*run_up, name_, base_) > settings_.run_up * (1 + 1e-9)) {
            refuse(run_up->where, fmt::format("the plant needs a run-up of {}; give the case that "
                                              "'simulation.run_up'",
                                              shortened(run_up->text)));
        }
    }

    /// Takes the host's entries for the plant's parts. What can be is laid over the plant's file,
    /// so that presets and defaults follow it, and the rest is returned.
    std::vector<YamlNode> take_changes(YamlNode& root) {
        YamlNode& parts = map_under(root, "components");
        std::vector<YamlNode> later;
        YamlNode early{YamlNode::Shape::map, {}, {}, root.where};
        std::vector<YamlNode>& entries = host_.root.find("components")->items;
        std::erase_if(entries, [&](const YamlNode& entry) {
            if (!entry.key.starts_with(prefix_)) return false;
            YamlNode change = entry;
            change.key.erase(0, prefix_.size());
            if (parts.find(change.key) == nullptr && !names_a_part(parts, change.key)) {
                if (entry.find("type") != nullptr) return false;  // one of the host's own
                std::vector<std::string> known;
                for (const YamlNode& part : parts.items) known.push_back(part.key);
                refuse(entry.key_where(),
                       fmt::format("the plant has no part '{}'{}", shortened(change.key),
                                   hint(change.key, known)));
            }
            const YamlNode* dispatch = change.find("dispatch");
            if (dispatch && dispatch->has_value() && stated_in(entry_, "dispatch")) {
                refuse(dispatch->key_where(),
                       fmt::format("its own 'dispatch' decides that of '{}'; change that instead",
                                   entry.key));
            }
            if (change.is_map()) {
                std::erase_if(later.emplace_back(entry).items, std::not_fn(needs_the_host));
                std::erase_if(change.items, needs_the_host);
            }
            early.items.push_back(std::move(change));
            return true;
        });
        merge_into(parts, std::move(early));
        return later;
    }

    /// On the host's base. In a unit's place it has that unit's rating, also by default.
    [[nodiscard]] double placed_rating(const Case& plant) const {
        if (const YamlNode* stated = stated_in(entry_, "rating")) {
            return read_quantity(*stated, name_, {.kind = Kind::rating, .range = positive}, base_);
        }
        return stated_in(entry_, "type") ? 1 : plant.plant->rating * plant.base.power / base_.power;
    }

    [[nodiscard]] double voltage_of_bus() const {
        const YamlNode* buses = host_.root.find("buses");
        const YamlNode* bus =
            buses ? stated_in(*buses, read_word(*entry_.find("bus"), name_)) : nullptr;
        if (bus != nullptr && bus->is_map()) bus = stated_in(*bus, "voltage");
        return bus ? read_base_quantity(*bus, "buses", Kind::voltage) : base_.voltage;
    }

    void fit(Case& plant, double rating) const {
        const double scale = rating / plant.plant->rating;
        const double own_voltage = plant.buses[plant.plant->bus].voltage,
                     voltage = voltage_of_bus();
        for (Bus& bus : plant.buses) {
            bus.name.insert(0, prefix_);
            if (bus.voltage == own_voltage) bus.voltage = voltage;
        }
        for (Component& part : plant.components) {
            part.name.insert(0, prefix_);
            const ComponentType& type = *part.type;
            if (!type.block && type.find("rating") < 0 && scale != 1) {
                refuse(part.where, fmt::format("'{}' has no rating, so the plant cannot be scaled "
                                               "or put on another base power",
                                               part.name));
            }
            for (std::size_t k = 0; k < part.values.size(); ++k) {
                if (type.parameters[k].kind == Kind::rating) part.values[k] *= scale;
            }
            if (stated_in(entry_, "dispatch")) hand_over_dispatch(part);
        }
    }

    /// The plant's dispatch replaces any within it. A unit needs one of its own to take a share.
    static void hand_over_dispatch(Component& part) {
        const ComponentType& type = *part.type;
        if (type.find("dispatch.v") < 0) return;
        const bool is_unit = type.is_device() && !type.block;
        const auto has = [&](const char* key) { return given(part.values[type.find(key)]); };
        if (is_unit && (has("dispatch.p") || has("dispatch.v"))) return;
        const double share = is_unit ? 0 : absent;
        for (const auto& [key, value] : {std::pair{"dispatch.p", share},
                                         {"dispatch.q", share},
                                         {"dispatch.v", absent},
                                         {"dispatch.angle", absent}}) {
            if (const int row = type.find(key); row >= 0) part.values[row] = value;
        }
    }

    /// Returns the name under which the host has it, which is new if another model has its own.
    std::string add_model(YamlNode model) {
        YamlNode& models = map_under(host_.root, "models");
        const std::string own = model.key;
        for (int count = 2; const YamlNode* other = models.find(model.key); ++count) {
            if (same_tree(*other, model)) return model.key;
            model.key = fmt::format("{}_{}", own, count);
        }
        move_to(model, entry_.key_where());
        return models.items.emplace_back(std::move(model)).key;
    }

    void splice(const Case& plant, const std::vector<YamlNode>& changes) {
        YamlAllowance allowance;
        YamlNode text = parse_yaml(resolved_yaml(plant), name_, allowance);
        YamlNode& parts = *text.find("components");
        std::map<std::string, std::string, std::less<>> types;
        for (const UserModel& model : plant.models) {
            const std::string own(model.type->name);
            types[own] = add_model(*text.find("models")->find(own));
        }
        const auto retype = [&](YamlNode& entry) {
            YamlNode* type = entry.find("type");
            if (type != nullptr && types.contains(type->text)) type->text = types[type->text];
        };
        auto entry = parts.items.begin();
        for (const Component& part : plant.components) {
            if (part.host >= 0) continue;  // it stands within its machine's entry
            move_to(*entry, part.where);
            retype(*entry);
            for (const std::string_view slot : part.type->slots) {
                if (YamlNode* controller = entry->find(slot)) retype(*controller);
            }
            ++entry;
        }
        merge_into(parts, {YamlNode::Shape::map, {}, changes});
        YamlNode& buses = map_under(host_.root, "buses");
        for (std::size_t k = 0; k < plant.buses.size(); ++k) {
            YamlNode& bus = text.find("buses")->items[k];
            move_to(bus, plant.buses[k].where);
            if (buses.find(bus.key) == nullptr) buses.items.push_back(std::move(bus));
        }
        std::vector<YamlNode>& entries = host_.root.find("components")->items;
        if (entries.size() + parts.items.size() > limits::components) {
            refuse(entry_.key_where(),
                   fmt::format("its parts exceed the limit of {} components", limits::components));
        }
        std::ranges::move(parts.items, std::back_inserter(entries));
    }

    [[nodiscard]] YamlNode breaker(const std::string& inner_bus, double rating) const {
        const Location where = entry_.key_where();
        YamlNode entry{YamlNode::Shape::map, {}, {}, where, name_, where.line, where.column};
        add_item(entry, "type", word_at(where, "plant_breaker"));
        add_item(entry, "from", word_at(where, inner_bus));
        add_item(entry, "to", *entry_.find("bus"));
        add_item(entry, "rating", word_at(where, yaml_number(rating)));
        for (const char* key : {"dispatch", "closed"}) {
            if (const YamlNode* stated = entry_.find(key)) entry.items.push_back(*stated);
        }
        // Behind its open breaker, any dispatch has it wait at no load.
        const YamlNode* closed = stated_in(entry_, "closed");
        if (closed && !read_flag(*closed, name_) && !entry.find("dispatch")) {
            YamlNode& idle = map_under(entry, "dispatch");
            add_item(idle, "p", word_at(where, "0"));
            add_item(idle, "v", word_at(where, "1"));
        }
        return entry;
    }

    YamlNode entry_;
    std::string name_, prefix_;
    Document& host_;
    Base base_;
    Settings settings_;
};

}  // namespace

void read_plant_section(const YamlNode& section, const CaseNames& names, Case& result) {
    if (!section.has_value()) return;
    const MapReader keys(section, "plant", {"bus", "rating"});
    const YamlNode& bus = keys.require("bus");
    result.plant = {names.bus(read_word(bus, "plant"), bus.where, "plant"),
                    read_quantity(keys.require("rating"), "plant",
                                  {.kind = Kind::rating, .range = positive}, result.base)};
}

bool places_plants(const YamlNode& root) {
    const YamlNode* components = root.find("components");
    return components != nullptr && components->is_map() &&
           std::ranges::any_of(components->items, is_placement);
}

bool names_a_part(const YamlNode& components, const std::string& name) {
    for (auto end = name.find('/'); end != std::string::npos; end = name.find('/', end + 1)) {
        const YamlNode* entry = components.find(std::string_view(name).substr(0, end));
        if (entry != nullptr && is_placement(*entry)) return true;
    }
    return false;
}

Document with_plants_placed(Document document, const Base& base, const Settings& settings) {
    embed_plants(document, *document.root.find("components"));
    std::vector<std::string> names;
    for (const YamlNode& entry : document.root.find("components")->items) {
        if (is_placement(entry) && !names_a_part(*document.root.find("components"), entry.key)) {
            names.push_back(entry.key);
        }
    }
    for (const std::string& name : names) {
        const auto entry = [&] { return document.root.find("components")->find(name); };
        if (entry()->find("type")) release_unit(*document.root.find("components"), name);
        YamlNode breaker = Placement(*entry(), document, base, settings).place();
        *entry() = std::move(breaker);
    }
    return document;
}

}  // namespace gridwave
