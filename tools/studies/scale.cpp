#include "tools/studies/scale.hpp"

#include <fmt/format.h>

#include <cmath>

#include "networks/case/map_reader.hpp"
#include "networks/case/unit_symbols.hpp"
#include "networks/case/units.hpp"

namespace gridwave::studies {

std::optional<double> unit_ratio(const std::string& from, const std::string& to, double frequency) {
    const Parameter time{.kind = Kind::time};
    const auto is_time = [&](const std::string& unit) {
        return unit.empty() || find_unit(unit, time);
    };
    if (is_time(from) && is_time(to)) {
        const auto seconds = [&](const std::string& unit) {
            return parse_time("1 " + unit, unit, {.frequency = frequency});
        };
        return seconds(from) / seconds(to);
    }
    for (const Kind kind : {Kind::voltage, Kind::current, Kind::active_power, Kind::reactive_power,
                            Kind::rating, Kind::reactance, Kind::susceptance, Kind::frequency}) {
        const auto a = find_unit(from, {.kind = kind});
        const auto b = find_unit(to, {.kind = kind});
        if (a && b && a->measure == b->measure && !a->ambiguous && !b->ambiguous) {
            return std::pow(10.0, a->exponent - b->exponent);
        }
    }
    return std::nullopt;
}

Scale::Scale(std::initializer_list<const YamlNode*> nodes, std::string owner, double frequency)
    : owner_(std::move(owner)), frequency_(frequency) {
    for (const YamlNode* node : nodes) {
        if (unit_.empty()) unit_ = split_quantity(read_word(*node, owner_)).second;
    }
}

double Scale::read(const YamlNode& node) const {
    const std::string unit(split_quantity(read_word(node, owner_)).second);
    const double number = read_quantity(node, owner_, {.unit = unit}, {});
    if (unit == unit_ || number == 0) return number;
    const auto ratio = unit_ratio(unit, unit_, frequency_);
    if (!ratio || !std::isfinite(number * *ratio)) {
        reject(node.where, owner_,
               fmt::format("'{}' is not in {}, as the number beside it is; give both one unit",
                           shortened(node.text), shortened(unit_)));
    }
    return number * *ratio;
}

std::string Scale::text(double number, int digits) const {
    return fmt::format("{:.{}g}{}{}", number, digits, unit_.empty() ? "" : " ", unit_);
}

}  // namespace gridwave::studies
