#include "tools/results/diagram/diagram.hpp"

#include <algorithm>

#include "networks/case/names.hpp"
#include "networks/text/text_file.hpp"
#include "tools/results/diagram/one_line.hpp"
#include "tools/results/file_kind.hpp"
#include "tools/results/plot/image.hpp"
#include "tools/results/plot/page.hpp"

namespace gridwave {
namespace {

std::vector<bool> named_buses(const Case& source, const std::vector<std::string>& around) {
    const CaseNames names(source);
    std::vector<bool> named(source.buses.size());
    for (std::size_t k = 0; k < named.size(); ++k)
        named[k] = around.empty() && !source.buses[k].on_a_line;
    for (const std::string& name : around) {
        const auto [is_bus, index] = names.either(name, {}, "--around");
        bool placed = is_bus;
        if (is_bus) named[index] = true;
        for (std::size_t row = 0; !is_bus && row < source.components[index].values.size(); ++row) {
            const double value = source.components[index].values[row];
            if (source.components[index].type->parameters[row].kind != Kind::bus || !given(value))
                continue;
            named[static_cast<std::size_t>(value)] = placed = true;
        }
        if (!placed)
            throw InputError("--around: '" + name +
                             "' is at no bus; name a bus, a unit or a branch");
    }
    return named;
}

std::vector<bool> with_neighbours(std::vector<bool> shown, const Flow& flow, int depth) {
    for (std::vector<bool> before; depth > 0 && before != shown; --depth) {
        before = shown;
        for (const Flow::OfPassive& branch : flow.branches) {
            if (std::ranges::none_of(branch.ends,
                                     [&](const auto& end) -> bool { return before[end.bus]; }))
                continue;
            for (const auto& end : branch.ends) shown[end.bus] = true;
        }
    }
    return shown;
}

}  // namespace

std::vector<std::string> write_diagram(const Case& source, const std::filesystem::path& output,
                                       const DiagramOptions& options) {
    const bool is_image = is_image_name(output);
    if (!is_image) check_replaceable(output, FileKind::page);
    const std::vector<bool> named = named_buses(source, options.around);
    const Flow flow = solve_flow(source);
    diagram::OneLine graph =
        diagram::one_line_of(source, flow, with_neighbours(named, flow, options.depth));
    diagram::lay_out(graph);
    const std::string& own_title = source.title.empty() ? source.file : source.title;
    const std::string& title = options.title.empty() ? own_title : options.title;
    if (is_image) {
        write_image(output, svg_of(graph, title));
    } else {
        Page page;
        page.add_diagram(svg_of(graph, title));
        write_text(output, page.html(title));
    }
    std::vector<std::string> warnings;
    warnings.reserve(flow.findings.size());
    for (const Finding& finding : flow.findings) warnings.push_back(finding.text);
    return warnings;
}

}  // namespace gridwave
