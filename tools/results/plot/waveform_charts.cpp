#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "tools/results/plot/charts.hpp"

namespace gridwave {
namespace {

/// Scales large SI values, and returns their new unit: MW for millions of W.
std::string add_prefix(const std::string& unit, std::vector<Series>& traces,
                       std::vector<double> Series::*values) {
    if (!std::set<std::string>{"V", "A", "W", "var", "VA"}.contains(unit)) return unit;
    double largest = 0;
    for (const Series& trace : traces) {
        for (const double value : trace.*values) largest = std::max(largest, std::abs(value));
    }
    if (largest < 1e3) return unit;
    const bool mega = largest >= 1e6 && unit != "V" && unit != "A";
    for (Series& trace : traces) {
        for (double& value : trace.*values) value /= mega ? 1e6 : 1e3;
    }
    return (mega ? "M" : "k") + unit;
}

/// A device keeps its colour in every panel, unless that would give two curves one look.
void choose_colours(std::vector<Series>& traces, std::map<std::string, std::size_t>& of_owners) {
    constexpr std::size_t colours = 10;
    std::set<std::pair<std::size_t, std::size_t>> looks;
    for (Series& trace : traces) {
        const std::string owner = trace.name.substr(0, trace.name.find('.'));
        trace.colour = of_owners.emplace(owner, of_owners.size()).first->second;
        looks.emplace(trace.colour % colours, trace.dash);
    }
    if (looks.size() == traces.size()) return;
    for (std::size_t k = 0; k < traces.size(); ++k) {
        traces[k].colour = k;
        traces[k].dash += k / colours;
    }
}

}  // namespace

std::vector<Chart> waveform_charts(const Figure& figure) {
    std::vector<LoggedEvent> events = figure.events;
    std::ranges::stable_sort(events, {}, &LoggedEvent::time);
    std::map<std::string, std::size_t> colours;
    std::vector<Chart> charts;
    for (const Panel& panel : figure.panels) {
        Chart& chart = charts.emplace_back(Chart{.title = panel.title,
                                                 .x = {"time (s)"},
                                                 .events = events,
                                                 .remark = base_remark(panel)});
        for (const Curve& curve : panel.curves) {
            chart.traces.push_back(
                {curve.name, figure.axes[curve.axis], curve.values, Series::line, 0, curve.run});
        }
        choose_colours(chart.traces, colours);
        chart.y.label = add_prefix(panel.unit, chart.traces, &Series::y);
        if (figure.panels.size() < 3) chart.height = 260;
        if (figure.x_label.empty()) continue;
        const std::string unit = add_prefix(figure.x_unit, chart.traces, &Series::x);
        chart.x.label = figure.x_label + (unit.empty() ? "" : " (" + unit + ")");
        chart.height = 400;
    }
    return charts;
}

}  // namespace gridwave
