#include "tools/assess/suite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "built_in_suites.hpp"
#include "networks/case/map_reader.hpp"
#include "networks/case/overrides.hpp"
#include "networks/case/units.hpp"
#include "tools/assess/trees.hpp"

namespace gridwave::assess {
namespace {

constexpr auto test_keys = std::to_array<std::string_view>(
    {"title", "let", "base", "simulation", "models", "buses", "components", "events", "record",
     "set", "scenarios", "vary", "draws", "seed", "measures"});
constexpr auto suite_keys =
    std::to_array<std::string_view>({"format", "source", "notes", "definitions", "tests"});

const std::string_view* built_in(std::string_view name) {
    for (const auto& [own, text] : built_in_suites) {
        if (own == name) return &text;
    }
    return nullptr;
}

[[noreturn]] void refuse_suite(const std::string& name, std::string_view more) {
    std::vector<std::string_view> names;
    for (const auto& suite : built_in_suites) names.push_back(suite.first);
    throw InputError(fmt::format("unknown suite '{}'; the built-in ones are {}{}", shortened(name),
                                 fmt::join(names, " and "), more));
}

Document suite_document(const std::string& name) {
    if (const std::string_view* text = built_in(name)) return parse_document(*text, name);
    if (std::error_code none;
        !std::filesystem::exists(name, none) || std::filesystem::is_directory(name, none)) {
        refuse_suite(name, ", and there is no such file");
    }
    return read_document(name);
}

/// Takes `let` out of a study, and gives each of its names its value in all that follows. Returns
/// the values.
YamlNode apply_lets(YamlNode& study, const TestedPlant& plant, std::span<const YamlNode> chosen) {
    const YamlNode* own = stated(study, "base", "frequency");
    const double frequency =
        own ? read_quantity(*own, "base", {.kind = Kind::frequency, .range = positive}, {})
            : plant.frequency;
    YamlNode lets{YamlNode::Shape::map, {}, {}, study.where};
    const auto add = [&](const std::string& name, std::string text) {
        lets.items.emplace_back(word(std::move(text), study.where)).key = name;
    };
    add("frequency", yaml_number(frequency) + " Hz");
    add("storage", plant.is_storage ? "1" : "0");
    if (const YamlNode* section = study.find("let")) {
        for (const YamlNode& item : map_items(*section, "let")) {
            if (item.key == "frequency" || item.key == "plant" ||
                item.key.find('.') != std::string::npos) {
                reject(item.key_where(), "let",
                       fmt::format("'{}' cannot be the name of a value", shortened(item.key)));
            }
        }
        if (section->is_map()) merge_into(lets, *section);
    }
    std::erase_if(study.items, [](const YamlNode& item) { return item.key == "let"; });
    for (const YamlNode& value : chosen) {
        if (YamlNode* earlier = lets.find(value.key)) *earlier = value;
    }
    for (const YamlNode& item : lets.items) {
        const YamlNode value = item;
        substitute(lets, value.key, value, frequency);
        substitute(study, value.key, value, frequency);
    }
    return lets;
}

bool varies(const YamlNode& study) {
    return std::ranges::any_of(study.items, [](const YamlNode& item) {
        return (item.key == "scenarios" || item.key == "vary") && !item.items.empty();
    });
}

void add_one_scenario(YamlNode& study) {
    YamlNode name = word("", study.where);
    name.key = "name";
    const YamlNode row{YamlNode::Shape::map, {}, {name}, study.where};
    const YamlNode rows{YamlNode::Shape::list, {}, {row}, study.where, "scenarios"};
    merge_into(study, {YamlNode::Shape::map, {}, {rows}, study.where});
}

}  // namespace

std::string_view suite_text(const std::string& name) {
    const std::string_view* text = built_in(name);
    if (text == nullptr) refuse_suite(name, "");
    return *text;
}

Suite read_suite(const std::string& name, const TestedPlant& plant, const Options& options) {
    const Document document = suite_document(name);
    std::vector<std::string_view> known(test_keys.begin(), test_keys.end());
    known.insert(known.end(), suite_keys.begin(), suite_keys.end());
    const MapReader keys(document.root, "", known);
    const auto text_of = [](const YamlNode* node) { return node ? read_word(*node, "") : ""; };

    Suite suite{.files = document.included};
    suite.files.push_back(document.file);
    SuiteResult& heading = suite.heading;
    heading.name = std::filesystem::path(name).stem().string();
    heading.title = text_of(keys.find("title"));
    heading.source = text_of(keys.find("source"));
    if (const YamlNode* notes = keys.find("notes")) {
        for (const YamlNode& note : one_or_many(*notes)) heading.notes.push_back(text_of(&note));
    }
    std::vector<YamlNode> chosen;
    for (const std::string& assignment : options.values) {
        auto [key, value] = read_assignment(assignment);
        value.where = Location::in(chosen_value_origin);
        chosen.emplace_back(std::move(value)).key = key;
    }

    YamlNode common = document.root;
    std::erase_if(common.items, [](const YamlNode& item) {
        return item.key == "title" ||
               (item.key != "format" && std::ranges::count(suite_keys, item.key) > 0);
    });
    YamlNode unused = common;
    for (const YamlNode& value : apply_lets(unused, plant, chosen).items) {
        if (!value.is_scalar()) continue;
        heading.values +=
            fmt::format("{}{} = {}", heading.values.empty() ? "" : ", ", value.key, value.text);
    }

    // A suite with no `tests` is itself the one test.
    const YamlNode whole{YamlNode::Shape::map, {}, {}, common.where, heading.name};
    const YamlNode* tests = keys.find("tests");
    if (tests != nullptr && map_items(*tests, "tests").empty())
        reject(tests->where, "tests", "there are none");
    for (const YamlNode& entry : tests ? std::span(tests->items) : std::span(&whole, 1)) {
        const MapReader own(entry, shortened(entry.key), test_keys);
        YamlNode study = common;
        if (entry.is_map()) merge_into(study, entry);
        study.where = entry.where;
        for (const YamlNode& value : apply_lets(study, plant, chosen).items) {
            if (value.key != "frequency") suite.lets.push_back(value.key);
        }
        if (!varies(study)) add_one_scenario(study);
        plant.place_in(study);
        suite.tests.push_back({entry.key, text_of(own.find("title")),
                               studies::study_of(study, plant.document().libraries)});
    }
    return suite;
}

}  // namespace gridwave::assess
