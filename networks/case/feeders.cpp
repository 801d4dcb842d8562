#include "networks/case/feeders.hpp"

#include <fmt/format.h>

#include <map>

#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/units.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

struct Share {
    double share = 0;
    Location where;
};

/// By load, and then by controller.
using Shares = std::map<int, std::map<int, Share>>;

void read_shares(const YamlNode& key, int controller, const CaseNames& names, Shares& shares) {
    const Case& source = names.source();
    const std::string& self = source.components[controller].name;
    if (!key.is_map() && key.has_value()) {
        reject(key.where, self, "give 'sheds' each load with its share, as in {town: 10 %}");
    }
    for (const YamlNode& item : key.items) {
        if (item.is_null()) continue;
        const Parameter row{.range = {0, 1, true}, .unit = "pu"};
        const double share = read_quantity(item, self, row, source.base);
        bool found = false;
        const auto offer = [&](int index) {
            if (source.components[index].type->name != "load") return;
            shares[index][controller] = {share, item.key_where()};
            found = true;
        };
        if (item.key.find('*') == std::string::npos) {
            offer(names.component(item.key, item.key_where(), self));
        } else {
            for (int index = 0; index < std::ssize(source.components); ++index) {
                if (matches(item.key, source.components[index].name)) offer(index);
            }
        }
        if (!found) {
            reject(item.key_where(), self, fmt::format("'{}' names no load", shortened(item.key)));
        }
    }
}

double& value_at(Component& component, std::string_view key) {
    return component.values[component.type->find(key)];
}

/// Puts a breaker in a load's place, and returns the load as it stands behind that.
Component put_behind_breaker(int index, CaseNames& names, Case& result) {
    Component load = result.components[index];
    const double bus = value_at(load, "bus");
    const auto inner = static_cast<int>(result.buses.size());
    names.add(load.name + "/bus", {true, inner}, load.where);
    result.buses.push_back(
        {load.name + "/bus", result.buses[static_cast<std::size_t>(bus)].voltage, load.where});

    Component& breaker =
        result.components[index] = {load.name, &component_type("breaker"), {}, load.where};
    for (const Parameter& row : breaker.type->parameters) breaker.values.push_back(row.fallback);
    value_at(breaker, "from") = bus;
    value_at(breaker, "to") = value_at(load, "bus") = inner;
    value_at(breaker, "rating") = value_at(load, "rating");
    value_at(breaker, "closed") = std::exchange(value_at(load, "closed"), 1);
    return load;
}

}  // namespace

std::vector<Feeder> divide_loads(std::span<const YamlNode* const> entries, CaseNames& names,
                                 Case& result) {
    Shares shares;
    for (int index = 0; index < std::ssize(entries); ++index) {
        const YamlNode* key = entries[index]->find("sheds");
        if (key != nullptr && result.components[index].type->block)
            read_shares(*key, index, names, shares);
    }
    std::vector<Feeder> feeders;
    for (const auto& [index, by_controller] : shares) {
        const Component whole = put_behind_breaker(index, names, result);
        const auto add_part = [&](const std::string& name, double share, const Location& where) {
            Component part = whole;
            part.name += '/' + name;
            value_at(part, "rating") *= share;
            names.add(part.name, {false, static_cast<int>(result.components.size())}, where);
            result.components.push_back(std::move(part));
        };
        constexpr double round_off = 1e-9;
        double rest = 1;
        for (const auto& [controller, shed] : by_controller) {
            const std::string name = result.components[controller].name;
            if ((rest -= shed.share) < -round_off) {
                reject(shed.where, name,
                       fmt::format("the shares of '{}' that are shed add up to {:g} %; lower them",
                                   whole.name, 100 * (1 - rest)));
            }
            feeders.push_back({controller, static_cast<int>(result.components.size()), shed.where});
            add_part(name, shed.share, shed.where);
        }
        if (rest > round_off) add_part("rest", rest, whole.where);
    }
    return feeders;
}

}  // namespace gridwave
