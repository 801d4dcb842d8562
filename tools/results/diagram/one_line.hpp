#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "networks/run/flow.hpp"

// A one-line diagram is a graph in which every bus and every component is a node with its label.
// The layout then keeps labels apart, and parallel branches too.
namespace gridwave::diagram {

enum class Symbol : std::uint8_t {
    bus,
    line,
    transformer,
    breaker,
    machine,
    motor,
    source,
    inverter,
    load,
    shunt
};

struct Node {
    Symbol symbol = Symbol::bus;
    std::string name;
    std::vector<std::string> values;  ///< the lines of its label
    std::string details;              ///< shown under the pointer
    bool alarming = false;            ///< a bus whose voltage is far from nominal
    bool open = false;
    double base_voltage = 0;  ///< of a bus
    double x = 0, y = 0;      ///< of its symbol's centre, in pixels
};

struct Link {
    std::size_t component = 0, bus = 0;  ///< nodes
    double megawatts = 0;                ///< from the bus into the component
};

struct OneLine {
    std::vector<Node> nodes;
    std::vector<Link> links;  ///< those of one component are together
};

/// A label's sizes, in pixels. The name is above the symbol, and the values are below it.
inline constexpr double letter_size = 11, line_pitch = 12, symbol_reach = 12, half_bar = 26;

/// The buses that are `shown`, with all that is at them. A branch may lead out of the picture.
OneLine one_line_of(const Case& source, const Flow& flow, const std::vector<bool>& shown);

/// Gives each node its place, with Graphviz. Throws FileError if that is not installed.
void lay_out(OneLine& graph);

/// The width of a node with its label.
double width_of(const Node& node);

std::string svg_of(const OneLine& graph, const std::string& title);

}  // namespace gridwave::diagram
