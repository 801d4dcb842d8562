#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "tools/results/diagram/one_line.hpp"
#include "tools/results/markup.hpp"
#include "tools/results/plot/svg.hpp"

namespace gridwave::diagram {
namespace {

/// About the origin. A branch's symbol lies along x.
const char* shape_of(Symbol symbol) {
    switch (symbol) {
        case Symbol::bus:
            return R"(<path d="M-26 0h52" stroke-width="5"/>)";
        case Symbol::transformer:
            return R"(<circle cx="-4.5" r="7"/><circle cx="4.5" r="7"/><circle cx="-4.5" r="7" fill="none"/>)";
        case Symbol::breaker:
            return R"(<path d="M-5 -5h10v10h-10z"/>)";
        case Symbol::machine:
            return R"(<circle r="11"/><path d="M-6 0q3 -7 6 0t6 0"/>)";
        case Symbol::motor:
            return R"(<circle r="11"/><path d="M-5 5v-10l5 7l5 -7v10" fill="none"/>)";
        case Symbol::source:
            return R"(<path d="M-10 -10h20v20h-20z"/><path d="M-10 0l10 -10l10 10l-10 10zM-10 -10l20 20m0 -20l-20 20" fill="none" stroke-width="0.8"/>)";
        case Symbol::inverter:
            return R"(<path d="M-10 -10h20v20h-20z"/><path d="M-10 10l20 -20M-7 -6h6m-6 3h6M0 5q2 -4 4 0t4 0" fill="none" stroke-width="1"/>)";
        case Symbol::load:
            return R"(<path d="M-7 -4h14l-7 13z"/>)";
        case Symbol::shunt:
            return R"(<path d="M-4 -9h8v12h-8zM0 3v4m-7 0h14m-11 3h8"/>)";
        default:
            return "";
    }
}

struct Words {
    std::string words;
    double y;
    svg::Lettering look;
};

std::vector<Words> label_of(const Node& node) {
    const bool is_bus = node.symbol == Symbol::bus;
    const double reach = is_bus ? 4 : node.symbol == Symbol::line ? 6 : symbol_reach;
    std::vector<Words> label{{node.name,
                              -reach - 3,
                              {is_bus ? letter_size + 1 : letter_size - 1,
                               is_bus ? svg::ink : svg::faint, "middle", is_bus}}};
    for (const std::string& line : node.values) {
        label.push_back({line,
                         reach - 2 + line_pitch * static_cast<double>(label.size()),
                         {letter_size - 1, node.alarming ? svg::alarm : svg::ink, "middle"}});
    }
    return label;
}

/// How far a point is outside a node's symbol and label.
double clearance(const Node& node, const std::vector<Words>& label, double x, double y) {
    const auto outside = [&](double middle, double half_width, double half_height) {
        return std::max(std::abs(x - node.x) - half_width,
                        std::abs(y - node.y - middle) - half_height);
    };
    double least = node.symbol == Symbol::bus    ? outside(0, half_bar, 2.5)
                   : node.symbol == Symbol::line ? HUGE_VAL
                                                 : outside(0, symbol_reach, symbol_reach);
    for (const auto& [words, baseline, look] : label)
        least = std::min(least, outside(baseline - 3.5, svg::text_width(words, look.size) / 2, 6));
    return least;
}

/// The fraction of the way from `x` on a bus to a component at which their labels least hide an
/// arrow.
double arrow_place(const Node& bus, double x, const Node& part) {
    constexpr double room_needed = 6;
    const double usual = part.symbol == Symbol::line ? 0.92 : 0.6;
    const auto bus_label = label_of(bus), part_label = label_of(part);
    double best = usual, best_score = -HUGE_VAL;
    for (int percent = 4; percent <= 92; percent += 2) {
        const double along = percent / 100.0;
        const double at_x = x + along * (part.x - x), at_y = bus.y + along * (part.y - bus.y);
        const double room = std::min({room_needed, clearance(bus, bus_label, at_x, at_y),
                                      clearance(part, part_label, at_x, at_y)});
        const double score = room - std::abs(along - usual);
        if (score <= best_score) continue;
        best = along;
        best_score = score;
    }
    return best;
}

class Painter {
public:
    explicit Painter(const OneLine& graph) : graph_(graph), turns_(graph.nodes.size()) {
        constexpr std::array palette{"#7b4fc9", "#1f66c1", "#1a9150", "#a87b00",
                                     "#0b98a8", "#d457b0", "#6b4a2f", "#e0590b"};
        for (const Node& node : graph.nodes) {
            if (node.symbol == Symbol::bus) colours_[node.base_voltage] = svg::faint;
        }
        std::size_t level = 0;
        for (auto& [voltage, colour] : colours_) {
            if (level < palette.size()) colour = palette.at(level++);
        }
        for (const Link& link : graph.links)
            largest_ = std::max(largest_, std::abs(link.megawatts));
    }

    /// Each has an arrow the way that its active power flows.
    std::string links() {
        std::string text;
        for (const auto& [component, at, megawatts] : graph_.links) {
            const Node &part = graph_.nodes[component], &bus = graph_.nodes[at];
            const double x = bus.x + std::clamp((part.x - bus.x) / 3, 4 - half_bar, half_bar - 4);
            const double turn = std::atan2(part.y - bus.y, part.x - x) / degree;
            const char* colour = colours_.at(bus.base_voltage);
            const double share = std::abs(megawatts) / largest_;
            turns_[component] = turn;
            text += fmt::format(
                R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="{:.1f}" stroke-linecap="round"{}/>)"
                "\n",
                x, bus.y, part.x, part.y, colour, 1 + 2 * std::sqrt(share),
                part.open ? R"( stroke-dasharray="3 4")" : "");
            if (share < 1e-6) continue;
            const double along = arrow_place(bus, x, part);
            text += fmt::format(
                R"svg(<path class="arrow" d="M-4 -4.5l9 4.5l-9 4.5z" fill="{}" transform="translate({:.1f} {:.1f}) rotate({:.0f})"/>)svg"
                "\n",
                colour, x + along * (part.x - x), bus.y + along * (part.y - bus.y),
                megawatts > 0 ? turn : turn + 180);
        }
        return text;
    }

    /// After `links`, which finds how the branches lie.
    [[nodiscard]] std::string node(std::size_t index) const {
        const Node& node = graph_.nodes[index];
        const bool is_bus = node.symbol == Symbol::bus;
        const bool turns = node.symbol == Symbol::transformer || node.symbol == Symbol::breaker;
        const bool solid = node.symbol == Symbol::load || node.symbol == Symbol::breaker;
        const std::vector<Words> label = label_of(node);
        std::string text = fmt::format(
            R"svg(<g class="node" data-name="{}" transform="translate({:.1f} {:.1f})"><title>{}</title>)svg",
            escape_markup(node.name), node.x, node.y, escape_markup(node.details));
        // Lines pass under a label.
        for (const auto& [words, y, look] : label) {
            const double width = 0.92 * svg::text_width(words, look.size);
            text += fmt::format(
                R"(<rect x="{:.0f}" y="{:g}" width="{:.0f}" height="12" fill="white" opacity="0.85"/>)",
                -width / 2, y - 9.5, width);
        }
        text += fmt::format(
            R"svg(<g stroke="{}" fill="{}" stroke-width="1.4" transform="rotate({:.0f})">{}</g>)svg",
            is_bus ? colours_.at(node.base_voltage) : svg::ink,
            solid && !node.open ? svg::ink : "white", turns ? turns_[index] : 0,
            shape_of(node.symbol));
        for (const auto& [words, y, look] : label) text += svg::text(0, y, words, look);
        return text + "</g>\n";
    }

    /// The colours of the highest voltage levels, in a row.
    [[nodiscard]] std::string key(double x, double y) const {
        std::string text;
        for (const auto& [voltage, colour] : colours_) {
            const bool others = std::string_view(colour) == svg::faint;
            const std::string words = others ? "lower" : fmt::format("{:g} kV", voltage / 1e3);
            text += svg::text(x, y, words, {12, colour, "start", true});
            x += svg::text_width(words, 14) + 12;
            if (others) break;
        }
        return text;
    }

private:
    const OneLine& graph_;
    std::vector<double> turns_;
    std::map<double, const char*, std::greater<>> colours_;
    double largest_ = 1e-9;
};

}  // namespace

std::string svg_of(const OneLine& graph, const std::string& title) {
    constexpr double margin = 20, heading = 90, least_width = 760;
    double width = 0, height = 0;
    for (const Node& node : graph.nodes) {
        width = std::max(width, node.x + width_of(node) / 2);
        height = std::max(
            height, node.y + symbol_reach + line_pitch * static_cast<double>(node.values.size()));
    }
    const double whole_width = std::max(width + 2 * margin, least_width);
    Painter painter(graph);
    std::string body = svg::text(margin, 28, svg::fitted(title, 19, whole_width - margin),
                                 {.size = 16, .bold = true});
    body += svg::text(margin, 47,
                      "Arrows follow the active power, and a branch's figures are those at its "
                      "sending end. Red voltages are over 5 % off nominal.",
                      {11, svg::faint});
    body += painter.key(margin, 66);
    body +=
        fmt::format("<g transform=\"translate({:.0f} {})\">\n", (whole_width - width) / 2, heading);
    body += painter.links();
    for (std::size_t k = 0; k < graph.nodes.size(); ++k) body += painter.node(k);
    return svg::document(whole_width, heading + height + margin, title, body + "</g>\n");
}

}  // namespace gridwave::diagram
