#include "networks/case/yaml_source.hpp"

#include <fmt/format.h>
#include <yaml.h>

#include <algorithm>
#include <new>
#include <utility>

#include "networks/case/limits.hpp"

namespace gridwave {
namespace {

/// Text pasted from a page or a word processor has no-break spaces, which YAML takes as letters.
std::string with_plain_spaces(std::string_view original) {
    constexpr std::string_view no_break = "\u00A0";
    std::string text;
    text.reserve(original.size());
    for (std::size_t at = 0; (at = original.find(no_break)) != std::string_view::npos;) {
        text.append(original.substr(0, at)).push_back(' ');
        original.remove_prefix(at + no_break.size());
    }
    return text.append(original);
}

/// YAML allows tabs on an empty line, before a comment and after a list's dash. LibYAML does not.
void replace_harmless_tabs(std::string& text) {
    for (std::size_t tab = 0; (tab = text.find('\t', tab)) != std::string::npos;) {
        const std::size_t end = std::min(text.find_first_not_of(" \t", tab), text.size());
        const std::size_t before = text.find_last_not_of(' ', tab - (tab > 0 ? 1 : 0));
        const bool ends_line = end == text.size() || text[end] == '\n' || text[end] == '#';
        const bool starts_line = tab == 0 || before == std::string::npos || text[before] == '\n';
        if (starts_line ? ends_line : text[before] == '-')
            text.replace(tab, end - tab, end - tab, ' ');
        tab = end;
    }
}

std::string_view line_of(std::string_view text, std::size_t line) {
    for (; line > 0 && text.find('\n') != std::string_view::npos; --line) {
        text.remove_prefix(text.find('\n') + 1);
    }
    return text.substr(0, text.find('\n'));
}

std::string_view view_of(const yaml_char_t* text) {
    return text ? reinterpret_cast<const char*>(text) : "";
}

}  // namespace

InputError too_many_values(const Location& where) {
    return {where, fmt::format("too large: with includes and aliases expanded, the limit is {} "
                               "values and {} MB",
                               limits::yaml_values, limits::yaml_bytes / 1'000'000)};
}

InputError nested_too_deeply(const Location& where) {
    return {where, fmt::format("lists and maps are nested deeper than the limit of {}",
                               limits::yaml_depth)};
}

struct YamlSource::Parser {
    yaml_parser_t state{};
    yaml_event_t event{};
};

YamlSource::YamlSource(std::string_view text, Location origin, bool has_lines)
    : text_(with_plain_spaces(text)),
      origin_(std::move(origin)),
      has_lines_(has_lines),
      parser_(std::make_unique<Parser>()) {
    replace_harmless_tabs(text_);
    if (yaml_parser_initialize(&parser_->state) == 0) throw std::bad_alloc();
    yaml_parser_set_input_string(&parser_->state, reinterpret_cast<yaml_char_t*>(text_.data()),
                                 text_.size());
}

YamlSource::~YamlSource() {
    yaml_event_delete(&parser_->event);
    yaml_parser_delete(&parser_->state);
}

/// Without lines the column is never printed, but it still tells one node from another.
Location YamlSource::place(std::size_t line, std::size_t column) const {
    return {origin_.file, has_lines_ ? static_cast<int>(line + 1) : 0,
            static_cast<int>(column + 1)};
}

std::optional<YamlEvent> YamlSource::next() {
    using enum YamlEvent::Type;
    yaml_event_t& event = parser_->event;
    const auto& data = event.data;
    while (true) {
        yaml_event_delete(&event);
        if (yaml_parser_parse(&parser_->state, &event) == 0) throw explain();
        const yaml_mark_t& mark = event.start_mark;
        Location where = place(mark.line, has_lines_ ? mark.column : mark.index);
        switch (event.type) {
            case YAML_SCALAR_EVENT:
                return YamlEvent{
                    .type = scalar,
                    .where = std::move(where),
                    .text = {reinterpret_cast<const char*>(data.scalar.value), data.scalar.length},
                    .anchor = view_of(data.scalar.anchor),
                    .tag = view_of(data.scalar.tag),
                    .plain = data.scalar.style == YAML_PLAIN_SCALAR_STYLE};
            case YAML_ALIAS_EVENT:
                return YamlEvent{alias, std::move(where), view_of(data.alias.anchor)};
            case YAML_SEQUENCE_START_EVENT:
                return YamlEvent{.type = list,
                                 .where = std::move(where),
                                 .anchor = view_of(data.sequence_start.anchor),
                                 .tag = view_of(data.sequence_start.tag)};
            case YAML_MAPPING_START_EVENT:
                return YamlEvent{.type = map,
                                 .where = std::move(where),
                                 .anchor = view_of(data.mapping_start.anchor),
                                 .tag = view_of(data.mapping_start.tag),
                                 .flow = data.mapping_start.style == YAML_FLOW_MAPPING_STYLE};
            case YAML_SEQUENCE_END_EVENT:
            case YAML_MAPPING_END_EVENT:
                return YamlEvent{close, std::move(where)};
            case YAML_STREAM_END_EVENT:
            case YAML_NO_EVENT:
                return std::nullopt;
            default:
                break;
        }
    }
}

InputError YamlSource::explain() const {
    const yaml_parser_t& state = parser_->state;
    if (state.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
    if (state.error == YAML_READER_ERROR) {
        const std::string_view read = std::string_view(text_).substr(0, state.problem_offset);
        const auto lines = static_cast<std::size_t>(std::ranges::count(read, '\n'));
        return {{origin_.file, place(lines, 0).line},
                fmt::format("a control character (code {}); delete it", state.problem_value)};
    }
    const std::string complaint = fmt::format("{}{}{}", state.problem, state.context ? " " : "",
                                              state.context ? state.context : "");
    const auto mentions = [&](const char* word) { return complaint.find(word) != complaint.npos; };
    // A line without its colon and an open quotation are noticed only further down.
    const bool earlier = mentions("simple key") || mentions("quoted scalar");
    const yaml_mark_t& mark = earlier ? state.context_mark : state.problem_mark;
    const std::string_view line = line_of(text_, mark.line);
    if (line.find('\t') < line.find_first_not_of(" \t")) {
        return {place(mark.line, 0),
                "this line is indented with a tab, which YAML forbids; use spaces"};
    }
    std::string remedy = "check the indentation, the brackets and the quotes";
    if (line.starts_with("```")) {
        remedy = "remove this line, which is left over from Markdown";
    } else if (mentions("alias")) {
        remedy = "text that starts with '*' needs quotes, as in \"*.v\"";
    } else if (mentions("flow")) {
        remedy = "a bracket or a comma is missing";
        if (has_lines_)
            remedy += fmt::format(", in what starts on line {}", state.context_mark.line + 1);
    } else if (mentions("simple key")) {
        remedy = "a key needs a colon and then a space";
    } else if (mentions("mapping values")) {
        remedy = "check the indentation and the line above, and put text that holds ': ' in quotes";
    } else if (mentions("escape") || mentions("hex")) {
        remedy = "put text that holds a backslash in single quotes";
    }
    return {place(mark.line, mark.column),
            fmt::format("this is not valid YAML ({}); {}", complaint, remedy)};
}

}  // namespace gridwave
