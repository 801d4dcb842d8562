#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "networks/case/map_reader.hpp"
#include "networks/case/sections.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/units.hpp"

namespace gridwave {
namespace {

/// `read` gives the stored form of a value. Farads of a reactance are not in proportion to it.
template <class Read>
WrittenUnit written_unit(const YamlNode& node, const Read& read, WrittenUnit otherwise = {}) {
    const std::string symbol(split_quantity(node.text).second);
    if (symbol.empty() || symbol == node.text) return otherwise;
    const auto size_of = [&](const char* count) {
        YamlNode amount = node;
        amount.text = count + symbol;
        return read(amount);
    };
    const double size = size_of("1 ");
    return std::abs(size_of("2 ") / size - 2) < 1e-9 ? WrittenUnit{symbol, size} : otherwise;
}

void read_window(const MapReader& keys, const Case& source, Expectation& expectation) {
    const YamlNode* from = keys.find("from");
    const YamlNode* to = keys.find("to");
    if (const YamlNode* at = keys.find("at")) {
        if (from || to) reject(at->key_where(), "expect", "give either 'at', or 'from' and 'to'");
        from = to = at;
    }
    expectation.from = from ? read_time(*from, "expect", source.base) : 0;
    expectation.to = to ? read_time(*to, "expect", source.base)
                        : std::max(source.settings.stop, expectation.from);
    if (const YamlNode* time = from ? from : to) {
        const auto read = [&](const YamlNode& node) {
            return read_time(node, "expect", source.base);
        };
        expectation.time_unit = written_unit(*time, read, {"s"});
    }
    if (to && expectation.to < expectation.from) {
        reject(to->where, "expect", "'to' is before 'from'; swap them");
    }
}

void read_band(const MapReader& keys, const Case& source, Expectation& expectation) {
    const auto level = [&](const YamlNode& node, Range range = any_value) {
        return read_level(node, "expect", source, expectation.signal, range);
    };
    const YamlNode* min = keys.find("min");
    const YamlNode* max = keys.find("max");
    const bool centred = keys.find("equals") || keys.find("within");
    if (centred == (min || max)) {
        reject(expectation.where, "expect",
               "give either 'equals' and 'within', or 'min' and/or 'max'");
    }
    if (centred) {
        const double centre = level(keys.require("equals"));
        const YamlNode& within = keys.require("within");
        const double margin =
            within.text.ends_with('%')
                ? std::abs(centre) *
                      read_quantity(within, "expect", {.range = not_negative}, source.base)
                : level(within, not_negative);
        expectation.min_unit = expectation.max_unit =
            written_unit(keys.require("equals"), level,
                         within.text.ends_with('%') ? WrittenUnit{} : written_unit(within, level));
        expectation.min = centre - margin;
        expectation.max = centre + margin;
        if (!std::isfinite(expectation.max - expectation.min)) {
            reject(within.where, "expect", "the band is too wide to mean anything; narrow it");
        }
    }
    if (min) expectation.min = level(*min);
    if (max) expectation.max = level(*max);
    if (min) expectation.min_unit = written_unit(*min, level);
    if (max) expectation.max_unit = written_unit(*max, level);
    if (expectation.min > expectation.max) {
        reject(expectation.where, "expect", "'min' is above 'max'; swap them");
    }
}

}  // namespace

void read_expectations(const YamlNode& section, double latest, const CaseNames& names,
                       Case& result) {
    for (const YamlNode& entry : one_or_many(section)) {
        const MapReader keys(entry, "expect",
                             {"signal", "at", "from", "to", "equals", "within", "min", "max"});
        const YamlNode& signal = keys.require("signal");
        Expectation expectation{
            .signal = resolve_signal(names, read_word(signal, "expect"), signal.where, "expect"),
            .where = entry.where};
        read_window(keys, result, expectation);
        if (expectation.begins_after(latest)) {
            reject(entry.where, "expect",
                   fmt::format("it begins at {:.9g} s and the run stops at {:.9g} s, so it could "
                               "never fail; make it earlier, or 'stop' later",
                               expectation.from, latest));
        }
        read_band(keys, result, expectation);
        result.expectations.push_back(std::move(expectation));
    }
}

}  // namespace gridwave
