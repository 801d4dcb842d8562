#include <fmt/format.h>

#include <algorithm>
#include <locale>
#include <sstream>

#include "engine/error.hpp"
#include "tools/results/diagram/one_line.hpp"
#include "tools/results/filter_program.hpp"
#include "tools/results/plot/svg.hpp"

namespace gridwave::diagram {
namespace {

constexpr double pixels_in_inch = 72;
/// Stress majorisation draws best, but its cost grows with the square of this.
constexpr std::size_t most_nodes_by_stress = 1200;

double reach_of(const Node& node) { return node.symbol == Symbol::bus ? 4 : symbol_reach; }
double below_name(const Node& node) { return line_pitch * static_cast<double>(node.values.size()); }

/// Nodes are known by their numbers, so Graphviz reads none of the user's text.
std::string dot_text(const OneLine& graph) {
    std::string text =
        "graph { overlap=prism; overlap_scaling=1; sep=\"+5\"; pack=30; splines=none;\n"
        "node [shape=box, fixedsize=true, label=\"\"];\n";
    for (std::size_t k = 0; k < graph.nodes.size(); ++k) {
        const Node& node = graph.nodes[k];
        text +=
            fmt::format("{} [width={:.3f}, height={:.3f}];\n", k, width_of(node) / pixels_in_inch,
                        (line_pitch + 2 * reach_of(node) + below_name(node)) / pixels_in_inch);
    }
    for (const Link& link : graph.links)
        text += fmt::format("{} -- {} [len=1.15];\n", link.bus, link.component);
    return text + "}\n";
}

void place_nodes(OneLine& graph, int seed) {
    const bool large = graph.nodes.size() > most_nodes_by_stress;
    const auto plain = filter_through(
        {"dot", large ? "-Ksfdp" : "-Kneato", "-Tplain", "-y", fmt::format("-Gstart={}", seed)},
        dot_text(graph));
    if (!plain) {
        throw FileError(
            "a diagram needs Graphviz's program dot, which was not found; install graphviz");
    }
    std::istringstream lines(*plain);
    std::size_t placed = 0;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        words.imbue(std::locale::classic());
        std::string kind;
        std::size_t k = 0;
        double x = 0, y = 0;
        if (!(words >> kind >> k >> x >> y) || kind != "node" || k >= graph.nodes.size()) continue;
        Node& node = graph.nodes[k];
        node.x = x * pixels_in_inch;
        node.y = y * pixels_in_inch - (below_name(node) - line_pitch) / 2;
        ++placed;
    }
    if (placed != graph.nodes.size())
        throw FileError("Graphviz's dot did not place every part of the diagram");
}

/// Crossings, and worse, lines that pass through a part which they are not connected to.
int tangles_in(const OneLine& graph) {
    const auto place = [&](std::size_t k) { return Complex{graph.nodes[k].x, graph.nodes[k].y}; };
    int count = 0;
    for (const Link& link : graph.links) {
        // In this frame the link runs from 0 to 1.
        const Complex start = place(link.bus), span = place(link.component) - start;
        const auto seen = [&](std::size_t k) { return (place(k) - start) / span; };
        for (std::size_t k = 0; k < graph.nodes.size(); ++k) {
            const Complex at = seen(k);
            if (at.real() > 0.01 && at.real() < 0.99 &&
                std::abs(at.imag()) * abs(span) < 1.5 * symbol_reach)
                count += 4;
        }
        for (const Link& other : graph.links) {
            const Complex a = seen(other.bus), b = seen(other.component);
            if (a.imag() * b.imag() >= 0) continue;
            const double cut = (a + (b - a) * (a.imag() / (a - b).imag())).real();
            if (cut > 0.01 && cut < 0.99) ++count;
        }
    }
    return count;
}

}  // namespace

double width_of(const Node& node) {
    double width = std::max(2 * half_bar, svg::text_width(node.name, letter_size + 1));
    for (const std::string& line : node.values)
        width = std::max(width, svg::text_width(line, letter_size - 1));
    return width;
}

void lay_out(OneLine& graph) {
    constexpr std::size_t most_nodes_retried = 250;
    constexpr int tries = 10;
    place_nodes(graph, 1);
    if (graph.nodes.size() > most_nodes_retried) return;
    OneLine other = graph;
    for (int seed = 2; seed <= tries && tangles_in(graph) > 0; ++seed) {
        place_nodes(other, seed);
        if (tangles_in(other) < tangles_in(graph)) graph = other;
    }
}

}  // namespace gridwave::diagram
