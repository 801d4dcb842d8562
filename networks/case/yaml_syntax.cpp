#include "networks/case/yaml_syntax.hpp"

#include <fmt/format.h>

namespace gridwave {

InputError explain(const YamlSource& source, const SyntaxFault& fault) {
    const auto mentions = [&](const char* word) {
        return fault.complaint.find(word) != std::string::npos;
    };
    Location where = source.place(fault.position);
    const std::string_view line = source.line_at(fault.position);
    if (line.find('\t') < line.find_first_not_of(" \t") && !fault.open_bracket) {
        where.column = 1;
        return {where, "this line is indented with a tab, which YAML forbids; use spaces"};
    }
    const std::string_view rest = source.from(fault.position);
    if (mentions("anchor is not defined")) {
        const std::string_view name = anchor_name(rest.substr(1));
        if (!name.empty() && rest.substr(1 + name.size()).find_first_not_of(" \t\n,]}") != 0) {
            return undefined_alias(where, name);
        }
        where = source.place(fault.position + 1 + name.size());
    }
    std::string remedy = "check the indentation, the brackets and the quotes";
    if (line.starts_with("```")) {
        remedy = "remove this line, which is left over from Markdown";
    } else if (mentions("alias") || mentions("anchor is not defined")) {
        remedy = "text that starts with '*' needs quotes, as in \"*.v\"";
    } else if (mentions(bad_escape)) {
        remedy = "put text that holds a backslash in single quotes";
    } else if (mentions(missing_colon)) {
        remedy = "a key needs a colon and then a space";
    } else if (fault.open_bracket && !mentions("unknown token") && !mentions(missing_quote)) {
        remedy = "a bracket or a comma is missing";
        if (const int start = source.place(*fault.open_bracket).line; start > 0) {
            remedy += fmt::format(", in what starts on line {}", start);
        }
    } else if (mentions("map value")) {
        remedy = "check the indentation and the line above, and put text that holds ': ' in quotes";
    }
    return {where, fmt::format("this is not valid YAML ({}); {}", fault.complaint, remedy)};
}

InputError undefined_alias(const Location& where, std::string_view name) {
    return {where, fmt::format("no '&{:.40}' comes before this alias; text that starts with '*' "
                               "needs quotes",
                               name)};
}

}  // namespace gridwave
