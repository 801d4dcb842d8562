#include "networks/equations/draft.hpp"

#include <fmt/format.h>

#include "components/control/blocks.hpp"
#include "networks/equations/limits.hpp"

namespace gridwave::equations {

Draft::Draft(const Source& text, int values, int period_value)
    : source(text), value_count(values), period(period_value) {
    omega = leaf(Op::constant, value_count + base_omega);
    time = leaf(Op::input, value_count + clock_time);
    interval = leaf(Op::constant, period >= 0 ? period : value_count + time_step);
    // A sampled state then lands on its limit, and a continuous one stays stable at any step.
    approach = period >= 0 ? 1.0 / interval : min(0.5 / interval, limit_approach);
}

Symbol Draft::by_purpose(Symbol analysis, Symbol run) {
    const int smooth = analysis.node_in(graph);
    return {graph, graph.add_link(Op::by_purpose, {smooth, run.node_in(graph), smooth, smooth})};
}

int Draft::add_state(const std::string& name, bool of_block) {
    if (states.size() >= limits::model_names) {
        source.refuse(graph.place, fmt::format("the model has more than the limit of {} states",
                                               limits::model_names));
    }
    std::string unique = name;
    for (int k = 2; of_block && !taken.insert(unique).second; ++k)
        unique = fmt::format("{}{}", name, k);
    const auto index = static_cast<int>(states.size());
    const int stored = graph.leaf(Op::state, index);
    const int guess = graph.add_link(Op::name, {graph.literal(0)});
    const int rest = graph.add_link(Op::name, {graph.literal(0)});
    const Symbol value{graph, graph.add_link(Op::by_purpose, {stored, stored, guess, rest})};
    states.push_back({{unique, StateRole::settles, source.node.where_in_text(graph.place)},
                      of_block,
                      value,
                      0.0,
                      guess,
                      rest});
    return index;
}

}  // namespace gridwave::equations
