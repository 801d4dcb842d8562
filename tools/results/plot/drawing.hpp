#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "networks/run/recording.hpp"

// Charts that stand still, for a report. image.hpp writes them to a file.
namespace gridwave {

struct Series {
    /// A limit is a dashed line in the colour of an alarm.
    enum Style : std::uint8_t { line, dots, crosses, limit };

    std::string name;          ///< in the legend, unless it is empty
    std::vector<double> x, y;  ///< a point that is not finite is a gap
    Style style = line;
    std::size_t colour = 0;  ///< a place in the palette of the pages
    std::size_t dash = 0;    ///< 0 is solid
};

struct ChartAxis {
    std::string label;
    bool logarithmic = false;
    std::vector<std::string> names;  ///< if any, the ticks at 0, 1, 2 and so on
};

/// Its axes span all of its traces.
struct Chart {
    std::string title;
    ChartAxis x, y;
    std::vector<Series> traces;
    std::vector<LoggedEvent> events;  ///< upright lines, which the first chart names
    std::string remark;               ///< small, beside the title
    double height = 170;              ///< of the area between its axes, in pixels
};

/// Charts above one another.
struct Drawing {
    std::string title;
    std::vector<Chart> charts;
    std::vector<std::string> notes;  ///< warnings, under the title
};

/// An `svg` element, which is a whole file and can also stand in a page. Text stays text, and long
/// traces are thinned to their extremes.
std::string svg_of(const Drawing& drawing);

}  // namespace gridwave
