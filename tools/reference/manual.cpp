#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "components/meters.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/parameters.hpp"
#include "networks/case/slot_parts.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave {
namespace {

/// Rows of cells under their headings. The first column holds names.
using Sheet = std::vector<std::vector<std::string>>;

std::string unit_cell(const Parameter& row) {
    if (row.kind == Kind::bus) return "bus";
    if (row.kind == Kind::component) return std::string(row.choices);
    if (row.kind == Kind::components) return "list of names";
    if (row.kind == Kind::text) return "text";
    if (row.kind == Kind::group) return "group";
    if (row.kind == Kind::list)
        return row.unit.empty() ? "list" : fmt::format("list, {}", row.unit);
    return stored_unit(row, {}).unit;
}

std::string default_cell(const ComponentType& type, const Parameter& row) {
    if (row.required) return "required";
    if (row.kind == Kind::components) return "";
    if (row.nominal) return "base";
    if (!given(row.fallback) || row.kind == Kind::group) return "";
    for (const Preset& preset : type.presets) {
        for (const auto& [key, value] : preset.values) {
            if (key == row.key && !preset.choice.empty()) return fmt::format("by {}", preset.key);
        }
    }
    return is_numeric(row.kind) ? fmt::format("{:.6g}", row.fallback)
                                : value_text(row, row.fallback);
}

std::string range_cell(const Range& range) {
    if (range.high < unbounded && range.low > -unbounded) {
        return fmt::format("{}{:g}, {:g}]", range.excludes_low ? '(' : '[', range.low, range.high);
    }
    if (range.high < unbounded) return fmt::format("≤ {:g}", range.high);
    if (range.low == -unbounded) return "";
    return fmt::format("{} {:g}", range.excludes_low ? ">" : "≥", range.low);
}

std::string meaning_cell(const Parameter& row) {
    std::string text(row.meaning);
    const char* separator = ": ";
    for (const std::string& word : split_choices(row.kind == Kind::choice ? row.choices : "")) {
        text += fmt::format("{}`{}`", std::exchange(separator, ", "), word);
    }
    return text;
}

std::string change_cell(const Parameter& row) {
    if (!row.wirable) return is_fixed(row) ? "" : "yes";
    return is_fixed(row) ? "wire" : "yes, wire";
}

Sheet key_sheet(const ComponentType& type) {
    Sheet sheet{{"key", "unit", "default", "range", "set", "meaning"}};
    for (const Parameter& row : type.parameters) {
        sheet.push_back({std::string(row.key), unit_cell(row), default_cell(type, row),
                         range_cell(row.range), change_cell(row), meaning_cell(row)});
    }
    return sheet;
}

Sheet preset_sheet(const ComponentType& type) {
    Sheet sheet{{"preset", "values, unless the case gives them"}};
    for (const Preset& preset : type.presets) {
        std::string values;
        for (const auto& [key, value] : preset.values) {
            values += fmt::format("{}{}: {:.6g}", values.empty() ? "" : ", ", key, value);
        }
        sheet.push_back({preset.choice.empty()
                             ? fmt::format("no {}", fmt::join(split_choices(preset.key), " or no "))
                             : fmt::format("{}: {}", preset.key, preset.choice),
                         values});
    }
    return sheet;
}

Sheet slot_sheet(const ComponentType& type) {
    Sheet sheet{{"slot", "its `type`, whose keys it then takes"}};
    for (const std::string_view key : type.slots) {
        const Slot& slot = *find_slot(type, key);
        std::string names;
        for (const std::string& name : types_for(slot)) names += fmt::format("`{}`, ", name);
        sheet.push_back({std::string(key),
                         fmt::format("{}or a model with an output `{}`", names, slot.output)});
    }
    return sheet;
}

Sheet signal_sheet(const char* heading, const auto& quantities) {
    Sheet sheet{{heading, "unit", "meaning"}};
    for (const Quantity& each : quantities) {
        sheet.push_back(
            {std::string(each.name), std::string(each.unit), std::string(each.meaning)});
    }
    return sheet;
}

std::vector<Sheet> sheets_of(const ComponentType& type) {
    std::vector<Sheet> sheets{key_sheet(type), slot_sheet(type), preset_sheet(type),
                              signal_sheet("signal", type.signals),
                              signal_sheet("on request", type.details)};
    std::erase_if(sheets, [](const Sheet& sheet) { return sheet.size() == 1; });
    return sheets;
}

std::string in_columns(const Sheet& sheet) {
    std::vector<std::size_t> widths(sheet[0].size());
    for (const auto& row : sheet) {
        for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
    }
    std::string text;
    for (const auto& row : sheet) {
        for (std::size_t k = 0; k + 1 < row.size(); ++k)
            text += fmt::format("{:{}}  ", row[k], widths[k]);
        text += row.back() + "\n";
    }
    std::erase(text, '`');
    return text;
}

std::string markdown_table(const Sheet& sheet) {
    std::string text;
    for (const auto& row : sheet) {
        const bool heading = text.empty();
        for (const std::string& cell : row) {
            const char* tick = !heading && &cell == row.data() ? "`" : "";
            text += fmt::format("| {}", tick);
            for (const char c : cell) text += c == '|' ? std::string("\\|") : std::string(1, c);
            text += fmt::format("{} ", tick);
        }
        text += "|\n";
        for (std::size_t k = 0; heading && k <= row.size(); ++k)
            text += k < row.size() ? "|---" : "|\n";
    }
    return text;
}

constexpr const char* manual_preface = R"(# Components

`gridwave components --markdown` writes this page from the models' own tables, and
`gridwave components TYPE` prints one section of it.

- A dotted key is nested: `filter.r` is written `filter: {r: 0.05}`.
- The unit shown applies to a plain number. [The case format](case-format.md#values-and-units) lists
  the other units that you can write.
- A key with no default is optional. A default of `base` means the case's base frequency.
- An event can change the keys marked "yes" in the "set" column, and
  [a controller can drive](controllers.md) those marked "wire".
- `name.*` records a component's signals. Quantities "on request" and numeric keys are recorded only
  if you name them.

The component types, buses and meters:

)";

}  // namespace

std::string list_components() {
    Sheet sheet;
    for (const ComponentType& type : component_types()) {
        sheet.push_back({std::string(type.name), std::string(type.summary)});
    }
    return in_columns(sheet);
}

std::string describe_component(const ComponentType& type) {
    std::string text = in_columns({{fmt::format("{}: {}", type.name, type.summary)}});
    for (const Sheet& sheet : sheets_of(type)) text += "\n" + in_columns(sheet);
    if (!meters_of(type).empty()) text += "\n" + in_columns(signal_sheet("meter", meters_of(type)));
    return text;
}

std::string component_markdown(const ComponentType& type) {
    std::string text = fmt::format("## {}\n\n{}.\n", type.name, type.summary);
    for (const Sheet& sheet : sheets_of(type)) text += "\n" + markdown_table(sheet);
    return text;
}

std::string components_markdown() {
    std::string text = manual_preface;
    for (const ComponentType& type : component_types()) {
        text += fmt::format("- [{0}](#{0})\n", type.name);
    }
    text += "- [Buses](#buses)\n- [Meters](#meters)\n";
    for (const ComponentType& type : component_types()) text += "\n" + component_markdown(type);
    return text + "\n## Buses\n\n" + markdown_table(signal_sheet("signal", bus_signals())) +
           "\n## Meters\n\nThese are [measured over the last cycle](meters.md), and recorded when "
           "named.\n\n" +
           markdown_table(signal_sheet("of a bus", bus_meters())) + "\n" +
           markdown_table(signal_sheet("of a unit, branch or load", current_meters()));
}

}  // namespace gridwave
