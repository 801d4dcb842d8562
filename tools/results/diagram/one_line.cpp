#include "tools/results/diagram/one_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace gridwave::diagram {
namespace {

Symbol unit_symbol(const ComponentType& type) {
    if (type.name == "source") return Symbol::source;
    if (type.name.ends_with("motor")) return Symbol::motor;
    return type.slots.empty() ? Symbol::inverter : Symbol::machine;
}

Symbol passive_symbol(const ComponentType& type, std::size_t ends) {
    if (ends == 1) return type.name == "load" ? Symbol::load : Symbol::shunt;
    if (type.name.ends_with("transformer")) return Symbol::transformer;
    return type.name.ends_with("breaker") ? Symbol::breaker : Symbol::line;
}

class GraphBuilder {
public:
    GraphBuilder(const Case& source, const std::vector<bool>& shown)
        : source_(source), shown_(shown), of_bus_(shown.size()) {}

    void add_bus(std::size_t index, const Flow::OfBus& solved) {
        constexpr double usual_deviation = 0.05;
        if (!shown_[index]) return;
        const Bus& bus = source_.buses[index];
        of_bus_[index] = graph.nodes.size();
        Node& node =
            graph.nodes.emplace_back(Node{Symbol::bus, bus.name, {"dead"}, "bus " + bus.name});
        node.base_voltage = bus.voltage;
        if (solved.v == 0) return;
        node.values = {fmt::format("{:.3f} pu", solved.v),
                       fmt::format("{:.4g} kV {}°", solved.kv, rounded(solved.angle, 1))};
        node.details += fmt::format("\n{:.5f} pu of {:g} kV, {}°, {:.4f} Hz", solved.v,
                                    bus.voltage / 1e3, rounded(solved.angle, 3), solved.frequency);
        node.alarming = std::abs(solved.v - 1) > usual_deviation + 5e-4;
    }

    void add_unit(const Flow::OfUnit& unit) {
        const Component& component = source_.components[unit.component];
        const Symbol symbol = unit_symbol(*component.type);
        const int closed = component.type->find("closed");
        add(symbol,
            {unit.component,
             {{unit.bus, -unit.mva()}},
             closed < 0 || component.values[closed] != 0},
            symbol == Symbol::motor ? -unit.mva() : unit.mva());
    }

    /// A branch is labelled with what enters it where the active power does.
    void add_passive(const Flow::OfPassive& passive) {
        const auto sending =
            std::ranges::max(passive.ends, {}, [](const auto& end) { return end.power.real(); });
        add(passive_symbol(*source_.components[passive.component].type, passive.ends.size()),
            passive, sending.power);
    }

    OneLine graph;

private:
    static std::string rounded(double value, int decimals) {
        const std::string digits = fmt::format("{:.{}f}", std::abs(value), decimals);
        const bool negative = value < 0 && digits.find_first_not_of("0.") != std::string::npos;
        return (negative ? "−" : "") + digits;
    }

    [[nodiscard]] std::string amount(double value, const char* unit) const {
        const int decimals = 3 - static_cast<int>(std::floor(std::log10(source_.base.power / 1e6)));
        return rounded(value, std::clamp(decimals, 1, 7)) + " " + unit;
    }

    void add(Symbol symbol, const Flow::OfPassive& part, Complex labelled) {
        const Component& component = source_.components[part.component];
        Node node{symbol,
                  component.name,
                  {amount(labelled.real(), "MW"), amount(labelled.imag(), "Mvar")},
                  fmt::format("{} {}", component.type->name, component.name)};
        node.open = !part.closed;
        if (node.open) node.values = {"open"};
        const std::size_t links = graph.links.size();
        for (const auto& [bus, power] : part.ends) {
            const std::string& name = source_.buses[bus].name;
            const double sign = power.real() < 0 ? -1 : 1;
            node.details +=
                fmt::format("\n{} and {} {} {}", amount(sign * power.real(), "MW"),
                            amount(sign * power.imag(), "Mvar"), sign > 0 ? "from" : "to", name);
            if (shown_[bus]) {
                graph.links.push_back({graph.nodes.size(), of_bus_[bus], power.real()});
            } else {
                node.values.push_back((sign > 0 ? "from " : "to ") + name);
            }
        }
        if (graph.links.size() > links) graph.nodes.push_back(std::move(node));
    }

    const Case& source_;
    const std::vector<bool>& shown_;
    std::vector<std::size_t> of_bus_;
};

}  // namespace

OneLine one_line_of(const Case& source, const Flow& flow, const std::vector<bool>& shown) {
    GraphBuilder builder(source, shown);
    for (std::size_t bus = 0; bus < flow.buses.size(); ++bus) builder.add_bus(bus, flow.buses[bus]);
    for (const Flow::OfUnit& unit : flow.units) builder.add_unit(unit);
    for (const auto* passives : {&flow.branches, &flow.loads}) {
        for (const Flow::OfPassive& passive : *passives) builder.add_passive(passive);
    }
    return std::move(builder.graph);
}

}  // namespace gridwave::diagram
