#include "tests/properties/random_case.hpp"

#include <fmt/format.h>
#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gridwave::test {
namespace {

using enum Setting::Unit;

bool one_in(int count) { return pick(count) == count - 1; }

/// Evenly spread on a logarithmic scale.
double between(double low, double high) {
    return low * std::pow(high / low, pick(100'000) / 100'000.0);
}

double zero_or_between(double low, double high) { return one_in(4) ? 0 : between(low, high); }

Setting word(const std::string& key, const std::string& text) { return {.key = key, .word = text}; }

/// One of the words in a list that spaces divide.
Setting choice(const std::string& key, std::string_view words) {
    for (int k = pick(1 + static_cast<int>(std::ranges::count(words, ' '))); k > 0; --k) {
        words.remove_prefix(words.find(' ') + 1);
    }
    return word(key, std::string(words.substr(0, words.find(' '))));
}

Setting bus(const std::string& key, int index) { return word(key, fmt::format("b{}", index)); }

void append(std::vector<Setting>& settings, const std::vector<Setting>& more) {
    settings.insert(settings.end(), more.begin(), more.end());
}

std::vector<Setting> random_source() {
    std::vector<Setting> keys{
        word("type", "source"), {"voltage", between(0.9, 1.1), volts}, {"angle", 3.7 * pick(20)}};
    if (one_in(3)) return keys;
    append(keys, {{"r", zero_or_between(0.003, 0.1), ohms}, {"x", between(0.03, 0.5), ohms}});
    if (one_in(2)) keys.push_back({"x0", between(0.03, 1), ohms});
    return keys;
}

std::vector<Setting> random_load() {
    return {word("type", "load"),
            {"p", zero_or_between(0.05, 2), watts},
            {"q", zero_or_between(0.05, 1) * (one_in(3) ? -1 : 1), vars},
            choice("circuit", "series parallel"),
            choice("connection", "star delta ungrounded")};
}

std::vector<Setting> random_rlc_load() {
    return {word("type", "load"),
            {"r", between(0.1, 5), ohms},
            {"x", between(0.1, 5), ohms},
            {"b", between(0.1, 2), siemens},
            choice("circuit", "series parallel"),
            choice("connection", "star delta ungrounded")};
}

std::vector<Setting> random_shunt() {
    return {word("type", "shunt"),
            {"g", zero_or_between(0.01, 1), siemens},
            {"b", between(0.02, 0.5) * (one_in(3) ? -1 : 1), siemens}};
}

std::vector<Setting> random_line() {
    std::vector<Setting> keys{word("type", "line"),
                              {"r", zero_or_between(0.003, 0.1), ohms},
                              {"x", between(0.03, 0.5), ohms}};
    if (one_in(2)) keys.push_back({"b", between(0.02, 0.3), siemens});
    if (one_in(2)) {
        append(keys, {{"r0", between(0.01, 0.3), ohms},
                      {"x0", between(0.1, 1.5), ohms},
                      {"b0", zero_or_between(0.01, 0.2), siemens}});
    }
    return keys;
}

std::vector<Setting> random_series_capacitor() {
    return {word("type", "line"),
            {"r", zero_or_between(0.003, 0.1), ohms},
            {"x", -between(0.02, 0.3), ohms}};
}

std::vector<Setting> random_transformer() {
    std::vector<Setting> keys{
        word("type", "transformer"),
        {"r", zero_or_between(0.002, 0.02), ohms},
        {"x", between(0.05, 0.3), ohms},
        choice("group",
               "YNyn0 YNy0 Yyn0 Yy0 YNyn6 YNy6 Yyn6 Yy6 Dd0 Dd2 Dd4 Dd6 Dd8 Dd10 YNd1 YNd5 YNd7 "
               "YNd11 Yd1 Yd5 Yd7 Yd11 Dyn1 Dyn5 Dyn7 Dyn11 Dy1 Dy5 Dy7 Dy11")};
    if (one_in(2)) keys.push_back({"tap", between(0.9, 1.1)});
    if (one_in(4)) keys.push_back({"shift", between(1, 20)});
    return keys;
}

std::vector<Setting> random_breaker() { return {word("type", "breaker")}; }

std::vector<Setting> random_component(int buses) {
    constexpr std::array at_a_bus{random_load, random_load, random_rlc_load, random_shunt,
                                  random_source};
    constexpr std::array between_buses{random_line, random_breaker, random_transformer,
                                       random_series_capacitor};
    const int from = pick(buses);
    if (pick(5) < 2) {
        std::vector<Setting> keys = at_a_bus[pick(at_a_bus.size())]();
        keys.push_back(bus("bus", from));
        return keys;
    }
    std::vector<Setting> keys = between_buses[pick(between_buses.size())]();
    append(keys, {bus("from", from), bus("to", (from + 1 + pick(buses - 1)) % buses)});
    return keys;
}

/// At a step, between two, a hair's breadth from one, or with the event before.
double random_instant(double earlier) {
    if (one_in(5)) return earlier;
    const double whole = std::ceil(earlier / RandomCase::step + 0.01) + pick(80);
    const double hair = between(1e-7, 1e-3);
    const std::array shares{0.0, between(0.01, 1), hair, 1 - hair};
    return (whole + shares[pick(shares.size())]) * RandomCase::step;
}

Setting phases(unsigned set) {
    std::string letters;
    for (int k = 0; k < 3; ++k) {
        if ((set >> k & 1U) != 0) letters += "abc"[k];
    }
    return word("phases", letters);
}

std::vector<Setting> random_fault(const Part& near) {
    const auto is_bus = [](const Setting& s) { return s.key == "bus" || s.key == "to"; };
    const unsigned set = 7 - pick(7);
    std::vector<Setting> keys{word("bus", std::ranges::find_if(near.settings, is_bus)->word),
                              phases(set),
                              {"r", zero_or_between(0.01, 1), ohms}};
    if ((set & (set - 1)) != 0 && one_in(2)) {
        keys.push_back(word("ground", "false"));
    } else if (one_in(2)) {
        keys.push_back({"r_ground", between(0.01, 1), ohms});
    }
    if (!one_in(3)) keys.push_back({"duration", between(1e-4, 0.02)});
    return keys;
}

std::string spelt(const Setting& setting, const Spelling& spelling) {
    if (!setting.word.empty()) return setting.word;
    constexpr std::array symbols{"", "ohm", "S", "W", "var", "V"};
    // A load states its power at the base voltage.
    const double power = std::pow(spelling.base_voltage, 2) / 100;
    const double si =
        setting.number * std::array{1.0, 100.0, 0.01, power, power, 10e3}[setting.unit];
    if (spelling.si) return fmt::format("{} {}", si, symbols[setting.unit]);
    const double volt = spelling.base_voltage, watt = spelling.base_power, ohm = volt * volt / watt;
    return fmt::format("{}", si / std::array{1.0, ohm, 1 / ohm, watt, watt, volt}[setting.unit]);
}

std::string spelt(const std::vector<Setting>& settings, const Spelling& spelling) {
    std::string text;
    for (const Setting& setting : settings) {
        text += (text.empty() ? "{" : ", ") + setting.key + ": " + spelt(setting, spelling);
    }
    return text + "}";
}

}  // namespace

int pick(int count) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(0, count)); }

RandomCase random_case() {
    RandomCase drawn{.steady = !one_in(3), .parts = {{"grid", random_source()}}};
    drawn.parts[0].settings.push_back(bus("bus", 0));
    const int buses = 2 + pick(5);
    std::vector<unsigned> closed{7};
    for (int k = 1 + pick(12); k > 0; --k) {
        Part part{fmt::format("c{}", drawn.parts.size()), random_component(buses)};
        closed.push_back(one_in(6) ? 0 : 7);
        if (closed.back() == 0) part.settings.push_back(word("closed", "false"));
        drawn.parts.push_back(part);
    }
    // At the start from zero, round-off alone would decide whether a pole carries current.
    double at = drawn.steady ? 0 : RandomCase::step;
    for (int k = pick(8); k > 0; --k) {
        at = random_instant(at);
        const int index = pick(static_cast<int>(drawn.parts.size()));
        if (one_in(3)) {
            drawn.events.push_back({at, "fault", random_fault(drawn.parts[index])});
            continue;
        }
        const unsigned poles = one_in(2) ? 7 - pick(7) : 7;
        const bool opens = (closed[index] & poles) != 0;
        const unsigned moved = opens ? closed[index] & poles : poles;
        closed[index] ^= moved;
        drawn.events.push_back({at,
                                opens ? "open" : "close",
                                {word("component", drawn.parts[index].name), phases(moved)}});
    }
    return drawn;
}

void add_changes(RandomCase& drawn) {
    for (const Part& part : drawn.parts) {
        Setting changed = part.settings[pick(static_cast<int>(part.settings.size()))];
        if (!changed.word.empty()) continue;
        changed.key = part.name + "." + changed.key;
        changed.number *= between(0.8, 1.25);
        const char* action = one_in(4) ? "over: 1 ms, set" : "set";
        drawn.events.push_back({random_instant(100 * RandomCase::step), action, {changed}});
    }
}

void add_generating_units(RandomCase& drawn) {
    for (int k = pick(7); k > 0; --k) {
        drawn.parts.push_back(
            {fmt::format("u{}", k),
             {choice("type", "unified_inverter gfm_inverter gfl_inverter synchronous_machine"),
              bus("bus", 0),
              {"rating", between(0.05, 0.3)},
              {"p_ref", between(0.1, 0.8)}}});
    }
}

std::string RandomCase::yaml(const Spelling& spelling) const {
    std::string text = fmt::format(
        "format: 1\nbase: {{power: {} VA, voltage: {} V}}\n"
        "simulation: {{step: {}, stop: {}, start: {}, solver: {}}}\n"
        "record: {{signals: ['*.va', '*.vb', '*.vc', '*.ia', '*.ib', '*.ic']}}\ncomponents:\n",
        spelling.base_power, spelling.base_voltage, step, step * steps, steady ? "steady" : "zero",
        spelling.general_solver ? "general" : "fast");
    for (const Part& part : parts) {
        text += fmt::format("  {}: {}\n", part.name, spelt(part.settings, spelling));
    }
    if (!events.empty()) text += "events:\n";
    for (const Happening& event : events) {
        text += fmt::format("  - {{at: {}, {}: {}}}\n", event.at, event.action,
                            spelt(event.settings, spelling));
    }
    return text;
}

}  // namespace gridwave::test
