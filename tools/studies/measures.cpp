#include "tools/studies/measures.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <unordered_map>

#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/units.hpp"
#include "networks/text/words.hpp"
#include "tools/studies/limits.hpp"

namespace gridwave::studies {
namespace {

constexpr std::array<std::string_view, 18> statistic_keys{
    "min",       "max",           "peak",          "final",
    "rocof",     "settling_time", "recovery_time", "time_outside",
    "margin",    "swing",         "rise_time",     "response_time",
    "overshoot", "damping_ratio", "angle_spread",  "loss_of_synchronism",
    "trips",     "lost_power"};

/// The key of a measure that says what it is.
const YamlNode& statistic_key(const YamlNode& measure, std::string_view owner) {
    const auto is_statistic = [](const YamlNode& item) {
        return std::ranges::count(statistic_keys, item.key) > 0;
    };
    if (std::ranges::count_if(map_items(measure, owner), is_statistic) != 1) {
        const std::vector<std::string> known(statistic_keys.begin(), statistic_keys.end());
        const bool misspelt = !measure.items.empty() && !is_statistic(measure.items[0]);
        reject(measure.where, owner,
               fmt::format("a measure takes one of {}, as in {{min: inv.f}}{}",
                           fmt::join(statistic_keys, ", "),
                           misspelt ? suggestion(measure.items[0].key, known) : ""));
    }
    return *std::ranges::find_if(measure.items, is_statistic);
}

std::vector<std::string_view> keys_of(Statistic statistic) {
    std::vector<std::string_view> keys{statistic_keys[static_cast<int>(statistic)],
                                       "except",
                                       "from",
                                       "to",
                                       "at_least",
                                       "at_most",
                                       "title",
                                       "source"};
    if (statistic == Statistic::rocof) keys.emplace_back("window");
    if (statistic == Statistic::settling_time || statistic == Statistic::damping_ratio)
        keys.emplace_back("within");
    if (statistic == Statistic::rise_time || statistic == Statistic::response_time)
        keys.insert(keys.end(), {"of", "reaches"});
    if (has_band(statistic)) keys.insert(keys.end(), {"above", "below"});
    return keys;
}

/// The powers of those of these components that can trip. A plant stands for its parts, and a load
/// that is shed in shares brings its feeders.
std::vector<SignalName> powers_at_stake(std::span<const SignalName> named, const Case& source) {
    std::unordered_map<std::string_view, std::string_view> types;
    for (const SignalName& signal : named) {
        const Component& component = source.components[signal.owner];
        types.emplace(component.name, component.type->name);
    }
    const auto is_part_of = [&](std::string_view name, std::string_view type) {
        for (auto end = name.find('/'); end != name.npos; end = name.find('/', end + 1)) {
            const auto whole = types.find(name.substr(0, end));
            if (whole != types.end() && whole->second == type) return true;
        }
        return false;
    };
    std::vector<SignalName> powers;
    for (int index = 0; index < std::ssize(source.components); ++index) {
        const std::string& name = source.components[index].name;
        const ComponentType& type = *source.components[index].type;
        const bool is_feeder = type.name == "load" && is_part_of(name, "breaker");
        if (!types.contains(name) && !is_feeder) continue;
        if (type.find("closed") < 0 || is_part_of(name, "plant_breaker")) continue;
        const bool has_filter = std::ranges::count(type.details, "p_bus", &Quantity::name) > 0;
        powers.push_back({false, index, has_filter ? "p_bus" : "p"});
    }
    return powers;
}

std::vector<SignalName> select_signals(const YamlNode& patterns, const YamlNode* except,
                                       Statistic statistic, const CaseNames& names,
                                       std::string_view owner) {
    const bool of_components = statistic >= Statistic::angle_spread;
    const bool of_angles = of_components && statistic < Statistic::trips;
    std::vector<SignalName> signals;
    for (const YamlNode& item : one_or_many(patterns)) {
        std::string pattern = read_word(item, owner);
        if (of_components && pattern.find('.') != std::string::npos) {
            reject(item.where, owner,
                   fmt::format("name {} here, such as [gen1, gen2] or \"*\"",
                               of_angles ? "units" : "components"));
        }
        if (of_components) pattern += of_angles ? ".theta" : ".p";
        for (SignalName& signal : resolve_signals(names, pattern, item.where, owner)) {
            signals.push_back(std::move(signal));
        }
        if (signals.size() > limits::measured_signals) break;
    }
    for (const YamlNode& item : except ? one_or_many(*except) : std::span<const YamlNode>{}) {
        std::string pattern = read_word(item, owner);
        if (pattern.find('.') == std::string::npos) pattern += ".*";
        // A pattern may leave out nothing in this scenario, but it must name something.
        if (pattern.find('*') > pattern.find('.'))
            resolve_signals(names, pattern, item.where, owner);
        std::erase_if(signals, [&](const SignalName& signal) {
            return matches(pattern, names.source().name_of(signal));
        });
    }
    if (of_components && !of_angles) signals = powers_at_stake(signals, names.source());
    if (signals.size() < (of_angles ? 2U : 1U)) {
        reject(patterns.where, owner,
               of_angles
                   ? "synchronism is measured between at least two units or sources; name another"
                   : "there is no signal to measure");
    }
    return signals;
}

/// A bare number or a percentage.
double read_share(const YamlNode& node, std::string_view owner) {
    const bool percent = split_quantity(read_word(node, owner)).second == "%";
    return percent ? read_quantity(node, owner, {.unit = "%"}, {}) / 100
                   : read_quantity(node, owner, {}, {});
}

double read_limit(const YamlNode& node, std::string_view owner, Statistic statistic,
                  const Case& source, const std::vector<SignalName>& signals) {
    if (node.is_list()) {
        reject(node.where, owner,
               "this limit is one number; for one that follows a curve, write "
               "{margin: SIGNAL, above: [[TIME, LEVEL], ...]}");
    }
    switch (statistic) {
        case Statistic::rocof:
            return read_quantity(node, owner, {.unit = "Hz/s"}, source.base);
        case Statistic::settling_time:
        case Statistic::recovery_time:
        case Statistic::time_outside:
        case Statistic::rise_time:
        case Statistic::response_time:
            return read_time(node, owner, source.base);
        case Statistic::overshoot:
        case Statistic::damping_ratio:
            return read_share(node, owner);
        case Statistic::angle_spread:
            return read_quantity(node, owner, {.kind = Kind::angle}, source.base);
        case Statistic::loss_of_synchronism:
        case Statistic::trips:
            return read_quantity(node, owner, {}, source.base);
        case Statistic::lost_power:
            return read_quantity(node, owner, {.kind = Kind::active_power}, {.power = 1e6});
        default:
            break;
    }
    const double level = read_level(node, owner, source, signals[0]);
    for (const SignalName& signal : signals) {
        if (read_level(node, owner, source, signal) == level) continue;
        reject(
            node.where, owner,
            fmt::format("'{}' has different per-unit values for {} and {}; give it in per unit",
                        shortened(node.text), source.name_of(signals[0]), source.name_of(signal)));
    }
    return level;
}

/// One level, or a list of [time, level].
Curve read_curve(const YamlNode& node, std::string_view owner, const Case& source,
                 const SignalName& signal) {
    if (!node.is_list()) return Curve(read_level(node, owner, source, signal));
    const std::string form = "a curve is a list of [time, level], as in [[0, 0.2], [1 s, 0.9]]";
    if (node.items.empty()) reject(node.where, owner, form);
    Curve curve(0);
    curve.points.clear();
    for (const YamlNode& point : node.items) {
        if (!point.is_list() || point.items.size() != 2) reject(point.where, owner, form);
        const double time = read_time(point.items[0], owner, source.base);
        if (!curve.points.empty() && time < curve.points.back().time) {
            reject(point.where, owner, "this point is earlier than the one before it");
        }
        curve.points.push_back({time, read_level(point.items[1], owner, source, signal)});
    }
    return curve;
}

MeasureSpec::Input read_band(const YamlNode& measure, const MapReader& keys, Statistic statistic,
                             const Case& source, const SignalName& signal) {
    MeasureSpec::Input input;
    if (statistic >= Statistic::trips) {
        const Component& component = source.components[signal.owner];
        input.component = component.name;
        input.is_plant = component.type->name == "plant_breaker";
        input.megawatts = base_of(source, component).power / 1e6;
    }
    if (statistic == Statistic::settling_time ||
        (statistic == Statistic::damping_ratio && keys.find("within"))) {
        input.within = read_level(keys.require("within"), measure.key, source, signal, positive);
    }
    if (!has_band(statistic)) return input;
    if (const YamlNode* above = keys.find("above"))
        input.low = read_curve(*above, measure.key, source, signal);
    if (const YamlNode* below = keys.find("below"))
        input.high = read_curve(*below, measure.key, source, signal);
    if (!keys.find("above") && !keys.find("below")) {
        reject(measure.where, measure.key,
               fmt::format("give the level to {} to as 'above' or 'below'",
                           statistic == Statistic::recovery_time ? "recover" : "keep"));
    }
    const auto is_crossed = [&](double time) { return input.low.at(time) > input.high.at(time); };
    if (std::ranges::any_of(input.low.points, is_crossed, &Curve::Point::time) ||
        std::ranges::any_of(input.high.points, is_crossed, &Curve::Point::time) ||
        is_crossed(unbounded)) {
        reject(measure.where, measure.key, "'above' is higher than 'below'; swap them");
    }
    return input;
}

void read_options(const YamlNode& measure, const std::string& owner, const Case& source,
                  const std::vector<SignalName>& signals, MeasureSpec& spec) {
    if (spec.statistic == Statistic::margin) spec.at_least = 0;
    for (const YamlNode& item : measure.items) {
        if (item.is_null()) continue;
        if (item.key == "from") spec.from = read_time(item, owner, source.base);
        if (item.key == "to") spec.to = read_time(item, owner, source.base);
        if (item.key == "window") spec.window = read_time(item, owner, source.base, positive);
        if (item.key == "title") spec.title = read_word(item, owner);
        if (item.key == "source") spec.source = read_word(item, owner);
        if (item.key == "of") {
            constexpr std::array targets{Statistic::final, Statistic::max, Statistic::min};
            spec.target = targets[read_choice(item, owner, "final max min")];
        }
        if (item.key == "reaches") {
            spec.reaches = read_share(item, owner);
            const int least = spec.statistic == Statistic::rise_time ? 50 : 0;
            if (spec.reaches * 100 <= least || spec.reaches >= 1) {
                reject(item.where, owner,
                       fmt::format("'reaches' must be between {} % and 100 %", least));
            }
        }
        if (item.key == "at_least" || item.key == "at_most") {
            (item.key == "at_most" ? spec.at_most : spec.at_least) =
                read_limit(item, owner, spec.statistic, source, signals);
        }
    }
}

}  // namespace

MeasureSet read_measures(const YamlNode& section, const CaseNames& names) {
    const Case& source = names.source();
    if (map_items(section, "measures").size() > limits::measures) {
        reject(section.where, "",
               fmt::format("the measures exceed the limit of {}", limits::measures));
    }
    MeasureSet set;
    std::unordered_map<std::string, int> columns;
    std::size_t inputs = 0;
    for (const YamlNode& measure : section.items) {
        const std::string owner = shortened(measure.key);
        const YamlNode& patterns = statistic_key(measure, owner);
        const auto statistic = static_cast<Statistic>(
            std::ranges::find(statistic_keys, patterns.key) - statistic_keys.begin());
        const MapReader keys(measure, owner, keys_of(statistic));
        const std::vector<SignalName> signals =
            select_signals(patterns, keys.find("except"), statistic, names, owner);
        if (statistic == Statistic::final && signals.size() > 1) {
            reject(patterns.where, owner, "'final' takes one signal");
        }
        if ((inputs += signals.size()) > limits::measured_signals) {
            reject(patterns.where, owner,
                   fmt::format("the measured signals exceed the limit of {}",
                               limits::measured_signals));
        }

        MeasureSpec& spec =
            set.measures.emplace_back(MeasureSpec{measure.key, measure.where, statistic});
        for (const SignalName& signal : signals) {
            const auto [column, fresh] =
                columns.emplace(source.name_of(signal), columns.size() + 1);
            if (fresh) set.signals.push_back(signal);
            spec.inputs.push_back(read_band(measure, keys, statistic, source, signal));
            spec.inputs.back().column = column->second;
        }
        read_options(measure, owner, source, signals, spec);
    }
    return set;
}

}  // namespace gridwave::studies
