#include "networks/case/changes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "components/machines/slots.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/yaml_parser.hpp"

namespace gridwave {
namespace {

/// Why no event can set this parameter, with the remedy; or nothing.
std::string obstacle_to_change(const Component& component, const Parameter& row) {
    if (row.key == "closed") return "cannot be set; use an 'open' or a 'close' event";
    if (row.key.starts_with("dispatch")) {
        return "only decides how the run starts; set the reference itself instead";
    }
    if (is_fixed(row)) return "cannot change during a run; give it in the component";
    const int group = missing_group(component, row.key);
    if (group < 0) return {};
    const std::string_view name = component.type->parameters[group].key;
    const auto& presets = component.type->presets;
    const bool has_stand_in = std::any_of(presets.begin(), presets.end(),
                                          [&](const Preset& preset) { return preset.key == name; });
    return has_stand_in ? ""
                        : fmt::format("has no effect; give the component its '{}' first", name);
}

class ChangeReader {
public:
    ChangeReader(const CaseNames& names, std::string_view owner, double over)
        : names_(names), owner_(owner), over_(over) {}

    void read(const YamlNode& item) {
        const std::size_t dot = item.key.find('.');
        const int index = names_.component(item.key.substr(0, dot), item.key_where(), owner_);
        const std::size_t before = changes_.size();
        const auto read_own = [&](const std::string& key, const YamlNode& value) {
            refuse_key_of_parts(index, key, value);
            read_key(index, key, value);
        };
        if (dot != std::string::npos) {
            read_own(item.key.substr(dot + 1), item);
        } else if (item.is_map()) {
            for (const YamlNode& key : item.items) read_own(key.key, key);
        }
        if (changes_.size() == before) {
            reject(item.key_where(), owner_,
                   fmt::format("'{}' sets nothing; write component.key: value", item.key));
        }
    }

    std::vector<Change> finish() {
        for (const auto& [index, preset] : presets_) {
            const ComponentType& type = *names_.source().components[index].type;
            for (const auto& [key, value] : preset->values) {
                const int row = type.find(key);
                if (changed_.emplace(index, row).second) push(index, row, value);
            }
        }
        return std::move(changes_);
    }

private:
    /// A plant, or a load that is shed in shares, is only the breaker in front of its parts.
    void refuse_key_of_parts(int index, const std::string& key, const YamlNode& value) const {
        const std::vector<Component>& all = names_.source().components;
        const Component& whole = all[index];
        if (!whole.type->name.ends_with("breaker") || whole.type->find(key) >= 0) return;
        std::string parts;
        for (const Component& part : all) {
            if (!part.name.starts_with(whole.name + '/') || part.type->find(key) < 0) continue;
            if (parts.size() > 200) break;
            parts += fmt::format("{}'{}.{}'", parts.empty() ? "" : " or ", part.name, key);
        }
        if (parts.empty()) return;
        reject(value.key_where(), owner_,
               fmt::format("'{}' is the breaker in front of its parts; set {}", whole.name, parts));
    }

    void read_key(int named, const std::string& path, const YamlNode& node) {
        const std::vector<Component>& components = names_.source().components;
        const Slot* slot = find_slot(*components[named].type, path.substr(0, path.find('.')));
        if (slot != nullptr && path == slot->key && node.is_map()) {
            for (const YamlNode& key : node.items) read_key(named, path + "." + key.key, key);
            return;
        }
        if (slot != nullptr && (path == slot->key || path.ends_with(".type"))) {
            reject(node.key_where(), owner_,
                   fmt::format("'{}.{}' cannot change during a run; give it in the component",
                               components[named].name, path));
        }
        const auto [index, name] = own_member(components, named, path);
        const ComponentType& type = *components[index].type;
        std::vector<StatedKey> stated;
        collect_stated(type, std::string(name), node, owner_, stated);
        for (const StatedKey& key : stated) {
            const bool only_encloses =
                type.parameters[key.parameter].kind == Kind::group && !parse_flag(key.node->text);
            if (!only_encloses) add(index, key);
        }
    }

    void add(int index, const StatedKey& key) {
        const Component& component = names_.source().components[index];
        const Parameter& row = component.type->parameters[key.parameter];
        const auto refuse = [&](const std::string& cause) {
            reject(key.node->key_where(), owner_,
                   fmt::format("'{}.{}' {}", component.name, row.key, cause));
        };
        if (const std::string cause = obstacle_to_change(component, row); !cause.empty())
            refuse(cause);
        if (const Connection* setter = component.setter(key.parameter)) {
            refuse(fmt::format("is taken over by '{}'; change what lies behind that signal instead",
                               names_.source().name_of(setter->from)));
        }
        if (!changed_.emplace(index, key.parameter).second) refuse("is set twice; remove one");
        const double value =
            read_value(*key.node, owner_, row, base_of(names_.source(), component));
        const Preset* preset = chosen_preset(*component.type, row, value);
        if (preset) presets_.emplace_back(index, preset);
        if (over_ > 0 && !is_numeric(row.kind) && !preset) {
            refuse("is not a number, so it cannot ramp; set it in an event without 'over'");
        }
        push(index, key.parameter, value);
        const std::string& text = key.node->text;
        if (is_numeric(row.kind) && !text.empty() && (text.back() < '0' || text.back() > '9')) {
            changes_.back().stated = text;
        }
    }

    void push(int index, int row, double value) {
        const Kind kind = names_.source().components[index].type->parameters.at(row).kind;
        changes_.push_back({index, row, value, is_numeric(kind) ? over_ : 0});
    }

    const CaseNames& names_;
    std::string_view owner_;
    double over_;
    std::vector<Change> changes_;
    std::set<std::pair<int, int>> changed_;
    std::vector<std::pair<int, const Preset*>> presets_;
};

}  // namespace

std::vector<Change> read_changes(const CaseNames& names, const YamlNode& map,
                                 std::string_view owner, double over) {
    ChangeReader reader(names, owner, over);
    for (const YamlNode& item : map_items(map, owner)) reader.read(item);
    return reader.finish();
}

std::vector<Change> resolve_change(const CaseNames& names, const std::string& target,
                                   std::string_view value, double over) {
    YamlNode item = parse_yaml_value(value, target);
    item.key = target;
    ChangeReader reader(names, "", over);
    reader.read(item);
    return reader.finish();
}

}  // namespace gridwave
