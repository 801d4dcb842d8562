#include "networks/case/commands.hpp"

#include <fmt/format.h>

#include "components/protection/relay.hpp"
#include "networks/case/feeders.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/signals.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

class CommandReader {
public:
    CommandReader(int index, const CaseNames& names, Case& result)
        : index_(index), self_(result.components[index]), names_(names), result_(result) {}

    /// `{name: output, ...}`, or for the output `trip` just the names.
    void read(const YamlNode& key, Command::Action action) {
        for (const YamlNode& item : key.is_map() ? std::span(key.items) : one_or_many(key)) {
            if (item.is_null()) continue;
            const std::string& word = read_word(item, self_.name);
            if (!key.is_map() && (action == Command::closes || !has_output("trip"))) {
                reject(item.where, self_.name,
                       fmt::format("say which output {0} it, as in {0}: {{{1}: OUTPUT}}", key.key,
                                   shortened(word)));
            }
            const std::string output = key.is_map() ? word : "trip";
            if (!has_output(output)) {
                reject(item.where, self_.name,
                       fmt::format("it has no output '{}'{}", shortened(output),
                                   hint(output, outputs())));
            }
            const Location where = key.is_map() ? item.key_where() : item.where;
            add(action, output, names_.component(key.is_map() ? item.key : word, where, self_.name),
                where);
        }
    }

    void shed(const Feeder& feeder) {
        if (!has_output("trip")) reject(feeder.where, self_.name, "'sheds' needs an output 'trip'");
        add(Command::opens, "trip", feeder.load, feeder.where);
    }

    void read_relay(const YamlNode& entry, const RelayKind& kind) {
        if (self_.type->name == "momentary_cessation") pause_inverter(*entry.find("of"));
        const SignalName sensed = kind.senses(self_, result_.components).front();
        if (!meter_of(result_, sensed)) {
            reject(entry.find("of")->where, self_.name,
                   fmt::format("'{}' carries no current; name a unit, a branch or a load",
                               result_.components[sensed.owner].name));
        }
        resolve_signal(names_, result_.name_of(sensed), self_.where, self_.name);  // for the step
    }

private:
    [[nodiscard]] std::vector<std::string> outputs() const {
        std::vector<std::string> names;
        for (const auto* list : {&self_.type->signals, &self_.type->details}) {
            for (const Quantity& quantity : *list) names.emplace_back(quantity.name);
        }
        return names;
    }
    [[nodiscard]] bool has_output(const std::string& name) const {
        return std::ranges::count(outputs(), name) > 0;
    }

    void add(Command::Action action, const std::string& output, int target, const Location& where) {
        const Component& component = result_.components[target];
        if (component.type->find("closed") < 0) {
            reject(where, self_.name,
                   fmt::format("'{}' is a {}, which has no breaker", component.name,
                               component.type->name));
        }
        result_.commands.push_back({action, {false, index_, output}, target});
    }

    void pause_inverter(const YamlNode& named) {
        const auto target = static_cast<int>(self_.values[0]);
        Component& unit = result_.components[target];
        if (unit.type->find("filter.x") < 0 && unit.type->find("i_max") < 0 &&
            unit.type->find("imaxf") < 0) {
            reject(named.where, self_.name,
                   fmt::format("'{}' is a {}; name an inverter", unit.name, unit.type->name));
        }
        add(Command::pauses, "blocked", target, named.where);
        if (!given(self_.values[self_.type->find("ramp")])) return;
        const int order = unit.type->find("p_ref");
        if (order < 0 || !unit.type->parameters[order].wirable) {
            reject(self_.where, self_.name,
                   fmt::format("'{}' has no 'p_ref' for 'ramp' to hold back; remove 'ramp'",
                               unit.name));
        }
        // A resolved case states this wire.
        const SignalName withheld{false, index_, "withheld"};
        if (std::ranges::count(unit.connections, withheld, &Connection::from) == 0) {
            unit.connections.push_back({withheld, order, 1, true, named.where});
        }
    }

    int index_;
    const Component& self_;
    const CaseNames& names_;
    Case& result_;
};

}  // namespace

void read_commands(std::span<const YamlNode* const> entries, CaseNames& names, Case& result) {
    const std::vector<Feeder> feeders = divide_loads(entries, names, result);
    for (int index = 0; index < std::ssize(entries); ++index) {
        const ComponentType& type = *result.components[index].type;
        if (!type.block) continue;
        CommandReader reader(index, names, result);
        if (const RelayKind* kind = relay_kind(type)) reader.read_relay(*entries[index], *kind);
        if (const YamlNode* key = entries[index]->find("opens")) reader.read(*key, Command::opens);
        for (const Feeder& feeder : feeders) {
            if (feeder.controller == index) reader.shed(feeder);
        }
        if (const YamlNode* key = entries[index]->find("closes"))
            reader.read(*key, Command::closes);
    }
}

std::vector<std::string> commands_yaml(const Case& source) {
    std::vector<std::string> texts(source.components.size());
    const Command* last = nullptr;
    for (const Command& command : source.commands) {
        if (command.action == Command::pauses) continue;
        std::string& text = texts[command.from.owner];
        if (last && last->from.owner == command.from.owner && last->action == command.action) {
            text.back() = ',';
            text += ' ';
        } else {
            text += command.action == Command::opens ? ", opens: {" : ", closes: {";
        }
        text += fmt::format("{}: {}}}", yaml_word(source.components[command.component].name),
                            yaml_word(command.from.quantity));
        last = &command;
    }
    return texts;
}

}  // namespace gridwave
