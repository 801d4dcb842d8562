#include "tools/results/plot/drawing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "tools/results/plot/ruler.hpp"
#include "tools/results/plot/svg.hpp"
#include "tools/results/plot/thinning.hpp"

namespace gridwave {
namespace {

constexpr double drawing_width = 900, area_left = 86, legend_pitch = 15;
constexpr std::size_t points_in_trace = 6000;

const char* trace_colour(const Series& trace) {
    constexpr std::array palette{"#1f66c1", "#e0590b", "#1a9150", "#c42a4b", "#7b4fc9",
                                 "#0b98a8", "#a87b00", "#d457b0", "#6b4a2f", "#5c6673"};
    return trace.style == Series::limit ? svg::alarm : palette.at(trace.colour % palette.size());
}

struct Pixel {
    double x, y;
};

std::string trace_path(const Series& trace, const std::vector<Pixel>& pixels) {
    constexpr std::array dashes{"none", "7 4", "2 3", "9 3 2 3"};
    const bool marks = trace.style == Series::dots || trace.style == Series::crosses;
    std::string path;
    bool joined = false;
    for (const auto& [x, y] : pixels) {
        const bool finite = std::abs(x) < 1e6 && std::abs(y) < 1e6;
        if (finite && trace.style == Series::crosses) {
            path += fmt::format("M{:.1f} {:.1f}m-3.5 -3.5l7 7m0 -7l-7 7", x, y);
        } else if (finite) {
            // A stroke of no length shows a point that stands alone.
            const bool goes_on = joined && !marks;
            path +=
                fmt::format("{}{:.1f} {:.1f}{}", goes_on ? "L" : "M", x, y, goes_on ? "" : "h.01");
        }
        joined = finite;
    }
    const std::size_t dash = marks ? 0 : trace.style == Series::limit ? 1 : trace.dash;
    return fmt::format(R"(<path class="{}" d="{}" fill="none" stroke="{}" stroke-width="{}" )"
                       R"(stroke-dasharray="{}" stroke-linejoin="round" stroke-linecap="round"/>)"
                       "\n",
                       trace.style == Series::limit ? "limit" : "trace", path, trace_colour(trace),
                       trace.style == Series::dots ? 5 : 1.4, dashes.at(dash % dashes.size()));
}

std::string rule(Pixel from, Pixel to, const char* colour, const char* dash = "none") {
    return fmt::format(
        R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-dasharray="{}"/>)"
        "\n",
        from.x, from.y, to.x, to.y, colour, dash);
}

class ChartPainter {
public:
    ChartPainter(const Chart& chart, double top, double right)
        : chart_(chart),
          top_(top),
          bottom_(top + chart.height),
          right_(right),
          x_(chart.x, chart.traces, &Series::x, runs_along_x(chart) ? 0 : 0.06, area_left, right),
          y_(chart.y, chart.traces, &Series::y, 0.06, bottom_, top) {}

    [[nodiscard]] std::string frame() const {
        std::string text;
        for (const auto& [x, label] : x_.ticks(70)) {
            text += rule({x, top_}, {x, bottom_}, "#e3e6ea");
            text +=
                svg::text(x, bottom_ + 15, svg::fitted(label, 11, 90), {11, svg::faint, "middle"});
        }
        for (const auto& [y, label] : y_.ticks(26)) {
            text += rule({area_left, y}, {right_, y}, "#e3e6ea");
            text += svg::text(area_left - 5, y + 4, label, {11, svg::faint, "end"});
        }
        text += fmt::format(
            R"(<rect class="area" x="{}" y="{}" width="{}" height="{}" fill="none" stroke="#8a929c"/>)"
            "\n<g transform=\"translate(16 {}) rotate(-90)\">{}</g>\n",
            area_left, top_, right_ - area_left, chart_.height, (top_ + bottom_) / 2,
            svg::text(0, 0, chart_.y.label, {12, svg::faint, "middle"}));
        text += svg::text((area_left + right_) / 2, bottom_ + 31, chart_.x.label,
                          {12, svg::faint, "middle"});
        const std::string title = svg::fitted(chart_.title, 15, drawing_width - area_left);
        const double after = area_left + svg::text_width(title, 15) + 12;
        return text + svg::text(area_left, top_ - 7, title, {.size = 13, .bold = true}) +
               svg::text(after, top_ - 7, svg::fitted(chart_.remark, 11, drawing_width - after),
                         {11, svg::faint});
    }

    [[nodiscard]] std::string traces() const {
        std::string text;
        for (const Series& trace : chart_.traces) {
            const std::size_t size = std::min(trace.x.size(), trace.y.size());
            const std::size_t most = trace.style == Series::line ? points_in_trace : size;
            std::vector<Pixel> pixels;
            for (const std::size_t k :
                 thin_trajectory({trace.x.data(), size}, {trace.y.data(), size}, most))
                pixels.push_back({x_.pixel(trace.x[k]), y_.pixel(trace.y[k])});
            text += trace_path(trace, pixels);
        }
        return text;
    }

    [[nodiscard]] std::string legend() const {
        std::vector<const Series*> named;
        for (const Series& trace : chart_.traces) {
            if (!trace.name.empty()) named.push_back(&trace);
        }
        const auto rows = static_cast<std::size_t>((chart_.height + 25) / legend_pitch);
        const std::size_t shown = named.size() > rows ? rows - 1 : named.size();
        std::string text;
        double y = top_ + 7;
        for (std::size_t k = 0; k < shown; ++k, y += legend_pitch) {
            const Series& trace = *named[k];
            const bool marks = trace.style == Series::dots || trace.style == Series::crosses;
            text += marks ? trace_path(trace, {{right_ + 22, y}})
                          : trace_path(trace, {{right_ + 12, y}, {right_ + 32, y}});
            text += svg::text(right_ + 38, y + 4,
                              svg::fitted(trace.name, 11, drawing_width - right_ - 40), {11});
        }
        if (shown == named.size()) return text;
        return text + svg::text(right_ + 38, y + 4,
                                fmt::format("and {} more", named.size() - shown), {11, svg::faint});
    }

    /// Each event is a line. With a `key` they are numbered, and their texts go there.
    std::string events(std::vector<std::string>* key) const {
        constexpr std::size_t most_listed = 20;
        std::string text;
        double last_line = -INFINITY, last_label = -INFINITY;
        std::size_t count = 0;
        for (const LoggedEvent& event : chart_.events) {
            const double x = x_.pixel(event.time);
            if (!(x >= area_left && x <= right_)) continue;
            const char* colour = event.warning ? svg::alarm : svg::faint;
            if (std::abs(x - last_line) >= 1 || event.warning)
                text += rule({x, top_}, {x, bottom_}, colour, "3 3");
            last_line = x;
            if (key == nullptr || ++count > most_listed) continue;
            key->push_back(fmt::format("({}) {:.6g} s: {}", count, event.time, event.text));
            if (std::abs(x - last_label) < 24) continue;
            text += svg::text(x + 3, top_ + 11, fmt::format("({})", count), {10, colour});
            last_label = x;
        }
        if (count > most_listed) key->push_back(fmt::format("and {} more", count - most_listed));
        return text;
    }

private:
    static bool runs_along_x(const Chart& chart) {
        return std::ranges::all_of(chart.traces, [](const Series& trace) {
            return (trace.style == Series::line || trace.style == Series::limit) &&
                   std::ranges::is_sorted(trace.x);
        });
    }

    const Chart& chart_;
    double top_, bottom_, right_;
    Ruler x_, y_;
};

}  // namespace

std::string svg_of(const Drawing& drawing) {
    double legend_width = 0;
    for (const Chart& chart : drawing.charts) {
        for (const Series& trace : chart.traces)
            legend_width = std::max(legend_width, svg::text_width(trace.name, 11));
    }
    const double right = std::round(drawing_width - 44 - std::clamp(legend_width, 80.0, 230.0));
    std::string body;
    double y = 6;
    const auto write = [&](const std::string& words, const svg::Lettering& look) {
        const double room = (drawing_width - area_left - 10) * (look.bold ? 0.87 : 1);
        for (const std::string& line : svg::wrapped(words, look.size, room))
            body += svg::text(area_left, y += 1.35 * look.size, line, look);
    };
    write(drawing.title, {.size = 16, .bold = true});
    for (const std::string& note : drawing.notes) write(note, {11, svg::alarm});
    std::vector<std::string> key;
    for (const Chart& chart : drawing.charts) {
        y = std::round(y + 30);
        const ChartPainter painter(chart, y, right);
        body += "<g class=\"chart\">\n" + painter.frame() + painter.traces() +
                painter.events(key.empty() ? &key : nullptr) + painter.legend() + "</g>\n";
        y += chart.height + 28;
    }
    y += 8;
    for (const std::string& line : key) write(line, {11, svg::faint});
    return svg::document(drawing_width, y + 10, drawing.title, body);
}

}  // namespace gridwave
