#pragma once

#include <string>
#include <vector>

#include "networks/run/recording.hpp"

namespace gridwave {

/// What 1 of a curve's unit is in SI units.
struct SiValue {
    double factor = 1;
    std::string unit;  ///< empty if it is not known
};

struct Curve {
    std::string name;
    std::size_t run = 0;   ///< decides the dashes
    std::size_t axis = 0;  ///< which of the figure's axes holds its x values
    std::vector<double> values;
    SiValue si, x_si;  ///< the second is for a trajectory
};

struct Panel {
    std::string title;
    std::string unit;
    std::vector<Curve> curves;
};

/// For a panel in per unit: its base, or that its curves have different ones. Otherwise nothing.
std::string base_remark(const Panel& panel);

/// Panels that share their horizontal axis.
struct Figure {
    std::string x_label;  ///< empty for time; otherwise the curves are trajectories
    std::string x_unit;
    std::vector<std::vector<double>> axes;
    std::vector<Panel> panels;
    std::vector<LoggedEvent> events;
    std::vector<std::string> notes;
    bool thinned = false;     ///< whether samples were left out
    bool comparison = false;  ///< whether it follows a table of verdicts
};

struct Table {
    std::vector<std::string> columns;
    std::vector<std::vector<std::string>> rows;
    std::vector<bool> failed;  ///< for each row, if any can fail
};

}  // namespace gridwave
