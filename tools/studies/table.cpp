#include "tools/studies/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "networks/case/map_reader.hpp"
#include "tools/results/csv.hpp"
#include "tools/studies/yaml_text.hpp"

namespace gridwave::studies {
namespace {

constexpr std::string_view before_kind = " s [", after_kind = "]: ";

std::size_t varied_columns(const Study& study) {
    return study.variables.size() - (study.searched() ? 1 : 0);
}

std::vector<std::string> column_names(const Study& study) {
    std::vector<std::string> names{"scenario"};
    for (std::size_t k = 0; k < varied_columns(study); ++k)
        names.push_back(study.variables[k].name);
    names.emplace_back("status");
    if (const Variable* searched = study.searched()) {
        const std::string& unit = searched->scale.unit();
        for (const char* side : {"critical_", "failing_"}) {
            names.push_back(side + searched->name + (unit.empty() ? "" : " (" + unit + ")"));
        }
    }
    for (const YamlNode& measure : study.measures.items) names.push_back(measure.key);
    if (study.has_expectations) names.emplace_back("failed_expectations");
    names.emplace_back("message");
    return names;
}

std::string text_cell(std::string text) {
    std::ranges::replace_if(
        text, [](char c) { return c == '\n' || c == '\r' || c == '\0'; }, ' ');
    return csv_cell(text);
}

std::string number_cell(double number) { return given(number) ? fmt::format("{}", number) : ""; }

}  // namespace

void Outcome::add_to_message(std::string_view text) {
    (message += message.empty() ? "" : "; ") += text;
}

void Outcome::add_findings(const std::vector<Finding>& findings) {
    std::set<Finding::Kind> kinds;
    for (const auto& [kind, owner, time, text] : findings) {
        if (!kinds.insert(kind).second) continue;
        const auto more = std::ranges::count(findings, kind, &Finding::kind) - 1;
        add_to_message(fmt::format("warning at {:.9g}{}{}{}{}{}", time, before_kind,
                                   kind_name(kind), after_kind, text,
                                   more > 0 ? fmt::format(" (and {} more)", more) : ""));
    }
}

std::string table_header(const Study& study) {
    std::string line;
    for (const std::string& name : column_names(study)) line += text_cell(name) + ',';
    line.back() = '\n';
    return line;
}

std::string table_row(const Study& study, std::int64_t index, const Outcome& outcome) {
    std::string line = std::to_string(index + 1) + ',';
    const Values values = study.values(index);
    for (const YamlNode& value : std::span(values).first(varied_columns(study))) {
        const bool as_yaml = !value.is_scalar() && value.shape != YamlNode::Shape::blank;
        line += text_cell(as_yaml ? flow_yaml(value) : value.text) + ',';
    }
    (line += Outcome::words[outcome.status]) += ',';
    if (outcome.passing_and_failing) {
        for (const std::int64_t place : *outcome.passing_and_failing) {
            const std::string text = study.searched()->at(place).text;
            line += text.substr(0, text.find(' ')) + ',';
        }
    } else if (study.searched()) {
        line += ",,";
    }
    for (std::size_t k = 0; k < study.measures.items.size(); ++k) {
        line += number_cell(outcome.measures.empty() ? absent : outcome.measures[k]) + ',';
    }
    if (study.has_expectations) line += number_cell(outcome.failed_expectations) + ',';
    return line + text_cell(outcome.message) + '\n';
}

std::optional<Outcome::Status> row_status(const Study& study, std::int64_t index,
                                          std::string_view line) {
    if (!line.starts_with(std::to_string(index + 1) + ',') || !line.ends_with('\n') ||
        line.find('\0') != std::string_view::npos) {
        return std::nullopt;
    }
    bool quoted = false;
    for (std::size_t commas = 0; commas <= varied_columns(study) && !line.empty();) {
        if (line[0] == '"') quoted = !quoted;
        if (line[0] == ',' && !quoted) ++commas;
        line.remove_prefix(1);
    }
    const auto word = std::ranges::find(Outcome::words, line.substr(0, line.find(',')));
    if (word == Outcome::words.end()) return std::nullopt;
    return static_cast<Outcome::Status>(word - Outcome::words.begin());
}

std::vector<std::string> row_findings(std::string_view line) {
    std::vector<std::string> kinds;
    for (std::size_t at = 0; (at = line.find(before_kind)) != std::string_view::npos;) {
        line.remove_prefix(at + before_kind.size());
        const std::string_view word =
            line.substr(0, line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_"));
        if (line.substr(word.size()).starts_with(after_kind)) kinds.emplace_back(word);
    }
    return kinds;
}

void refuse_repeated_columns(const Study& study, const Location& where) {
    std::vector<std::string> names = column_names(study);
    std::ranges::sort(names);
    const auto repeated = std::ranges::adjacent_find(names);
    if (repeated == names.end()) return;
    reject(
        where, "",
        fmt::format("the table would have two columns named '{}'; rename the variable or measure",
                    shortened(*repeated)));
}

}  // namespace gridwave::studies
