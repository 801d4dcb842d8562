#include "networks/case/faults.hpp"

#include <fmt/format.h>

#include "networks/case/events.hpp"
#include "networks/case/limits.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/unit_symbols.hpp"

namespace gridwave {
namespace {

/// Points closer than this share of a line would leave a section with next to no impedance.
constexpr double least_section = 1e-6;

/// Whether this is a name such as `fault1`, which the path of a fault without a name gets.
bool is_numbered(std::string_view name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1) == "fault";
}

/// One fault as a case states it.
class FaultEntry {
public:
    FaultEntry(const CaseNames& names, const YamlNode& node, std::string_view owner)
        : source_(names.source()),
          node_(node),
          owner_(owner),
          keys_(node, owner,
                {"bus", "line", "position", "phases", "ground", "r", "x", "r_ground", "x_ground",
                 "duration", "trip", "name"}) {
        read_place(names);
        read_connection();
        if (const YamlNode* name = keys_.find("name")) name_ = read_word(*name, owner);
        if (const YamlNode* duration = keys_.find("duration"))
            fault_.duration = read_time(*duration, owner, source_.base, positive);
    }

    [[nodiscard]] bool named() const { return !name_.empty(); }

    void add_point(Case& result) const {
        if (fault_.line < 0 || point()) return;
        std::vector<LinePoint>& points = result.components[fault_.line].points;
        points.insert(std::ranges::lower_bound(points, fault_.position, {}, &LinePoint::position),
                      {fault_.position, static_cast<int>(result.buses.size())});
        result.buses.push_back({"", result.buses[fault_.bus].voltage, node_.where, true});
    }

    void add_path(CaseNames& names, Case& result) const {
        if (!needs_path() || path() >= 0) return;
        std::string name = name_;
        for (int count = 1; name_.empty() && (name.empty() || names.find(name)); ++count)
            name = fmt::format("fault{}", count);
        if (const auto other = names.find(name);
            other && !other->is_bus && result.components[other->index].type == &fault_path_type()) {
            refuse(node_, fmt::format("'{}' names a fault at another place or with another "
                                      "reactance; give this one its own name",
                                      name));
        }
        names.add(name, {false, static_cast<int>(result.components.size())}, node_.where);
        result.components.push_back({name, &fault_path_type(), path_values(), node_.where});
    }

    [[nodiscard]] std::vector<Event> events(double at) const {
        Fault fault = fault_;
        fault.bus = bus();
        fault.path = needs_path() ? path() : -1;
        if (fault.bus < 0 || (needs_path() && fault.path < 0)) {
            refuse(node_,
                   "a fault with a 'name', a reactance or a 'line' changes the network, so it "
                   "cannot be added to a run; put it among the case's events, where a time after "
                   "'stop' keeps its place for a run to use");
        }
        std::vector<Event> events{{at, fault, node_.where}};
        if (const YamlNode* trip = keys_.find("trip")) {
            events.push_back(
                {at + read_time(*trip, owner_, source_.base), Switching{fault.line}, trip->where});
        }
        return events;
    }

private:
    [[noreturn]] void refuse(const YamlNode& node, const std::string& message) const {
        reject(node.where, owner_, message);
    }

    /// Along a line, `bus` is at first the line's own `from`, which gives the base.
    void read_place(const CaseNames& names) {
        const YamlNode* line = keys_.find("line");
        if (!line) {
            for (const char* key : {"position", "trip"}) {
                if (const YamlNode* node = keys_.find(key))
                    refuse(*node,
                           fmt::format("'{}' is for a fault on a line; name its 'line'", key));
            }
            const YamlNode& bus = keys_.require("bus");
            fault_.bus = names.bus(read_word(bus, owner_), bus.where, owner_);
            return;
        }
        if (keys_.find("bus")) refuse(*line, "a fault is at a 'bus' or on a 'line'; remove one");
        fault_.line = names.component(read_word(*line, owner_), line->where, owner_);
        const Component& component = source_.components[fault_.line];
        if (component.type->name != "line") {
            refuse(*line,
                   fmt::format("'{}' is a {}, and no line; put the fault at one of its buses",
                               line->text, component.type->name));
        }
        fault_.bus = static_cast<int>(component.values[component.type->find("from")]);
        fault_.position =
            read_position(keys_.require("position"), base_of(source_, component).length);
    }

    [[nodiscard]] double read_position(const YamlNode& node, double length) const {
        const std::string_view unit = split_quantity(read_word(node, owner_)).second;
        const bool is_distance = find_unit(unit, {.kind = Kind::length}).has_value();
        if (is_distance && length == 0) {
            refuse(node, "its line has no 'length'; give 'position' as a share, such as 0.3");
        }
        const double share =
            is_distance
                ? read_quantity(node, owner_, {.kind = Kind::length, .range = {0, length}}, {}) /
                      length
                : read_quantity(node, owner_, {.range = fraction}, {});
        return std::abs(share - std::round(share)) < least_section ? std::round(share) : share;
    }

    void read_connection() {
        Base base = source_.base;
        base.voltage = source_.buses[fault_.bus].voltage;
        if (const YamlNode* phases = keys_.find("phases"))
            fault_.phases = read_phases(*phases, owner_);
        if (const YamlNode* ground = keys_.find("ground"))
            fault_.ground = read_flag(*ground, owner_);
        const auto ohms = [&](std::string_view key, Kind kind) {
            const YamlNode* node = keys_.find(key);
            const double value =
                node ? read_quantity(*node, owner_, {.kind = kind, .range = not_negative}, base)
                     : 0;
            if (value != 0 && key.ends_with("_ground") && !fault_.ground) {
                reject(node->key_where(), owner_,
                       fmt::format("'{}' has no effect with 'ground: false'; remove one", key));
            }
            return value;
        };
        fault_.r = ohms("r", Kind::resistance);
        fault_.x = ohms("x", Kind::reactance);
        fault_.r_ground = ohms("r_ground", Kind::resistance);
        fault_.x_ground = ohms("x_ground", Kind::reactance);
        if (fault_.x_ground > 0 && fault_.r == 0 && fault_.x == 0) {
            refuse(node_,
                   "'x_ground' needs some 'r' or 'x' in each phase too; for one phase, give "
                   "it as 'x'");
        }
        if (!fault_.ground && (fault_.phases & (fault_.phases - 1)) == 0) {
            refuse(node_,
                   "a fault on one phase without ground connects nothing; name a "
                   "second phase, or write 'ground: true'");
        }
    }

    [[nodiscard]] const LinePoint* point() const {
        for (const LinePoint& point : source_.components[fault_.line].points) {
            if (std::abs(point.position - fault_.position) < least_section) return &point;
        }
        return nullptr;
    }
    /// These two are -1 if the case lacks them.
    [[nodiscard]] int bus() const {
        if (fault_.line < 0) return fault_.bus;
        return point() ? point()->bus : -1;
    }
    [[nodiscard]] int path() const {
        const std::vector<Component>& all = source_.components;
        for (auto k = std::ssize(all) - 1; k >= 0 && all[k].type == &fault_path_type(); --k) {
            const bool same_name = named() ? all[k].name == name_ : is_numbered(all[k].name);
            if (same_name && all[k].values == path_values()) return static_cast<int>(k);
        }
        return -1;
    }
    [[nodiscard]] bool needs_path() const { return fault_.reactive() || !name_.empty(); }
    [[nodiscard]] std::vector<double> path_values() const {
        return {static_cast<double>(bus()), fault_.reactive() ? fault_.r : 0, fault_.x,
                fault_.x_ground, 1};
    }

    const Case& source_;
    const YamlNode& node_;
    std::string owner_;
    MapReader keys_;
    Fault fault_;
    std::string name_;
};

/// The faults that may have a site, each with its event.
std::vector<std::pair<const YamlNode*, const YamlNode*>> sited_faults(const YamlNode& events) {
    std::vector<std::pair<const YamlNode*, const YamlNode*>> found;
    for (const YamlNode& event : one_or_many(events)) {
        const YamlNode* faults = event.find("fault");
        if (faults == nullptr) continue;
        for (const YamlNode& fault : one_or_many(*faults)) {
            const auto stated = [&](const char* key) { return fault.find(key) != nullptr; };
            if (std::ranges::any_of(std::array{"line", "x", "x_ground", "name"}, stated))
                found.emplace_back(&fault, &event);
        }
    }
    return found;
}

/// By their order along the line, so that a name stays as its point moves.
void name_points(CaseNames& names, Case& result) {
    for (const Component& line : result.components) {
        for (std::size_t k = 0; k < line.points.size(); ++k) {
            Bus& bus = result.buses[line.points[k].bus];
            if (!bus.name.empty()) continue;
            bus.name = line.name + "_fault" + (line.points.size() > 1 ? std::to_string(k + 1) : "");
            names.add(bus.name, {true, line.points[k].bus}, bus.where);
        }
    }
}

}  // namespace

void add_fault_sites(const YamlNode& events, CaseNames& names, Case& result) {
    std::vector<FaultEntry> entries;
    for (const auto& [fault, event] : sited_faults(events)) {
        if (entries.size() == limits::fault_sites) {
            reject(fault->where, "",
                   fmt::format(
                       "the faults with a 'name', a reactance or a 'line' exceed the limit of {}",
                       limits::fault_sites));
        }
        const YamlNode* at = event->find("at");
        const std::string owner =
            at ? fmt::format("event at {:.9g} s", read_time(*at, "event", result.base)) : "event";
        entries.emplace_back(names, *fault, owner).add_point(result);
    }
    if (entries.empty()) return;
    name_points(names, result);
    // Those with names come first, so that no other takes one of theirs.
    for (const bool named : {true, false}) {
        for (const FaultEntry& entry : entries) {
            if (entry.named() == named) entry.add_path(names, result);
        }
    }
}

std::string fault_sites_text(const YamlNode& events) {
    std::string text;
    for (const auto& [fault, event] : sited_faults(events)) {
        const bool reactive = fault->find("x") || fault->find("x_ground");
        for (const char* key :
             {"bus", "line", "position", "name", "x", "x_ground", reactive ? "r" : ""}) {
            const YamlNode* node = fault->find(key);
            text += (node ? node->text : "") + '\n';
        }
    }
    return text;
}

std::vector<Event> read_fault(const CaseNames& names, const YamlNode& node, double at,
                              std::string_view owner) {
    return FaultEntry(names, node, owner).events(at);
}

}  // namespace gridwave
