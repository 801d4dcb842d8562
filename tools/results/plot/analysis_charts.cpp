#include <fmt/format.h>

#include <algorithm>
#include <complex>
#include <map>
#include <nlohmann/json.hpp>
#include <numbers>

#include "engine/error.hpp"
#include "tools/results/plot/charts.hpp"

namespace gridwave {
namespace {

using nlohmann::json;

double number_or_gap(const json& value) { return value.is_number() ? value.get<double>() : NAN; }

/// Both members of each pair, whether the list has one or both.
void add_mode(const json& mode, Series& trace) {
    const double real = mode["real"], imag = mode["imag"];
    trace.x.insert(trace.x.end(), {real, real});
    trace.y.insert(trace.y.end(), {imag, -imag});
}

/// All the modes, and again the slow ones if the fast ones would hide those.
std::vector<Chart> complex_planes(const std::string& title, std::vector<Series> traces) {
    constexpr double slow = 100;
    std::erase_if(traces, [](const Series& trace) { return trace.x.empty(); });
    std::vector<Chart> charts;
    for (const double reach : {double{INFINITY}, slow}) {
        Chart chart{reach == slow ? title + ": the modes within 100 rad/s of zero" : title,
                    {"real part (1/s)"},
                    {"imaginary part (rad/s)"},
                    traces};
        chart.height = 360;
        double highest = 0, fastest = 0, slowest = INFINITY;
        for (Series& trace : chart.traces) {
            for (std::size_t k = 0; k < trace.x.size(); ++k) {
                const double size = std::hypot(trace.x[k], trace.y[k]);
                fastest = std::max(fastest, size);
                slowest = std::min(slowest, size);
                if (size > reach) trace.x[k] = trace.y[k] = NAN;
                highest = std::max(highest, trace.y[k]);
            }
        }
        if (highest == 0) highest = 1;
        chart.traces.push_back({"limit of stability", {0, 0}, {-highest, highest}, Series::limit});
        charts.push_back(std::move(chart));
        if (fastest < 3 * slow || slowest > slow) break;
    }
    return charts;
}

std::vector<Chart> mode_charts(const json& data) {
    std::vector<Series> traces{{.name = "stable", .style = Series::crosses},
                               {.name = "unstable", .style = Series::crosses, .colour = 3}};
    for (const json& mode : data["modes"]) add_mode(mode, traces[mode["real"] > 1e-6 ? 1 : 0]);
    return complex_planes("Eigenvalues", std::move(traces));
}

std::vector<Chart> locus_charts(const json& data) {
    std::string name;
    for (const json& each : data["parameters"])
        name +=
            (name.empty() ? "" : ", ") + (each.is_string() ? each.get<std::string>() : each.dump());
    const json& locus = data["locus"];
    const auto setting = [&](const json& point) {
        return fmt::format("{} = {:.4g}", name, point["value"].get<double>());
    };
    std::vector<Series> traces{{.name = "all values", .style = Series::dots, .colour = 9},
                               {.name = setting(locus.front()), .style = Series::crosses},
                               {.name = setting(locus.back()), .style = Series::dots, .colour = 1}};
    Series rightmost{"real part"};
    for (const json& point : locus) {
        double largest = -INFINITY;
        for (const json& mode : point["modes"]) {
            add_mode(mode, traces[0]);
            if (&point == &locus.front()) add_mode(mode, traces[1]);
            if (&point == &locus.back()) add_mode(mode, traces[2]);
            if (const double real = mode["real"]; std::abs(real) > 1e-6)
                largest = std::max(largest, real);
        }
        rightmost.x.push_back(point["value"]);
        rightmost.y.push_back(largest);
    }
    std::vector<Chart> charts = complex_planes("Root locus over " + name, std::move(traces));
    const auto [least, most] = std::ranges::minmax(rightmost.x);
    const bool logarithmic = least > 0 && rightmost.x[rightmost.x.size() / 2] < most / 5;
    charts.push_back({"Rightmost mode",
                      {name, logarithmic},
                      {"real part (1/s)"},
                      {rightmost, {"limit of stability", {least, most}, {0, 0}, Series::limit}}});
    for (const json& limit : data.value("limits", json::array()))
        charts.back().remark += "limit at " + setting(limit) + "  ";
    return charts;
}

std::vector<Chart> bode_charts(const json& data) {
    const json& frequencies = data["frequencies"];
    std::multimap<double, std::size_t> rising;
    for (std::size_t k = 0; k < frequencies.size(); ++k) {
        if (number_or_gap(frequencies[k]) > 0) rising.emplace(frequencies[k], k);
    }
    std::vector<Chart> charts{{"Gain", {"frequency (Hz)", true}, {"dB"}},
                              {"Phase", {"frequency (Hz)", true}, {"degrees"}}};
    charts[0].height = charts[1].height = 240;
    std::map<std::string, std::size_t> first_of_path;
    for (const json& response : data["responses"]) {
        const std::string path =
            response["input"].get<std::string>() + " → " + response["output"].get<std::string>();
        const bool scan = response.contains("method") && response["method"] == "scan";
        const auto [first, is_new] = first_of_path.emplace(path, charts[1].traces.size());
        Series gain{path + (scan ? " (scan)" : ""),
                    {},
                    {},
                    scan ? Series::dots : Series::line,
                    first->second};
        Series phase = gain;
        double near = 0;  // the phase has no jumps of a whole turn, and a scan keeps to its line
        for (const auto& [frequency, k] : rising) {
            const std::complex value{number_or_gap(response["real"][k]),
                                     number_or_gap(response["imag"][k])};
            if (!is_new) near = charts[1].traces[first->second].y[phase.y.size()];
            const double angle = arg(value) * 180 / std::numbers::pi;
            near = std::isfinite(near) ? angle + 360 * std::round((near - angle) / 360) : angle;
            gain.x.push_back(frequency);
            gain.y.push_back(20 * std::log10(abs(value)));
            phase.y.push_back(near);
        }
        phase.x = gain.x;
        charts[0].traces.push_back(std::move(gain));
        charts[1].traces.push_back(std::move(phase));
    }
    return charts;
}

}  // namespace

std::vector<Chart> analysis_charts(const json& section) {
    const json& kind = section["kind"];
    if (kind == "modes") return mode_charts(section["data"]);
    if (kind == "locus") return locus_charts(section["data"]);
    if (kind == "response") return bode_charts(section["data"]);
    throw InputError(
        section["title"].get<std::string>() +
        ": only a page can show this; name the output .html, and save a figure from there");
}

}  // namespace gridwave
