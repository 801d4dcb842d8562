#include "networks/import/model_values.hpp"

#include <fmt/format.h>

#include "networks/case/load.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/slot_parts.hpp"
#include "networks/import/dyr_record.hpp"
#include "networks/text/words.hpp"

namespace gridwave::importing {
namespace {

/// The explicit step rings for a time constant under two steps.
constexpr double shortest_time = 2 * imported_step;
/// What stands in for a time that is too short and cannot be 0.
constexpr double stand_in_time = 1e-3;

DyrOrder order_for(const ComponentType& type, std::string_view model) {
    std::vector<DyrOrder> orders = dyr_orders(type, type.dyr);
    for (DyrOrder& order : orders) {
        if (std::ranges::count(order.models, model) > 0) return order;
    }
    return orders.empty() ? DyrOrder{} : orders[0];
}

bool is_within(const Range& range, double value) {
    return value <= range.high && (range.excludes_low ? value > range.low : value >= range.low);
}

std::string joined_keys(const YamlKeys& keys) {
    std::string text;
    for (const auto& [key, value] : keys)
        text += fmt::format("{}{}: {}", text.empty() ? "" : ", ", key, value);
    return text;
}

YamlKeys nested_keys(const YamlKeys& dotted) {
    YamlKeys keys;
    for (const auto& [key, value] : dotted) {
        const std::string head = key.substr(0, key.find('.'));
        if (std::ranges::count(keys, head, &YamlKeys::value_type::first) > 0) continue;
        YamlKeys inner;
        for (const auto& [other, text] : dotted) {
            if (other.starts_with(head + "."))
                inner.emplace_back(other.substr(head.size() + 1), text);
        }
        keys.emplace_back(head,
                          inner.empty() ? value : "{" + joined_keys(nested_keys(inner)) + "}");
    }
    return keys;
}

}  // namespace

ModelValues::ModelValues(const ComponentType& type, DyrOrder order)
    : type_(&type), order_(std::move(order)) {
    for (const Parameter& row : type.parameters) values_.push_back(row.fallback);
}

ModelValues::ModelValues(std::string_view type, std::string_view model)
    : ModelValues(component_type(type), order_for(component_type(type), model)) {}

void ModelValues::take_value(const DyrField& field, const DyrRecord& record, std::size_t index,
                             double rating) {
    const Parameter& row = type_->parameters[field.row];
    double value = record.value(index);
    if (field.optional && value == 0) return;
    if (field.megawatts) value /= rating;
    if (row.kind == Kind::flag) value = value != 0 ? 1 : 0;
    if (row.kind == Kind::choice) {
        const std::vector<std::string> words = split_choices(row.choices);
        const auto count = static_cast<double>(words.size());
        const auto word = std::ranges::find(words, fmt::format("{:g}", value + 0.0));
        if (word != words.end()) {
            value = static_cast<double>(word - words.begin());
        } else if (parse_number(words[0]) || value < 0 || value >= count ||
                   value != std::floor(value)) {
            record.record.fail(fmt::format("value {} of {} is {:g}, but '{}' is one of: {}",
                                           index + 1, record.model, value, row.key, row.choices));
        }
    }
    values_[field.row] = value;
}

bool ModelValues::take_bus(const DyrField& field, const DyrRecord& record, std::size_t index,
                           Grid& grid) {
    const double number = record.value(index);
    const auto bus = grid.find_bus(number);
    if (number == 0 || bus == record.bus) return true;
    if (!bus || grid.buses[*bus].role == BusRole::isolated) {
        grid.notes.add(
            fmt::format("{} senses a bus that is missing or isolated, so it takes its own",
                        record.model),
            record.subject());
        return false;
    }
    for (const std::string& input : field.inputs) {
        if (type_->reads && !type_->reads(values_, input)) continue;
        const std::string quantity(sensed_quantity(input));
        remote_inputs_.emplace_back("inputs." + input, grid.buses[*bus].name + "." + quantity);
    }
    return true;
}

Fate ModelValues::take(const DyrRecord& record, Grid& grid) {
    record.require_size(order_.least, order_.fields.size());
    is_read_ = true;
    const bool rated = record.unit != nullptr && record.unit->rating > 0;
    const std::span<const DyrField> fields = std::span(order_.fields).first(record.size());
    Fate fate = Fate::kept;
    for (std::size_t k = 0; k < fields.size(); ++k) {
        const DyrField& field = fields[k];
        if (field.kind == DyrField::value) {
            take_value(field, record, k, rated ? record.unit->rating : grid.base_power);
        } else if (field.kind == DyrField::unmodelled && record.value(k) != field.expected) {
            grid.notes.add(fmt::format("{}'s {} is not modelled, and is taken as {:g}",
                                       record.model, field.name, field.expected),
                           record.subject());
            fate = Fate::replaced;
        }
    }
    for (std::size_t k = 0; k < fields.size(); ++k) {
        const DyrField& field = fields[k];
        if (field.denominator >= 0) values_[field.row] *= values_[field.denominator];
        if (field.kind == DyrField::bus && !take_bus(field, record, k, grid)) fate = Fate::replaced;
    }
    return fate;
}

std::optional<Problem> ModelValues::problem() const {
    std::vector<double> values = values_;
    for (const DyrField& field : order_.fields) {
        if (field.limit == 0) continue;
        const Range& range = type_->parameters[field.row].range;
        const double wide = std::clamp(field.limit * 1e6, range.low, range.high);
        if (is_within(range, wide)) values[field.row] = wide;
    }
    return type_->check ? type_->check(values) : std::nullopt;
}

void ModelValues::bypass_short_times(const DyrRecord& record, Notes& notes) {
    for (const DyrField& field : order_.fields) {
        if (field.row < 0 || type_->parameters[field.row].kind != Kind::time) continue;
        const Parameter& row = type_->parameters[field.row];
        double& time = values_[field.row];
        if (!(time >= 0 && time < shortest_time)) continue;
        const std::string name = fmt::format("{}'s {}", record.model, row.key);
        if (time == 0 && is_within(row.range, 0)) {
            if (row.bypassable) notes.add("lags with a time constant of zero are bypassed", name);
            continue;
        }
        const auto is_doubted = [&] {
            return problem() || (type_->doubt && type_->doubt(values_, ""));
        };
        time = stand_in_time;
        if (row.bypassable && is_within(row.range, 0)) {
            const bool already = is_doubted();
            time = 0;
            if (!already && is_doubted()) time = stand_in_time;
        }
        notes.add(fmt::format("{} is too short for the step, and is {}", name,
                              time == 0 ? "bypassed" : "raised to 1 ms"),
                  record.subject());
    }
}

void ModelValues::swap_crossed_limits(const DyrRecord& record, Notes& notes) {
    for (std::size_t k = 0; k + 1 < order_.fields.size(); ++k) {
        const DyrField &first = order_.fields[k], &second = order_.fields[k + 1];
        if (first.limit * second.limit >= 0) continue;
        ++k;
        if (!(first.limit * (values_[first.row] - values_[second.row]) < 0)) continue;
        // A limit of 0 may be a code, which only the type can tell.
        if (!type_->check || !type_->check(values_)) return;
        std::swap(values_[first.row], values_[second.row]);
        notes.add("a regulator's limits that are in the wrong order are swapped",
                  fmt::format("{} ({} and {})", record.subject(), first.name, second.name));
    }
}

Fate ModelValues::read(const DyrRecord& record, Grid& grid) {
    const Fate fate = take(record, grid);
    bypass_short_times(record, grid.notes);
    swap_crossed_limits(record, grid.notes);
    for (std::size_t k = 0; k < order_.fields.size(); ++k) {
        const int index = order_.fields[k].row;
        if (index < 0 || !given(values_[index])) continue;
        const Parameter& row = type_->parameters[index];
        const double value = values_[index];
        if (is_within(row.range, value) && std::isfinite(value)) continue;
        if (value == 0) {
            throw UnusableRecord(record.record.where(),
                                 fmt::format("{}: its '{}' is 0", record.model, row.key));
        }
        record.record.fail(
            fmt::format("value {} of {} makes '{}' {:g}, but that must be {}", k + 1, record.model,
                        row.key, value,
                        !std::isfinite(value) ? "finite"
                        : value > row.range.high
                            ? fmt::format("at most {:g}", row.range.high)
                            : fmt::format("{} {:g}", row.range.excludes_low ? "above" : "at least",
                                          row.range.low)));
    }
    if (const auto found = problem())
        throw UnusableRecord(record.record.where(),
                             fmt::format("{}: {}", record.model, found->message));
    return fate;
}

YamlKeys ModelValues::keys() const {
    YamlKeys dotted;
    for (int k = 0; k < std::ssize(values_); ++k) {
        const Parameter& row = type_->parameters[k];
        const double value = values_[k];
        const bool in_record = is_read_ && std::ranges::count(order_.fields, k, &DyrField::row) > 0;
        if (!std::isfinite(value) || (value == row.fallback && (!in_record || value == 0)))
            continue;
        dotted.emplace_back(row.key, is_numeric(row.kind) ? fmt::format("{:.12g}", value + 0.0)
                                                          : value_text(row, value));
    }
    dotted.insert(dotted.end(), remote_inputs_.begin(), remote_inputs_.end());
    return nested_keys(dotted);
}

std::string ModelValues::yaml() const { return joined_keys(keys()); }

}  // namespace gridwave::importing
