#include <fmt/format.h>

#include "components/external/library.hpp"
#include "networks/case/case.hpp"
#include "networks/case/yaml_node.hpp"
#include "tools/reference/reference.hpp"

namespace gridwave {
namespace {

using external::Field;

/// What a field means, its unit and its type, as a comment.
std::string field_comment(const Field& field, std::vector<std::string> more = {}) {
    std::vector<std::string> parts{field.description, field.unit};
    if (field.is_whole()) parts.emplace_back("whole");
    parts.insert(parts.end(), more.begin(), more.end());
    std::string text;
    for (const std::string& part : parts) {
        if (!part.empty()) text += (text.empty() ? "# " : "; ") + part;
    }
    return text;
}

std::string commented_line(const std::string& entry, const std::string& comment) {
    return comment.empty() ? fmt::format("      {}\n", entry)
                           : fmt::format("      {:<24}  {}\n", entry, comment);
}

std::string parameter_lines(const external::Layout& parameters) {
    std::string text;
    for (const Field& each : parameters.numbers) {
        const bool bounded = std::isfinite(each.least) || std::isfinite(each.most);
        text += commented_line(
            fmt::format("{}: {}", yaml_word(each.name), yaml_number(each.fallback)),
            field_comment(each, {bounded ? fmt::format("{} to {}", each.least, each.most) : "",
                                 each.fixed ? "fixed" : ""}));
    }
    for (const Field& each : parameters.strings) {
        text += commented_line(fmt::format("{}: {}", yaml_word(each.name), yaml_quoted(each.text)),
                               field_comment(each));
    }
    return text.empty() ? "" : "    parameters:\n" + text;
}

std::string port_lines(const external::Library& library) {
    std::string text;
    for (const Field& each : library.inputs.numbers) {
        if (text.empty())
            text = "    inputs:  # each a number, a signal, or {signal: bus.va, scale: 0.5}\n";
        text += commented_line(yaml_word(each.name) + ": 0", field_comment(each));
    }
    if (library.outputs.numbers.empty()) return text;
    text += "    sets:  # keys of other components, each an output or {signal: OUTPUT, scale: 2}\n";
    for (const Field& each : library.outputs.numbers) {
        text += commented_line("# COMPONENT.KEY: " + each.name, field_comment(each));
    }
    return text;
}

}  // namespace

std::string library_case(const external::Library& library) {
    const double steps = std::ceil(library.period / Settings{}.step - 1e-6);
    const std::string title = fmt::format("{} {}", library.name, library.version);
    return fmt::format(
        "# {}\n"
        "# Its period is {:g} us, which must be a whole number of steps. Its SHA-256 is\n"
        "# {}\n"
        "format: 1\n"
        "title: {}\n"
        "simulation: {{step: {:.15g} us, stop: 1 s}}\n"
        "\n"
        "components:\n"
        "  grid: {{type: source, bus: pcc}}\n"
        "  load: {{type: load, bus: pcc, p: 1}}\n"
        "  ctl:\n"
        "    type: external_controller\n"
        "    library: {}  # relative to this file\n"
        "{}{}\n"
        "record: {{signals: [{}]}}\n",
        library.description.empty() ? "An IEEE/CIGRE library" : library.description,
        library.period * 1e6, library.sha256, yaml_quoted(title),
        library.period / std::max(steps, 1.0) * 1e6, yaml_word(library.path),
        parameter_lines(library.parameters), port_lines(library),
        library.outputs.numbers.empty() ? "pcc.v" : "ctl.*");
}

}  // namespace gridwave
