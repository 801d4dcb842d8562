#include "tools/results/readers/headings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "engine/error.hpp"
#include "networks/text/words.hpp"
#include "tools/results/readers/unit_names.hpp"

namespace gridwave {
namespace {

constexpr auto nowhere = std::string_view::npos;

/// In lower case, with `_` for a space.
std::string folded(std::string_view text) {
    std::string result = lower_case(std::string(text));
    std::ranges::replace(result, ' ', '_');
    return result;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

/// Whether the brackets of `name(inside)` belong to the name, as in `x(2)` and SPICE's `v(out)`.
bool is_label(std::string_view name, std::string_view inside) {
    const auto unit = known_unit(inside);
    const std::string probe = folded(name);
    if (probe != "v" && probe != "i")
        return !unit && inside.find_first_of("0123456789_") != nowhere;
    if (unit) return unit->base != "pu" && unit->base != (probe == "v" ? "V" : "A");
    return !folded(inside).ends_with("rms") && !folded(inside).ends_with("peak");
}

/// Outside brackets, the `f` of `V/f` is no farad, the `a` of `I/a` is a phase, and the `pv` of
/// `P_pv` is no picovolt.
bool is_bare_unit(std::string_view text) {
    const auto unit = known_unit(text);
    if (!unit || is_one_of(unit->base, {"F", "H", "S"})) return seconds_in(text).has_value();
    const bool usual_size = unit->base == "s" || (unit->factor >= 0.01 && unit->factor <= 1e6);
    return text == unit->symbol || (text.size() > 1 && (usual_size || text.size() > 3));
}

struct Bracketed {
    std::string_view before, opening, inside, after;
};

std::optional<Bracketed> last_brackets(std::string_view text) {
    constexpr auto kinds = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"(", ")"}, {"[", "]"}, {"{", "}"}, {"<", ">"}, {"（", "）"}});
    std::optional<Bracketed> last;
    for (const auto& [opening, closing] : kinds) {
        const auto close = text.rfind(closing);
        const auto open = close == nowhere ? nowhere : text.rfind(opening, close);
        if (open == nowhere) continue;
        const auto start = open + opening.size();
        Bracketed found{text.substr(0, open), opening, trim(text.substr(start, close - start)),
                        text.substr(close + closing.size())};
        if (found.inside.starts_with("in ")) found.inside.remove_prefix(3);
        if (opening == "<" && !known_unit(found.inside)) continue;
        if (!last || found.after.size() < last->after.size()) last = found;
    }
    return last;
}

std::optional<Heading> split_at_brackets(std::string_view text) {
    auto found = last_brackets(text);
    if (!found) return {};
    // A label may follow the unit, as in `Va [kV] (PCC)`.
    if (const auto earlier = last_brackets(found->before);
        earlier && !is_surely_unit(found->inside) && is_bare_unit(earlier->inside)) {
        const std::size_t rest = found->before.size() - earlier->after.size();
        return Heading{std::string(trim(earlier->before)).append(text.substr(rest)),
                       std::string(earlier->inside)};
    }
    const auto [before, opening, unit, rest] = *found;
    const std::string_view name = trim(before);
    const bool is_tight = !name.empty() && name.size() == before.size();
    if (is_tight && is_label(name, unit)) return {};
    // In the middle of a heading, and so in a signal such as `load (a).p`, a label is likelier.
    if (!rest.empty() && (!rest.starts_with(' ') || !known_unit(unit))) return {};
    if (is_tight && opening == "(" && !is_surely_unit(unit) && !is_no_unit(unit)) {
        return Heading{std::string(text), std::string(unit), opening, true};
    }
    return Heading{std::string(name).append(rest), std::string(unit)};
}

bool may_be_unit(std::string_view text) {
    constexpr std::size_t longest = 12;
    return !text.empty() && text.size() <= longest &&
           text.find_first_of("0123456789_. ") == nowhere;
}

std::optional<Heading> split_at_joint(std::string_view text) {
    std::optional<Heading> doubtful;
    const std::string lower = lower_case(std::string(text));
    for (const std::string_view joint : {" in ", "/", ", "}) {
        const auto last = lower.rfind(joint);
        if (last == nowhere || last == 0) continue;
        // The unit may have a slash of its own, as in `w/rad/s`.
        for (const auto at : {lower.rfind(joint, last - 1), last}) {
            if (at == nowhere || at == 0) continue;
            const std::string unit(trim(text.substr(at + joint.size())));
            if (is_bare_unit(unit))
                return Heading{std::string(trim(text.substr(0, at))), unit, joint};
            if (!doubtful && may_be_unit(unit)) doubtful = {std::string(text), unit, joint, true};
        }
    }
    return doubtful;
}

/// The unit in `timeMs`, and in Rigol's `CH1V`.
std::string_view attached_unit(std::string_view text) {
    constexpr std::string_view time = "time";
    if (folded(text).starts_with(time) && seconds_in(text.substr(time.size()))) {
        return text.substr(time.size());
    }
    const bool is_channel = text.size() == 4 && text.starts_with("CH") && is_digit(text[2]);
    return is_channel && is_one_of(text.substr(3), {"V", "A"}) ? text.substr(3) : "";
}

/// The ending stays in the name, since a signal's own name may end so.
Heading split_at_ending(std::string_view text) {
    Heading heading{std::string(text)};
    const auto at = text.find_last_of("_ ");
    if (at == nowhere) return {std::string(text), std::string(attached_unit(text))};
    const std::string ending(text.substr(at + 1));
    const std::string lower = folded(text);
    const auto unit = known_unit(ending);
    if (is_time_name(text) || (lower.starts_with("volt") && lower.ends_with("_v"))) {
        heading.unit = ending;
    } else if (is_one_of(folded(ending), {"mw", "mvar", "mva"})) {
        heading.unit = ending == "mW" ? ending : "M" + ending.substr(1);  // pandapower's `p_mw`
    } else if (unit && unit->base != "s" && is_bare_unit(ending) && ending != "va") {
        heading.unit = ending;
        // A, V and W are phases too, and `MV` and `230 kV` name a level of voltage.
        const std::string_view before = text.substr(0, at);
        heading.doubtful = ending.size() == 1 || is_one_of(ending, {"VA", "MV"}) ||
                           parse_number(before.substr(before.find_last_of("_ ") + 1));
    }
    return heading;
}

}  // namespace

Heading split_heading(std::string_view text) {
    if (auto heading = split_at_brackets(text)) return std::move(*heading);
    if (auto heading = split_at_joint(text)) return std::move(*heading);
    return split_at_ending(text);
}

bool is_time_name(std::string_view name) {
    std::string word = folded(name);
    if (const auto at = word.rfind('_'); at != nowhere) {
        const auto unit = known_unit(word.substr(at + 1));
        if (unit && (unit->base == "s" || unit->base == "cycles")) word.resize(at);
    }
    return is_one_of(word, {"time", "t", "zeit", "temps", "tiempo", "tempo", "tijd", "tid", "czas",
                            "время", "Время", "时间", "x-axis"});
}

bool is_counter_name(std::string_view name) {
    return is_one_of(folded(name), {"#", "n", "no", "no.", "nr", "nr.", "i", "k", "idx", "index",
                                    "row", "sample", "samples", "step", "number", "unnamed:_0"});
}

std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name) {
    auto found = std::ranges::find(names, name);
    if (found == names.end()) found = std::ranges::find(names, folded(name), folded);
    if (found == names.end()) {
        found = std::ranges::find(names, folded(split_heading(name).name), folded);
    }
    if (found == names.end() && name.ends_with(')')) {
        found = std::ranges::find(names, folded(name.substr(0, name.rfind('('))), folded);
    }
    if (found == names.end()) return {};
    return static_cast<std::size_t>(found - names.begin());
}

void make_names_differ(std::vector<std::string>& names, const std::vector<std::string>& groups) {
    std::map<std::string, std::vector<std::size_t>> places;
    for (std::size_t k = 0; k < names.size(); ++k) places[names[k]].push_back(k);
    std::set<std::string> taken(names.begin(), names.end());
    for (const auto& [name, twins] : places) {
        if (twins.size() == 1) continue;
        std::set<std::string> grouped;
        for (const std::size_t k : twins) {
            if (groups.empty() || groups[k].empty()) continue;
            if (!taken.contains(groups[k] + ":" + name)) grouped.insert(groups[k]);
        }
        int number = 0;
        for (const std::size_t k : twins) {
            if (grouped.size() == twins.size()) names[k] = groups[k] + ":" + name;
            while (!taken.insert(names[k]).second) names[k] = fmt::format("{}#{}", name, ++number);
        }
    }
}

void refuse_shared_name(const std::vector<std::string>& names, const std::string& name,
                        const std::string& file) {
    std::vector<std::string_view> twins;
    for (const std::string_view other : names) {
        const bool numbered = other.starts_with(name) && other.substr(name.size()).starts_with('#');
        const bool grouped = other.size() > name.size() && other.ends_with(name) &&
                             other[other.size() - name.size() - 1] == ':';
        if (numbered || grouped) twins.push_back(other);
    }
    if (twins.size() < 2) return;
    throw InputError(
        fmt::format("{}: two columns are named '{}'; choose '{}' or '{}' with --map SIGNAL=COLUMN",
                    file, name, twins[0], twins[1]));
}

}  // namespace gridwave
